"""Drawings and GIS layers, rewritten with their coordinates moved. All of them put east first."""

"""Obręby with their boundaries, from GIS files and from the land register."""

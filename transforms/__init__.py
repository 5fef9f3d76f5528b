"""Annex 5: coordinate transformations, their checks and their documentation."""

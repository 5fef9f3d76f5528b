"""Whose turn it is to sign, what a signed file is found to be, and how that is put to a reader.

Nothing here writes: see `projects.services.signing` and its neighbours.
"""

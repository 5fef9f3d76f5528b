"""Template tags of the pages of deliverables."""

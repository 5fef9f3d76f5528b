"""The inventory of operaty (Annex 2) and their usability analysis (Annex 4)."""

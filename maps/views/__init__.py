"""The map's page, and what its script asks for."""

"""The REST API: what every app shares, and accounts."""

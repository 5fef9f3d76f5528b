"""A whole installation as one ZIP, and back. docs/backup.md describes the format."""

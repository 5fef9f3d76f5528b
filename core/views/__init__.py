"""Pages: the building blocks that every app uses, and the pages for accounts."""

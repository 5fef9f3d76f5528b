"""Reference data: the registry of its kinds, and the one way in which it is downloaded."""

"""The documents of this app. Importing a module registers its kind."""

from protocols.documents import annex6, annex7

__all__ = ["annex6", "annex7"]

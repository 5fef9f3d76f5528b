"""The tables that can be imported here. Importing a module registers its kind."""

from materials.imports import analysis, inventory

__all__ = ["analysis", "inventory"]

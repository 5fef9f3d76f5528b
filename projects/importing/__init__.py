"""The kinds of file that can be imported. Each app declares its own in its `imports`."""

from projects.importing.kinds import IMPORTERS, SAMPLE_ROWS, ImportKind, Plan, register
from projects.importing.rows import BadLine, Place
from projects.importing.sheets import BadCell, Column, Record, Sheet
from projects.importing.tables import Importer

__all__ = [
    "IMPORTERS",
    "SAMPLE_ROWS",
    "BadCell",
    "BadLine",
    "Column",
    "ImportKind",
    "Importer",
    "Place",
    "Plan",
    "Record",
    "Sheet",
    "register",
]

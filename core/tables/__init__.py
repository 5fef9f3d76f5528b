"""What all tables share, and the table of accounts."""

from core.tables.accounts import AccountFilter, AccountTable
from core.tables.columns import (
    DayColumn,
    DeadlineColumn,
    MomentColumn,
    NumberColumn,
    SelectColumn,
    StatusColumn,
    TextColumn,
)
from core.tables.filters import SearchFilter

__all__ = [
    "AccountFilter",
    "AccountTable",
    "DayColumn",
    "DeadlineColumn",
    "MomentColumn",
    "NumberColumn",
    "SearchFilter",
    "SelectColumn",
    "StatusColumn",
    "TextColumn",
]

"""A table with headings, as an importer reads it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django_stubs_ext import StrOrPromise

from formats.dates import order_of
from formats.messages import Message, msg
from formats.tables import Table
from formats.workbooks import cell_text


class Column(NamedTuple):
    label: StrOrPromise
    #: The headings that mean it: see `formats.tables.Vocabulary`.
    headings: str


class BadCell(Exception):
    """Raised while a row is read; the row is reported and the next is read."""

    def __init__(self, cause: Message) -> None:
        self.cause = cause


@dataclass(frozen=True)
class Record:
    """A row's cells by field. A field that has no column is empty."""

    line: int
    cells: dict[str, Any]

    def text(self, name: str, limit: int) -> str:
        cell = self.cells.get(name, "")
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise BadCell(
                msg(
                    "the spreadsheet has turned a text into a date (%(text)s). "
                    "Format the column as text and type it again.",
                    text=str(cell),
                )
            )
        text = cell_text(cell)
        if len(text) > limit:
            raise BadCell(
                msg("“%(text)s…” is over %(limit)s characters.", text=text[:30], limit=limit)
            )
        return text

    def words(self, name: str, limit: int) -> str:
        """The text on one line, with single spaces."""
        return " ".join(self.text(name, limit).split())


@dataclass
class Sheet:
    """A table with its columns understood."""

    table: Table
    columns: dict[str, int]
    chosen_date_order: str = ""

    def records(self) -> Iterator[Record]:
        for line, cells in self.table.rows:
            yield Record(line, {name: cells[column] for name, column in self.columns.items()})

    def date_order(self, name: str) -> str | None:
        if self.chosen_date_order or name not in self.columns:
            return self.chosen_date_order or None
        return order_of(row.cells[self.columns[name]] for row in self.table.rows)

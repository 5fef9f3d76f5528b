"""A table with headings, as an importer reads it."""

import datetime
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django_stubs_ext import StrOrPromise

from formats.dates import order_of
from formats.messages import BadRow, Message, msg
from formats.sheets import CellError
from formats.tables import Table, identifier_text, on_sheet
from formats.workbooks import cell_text
from projects.importing.rows import Place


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
    sheet: str = ""

    @property
    def place(self) -> Place:
        return Place(self.sheet, self.line)

    def text(self, name: str, limit: int) -> str:
        """The cell as free text. Raises `BadCell` for one that is spoilt or over the limit."""
        cell = self.cells.get(name, "")
        if isinstance(cell, CellError):
            return self.number(name, limit)
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise BadCell(
                msg(
                    "the spreadsheet has turned a text into a date (%(text)s). "
                    "Format the column as text and type it again.",
                    text=str(cell),
                )
            )
        return _within(cell_text(cell), limit)

    def number(self, name: str, limit: int) -> str:
        """The number of an operat, a job or a parcel, as the sheet shows it.

        Raises `BadCell` where the spreadsheet has made a date, a fraction or an error of it.
        """
        cell = self.cells.get(name, "")
        if isinstance(cell, float) and not cell.is_integer():
            cell = float(cell)  # Zeros that a format adds need not be those that were typed.
        try:
            return _within(identifier_text(cell, whole=True), limit)
        except BadRow as bad:
            raise BadCell(bad.cause) from None

    def words(self, name: str, limit: int) -> str:
        """The text on one line, with single spaces."""
        return " ".join(self.text(name, limit).split())


def _within(text: str, limit: int) -> str:
    if len(text) > limit:
        raise BadCell(msg("“%(text)s…” is over %(limit)s characters.", text=text[:30], limit=limit))
    return text


@dataclass
class Sheet:
    """A table with its columns understood. The first of a file also holds the `further` ones."""

    table: Table
    columns: dict[str, int]
    chosen_date_order: str = ""
    #: The other sheets that were read, each with columns of its own.
    further: list["Sheet"] = field(default_factory=list)
    #: The rows that the user has left out.
    skipped: Set[Place] = frozenset()
    #: The standard kind for each own kind, which is keyed by its `fold`.
    kinds: dict[str, str] = field(default_factory=dict)
    #: For `Plan.sheets`.
    available: dict[str, bool] = field(default_factory=dict)
    #: What the reader passed over.
    notes: list[Message] = field(default_factory=list)

    @property
    def parts(self) -> list["Sheet"]:
        """Every sheet that was read."""
        return [self, *self.further]

    @property
    def label(self) -> str:
        """The sheet's name as faults give it: "" where the file has no other."""
        return self.table.sheet if self.table.sheets[1:] else ""

    def about(self, cause: Message) -> Message:
        """A fault of the whole sheet, which names it if the file has others."""
        return on_sheet(cause, self.label) if self.label else cause

    def records(self) -> Iterator[Record]:
        """The rows of all sheets, less those skipped and those that the reader found faulty."""
        for part in self.parts:
            label, columns = part.label, part.columns.items()
            faulty = {line for line, _cause in part.table.faults}
            for line, cells in part.table.rows:
                if line not in faulty and (label, line) not in self.skipped:
                    yield Record(line, {name: cells[column] for name, column in columns}, label)

    def date_order(self, name: str) -> str | None:
        """Whether this sheet's column has the day or the month first, if that is known."""
        if self.chosen_date_order or name not in self.columns:
            return self.chosen_date_order or None
        return order_of(row.cells[self.columns[name]] for row in self.table.rows)

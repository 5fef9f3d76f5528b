"""The kinds of table that can be imported. Each app declares its own in its `imports`."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from django_stubs_ext import StrOrPromise

from formats.dates import order_of
from formats.messages import Message, msg
from formats.tables import Table
from formats.workbooks import cell_text
from projects.access import Access
from projects.roles import Right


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


@dataclass
class Plan:
    """What an import would do. `write` does it."""

    write: Callable[[], None] = lambda: None
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    #: Line and cause. With any of these nothing is written.
    faults: list[tuple[int | None, Message]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    #: The first rows as they were understood, by field.
    sample: list[dict[str, str]] = field(default_factory=list)


class Importer:
    key: ClassVar[str]
    title: ClassVar[StrOrPromise]
    lead: ClassVar[StrOrPromise]
    #: The URL name of the page that it fills.
    section: ClassVar[str]
    right: ClassVar[Right]
    columns: ClassVar[dict[str, Column]]

    def plan(self, access: Access, sheet: Sheet, revision: int) -> Plan:
        """Read the database, and change nothing in it. `revision` is for the records written."""
        raise NotImplementedError


SAMPLE_ROWS = 6
IMPORTERS: dict[str, Importer] = {}


def register(importer: type[Importer]) -> type[Importer]:
    IMPORTERS[importer.key] = importer()
    return importer

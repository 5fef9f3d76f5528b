"""What the table reader gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from formats.messages import Message, gettext_noop, listing

MAX_BYTES = 50_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 200

#: For each field, the headings that mean it: a regular expression for `heading_key`.
Vocabulary = Mapping[str, str]


class Row(NamedTuple):
    line: int
    #: Text, numbers or dates, as many as there are headings; "" where empty.
    cells: list[Any]


class Reason(Enum):
    """Why a row is not a record. The value is the template of the note that says so."""

    TITLE = gettext_noop("lines passed over as a title or a caption: %(lines)s.")
    HEADER = gettext_noop("lines passed over as a repeated header or column numbers: %(lines)s.")
    TOTAL = gettext_noop("lines passed over as totals: %(lines)s.")
    FOOTER = gettext_noop("lines passed over as a footer or a remark: %(lines)s.")
    BLANK = gettext_noop("lines passed over as holding only an ordinal number: %(lines)s.")


class PassedRow(NamedTuple):
    """A row that is not a record. Its text may name a person, so notes do not quote it."""

    line: int
    reason: Reason
    text: str


@dataclass(frozen=True)
class Table:
    """The records of a text file or of one sheet."""

    #: The header's first line; 0 if there is no header.
    header_line: int
    #: One for each column. Those of a header of several rows are `Heading`s.
    headings: list[str]
    rows: list[Row]
    #: The names of all sheets that hold anything, and of the one that was read.
    sheets: list[str]
    sheet: str
    description: Message
    #: Rows that are wrong whatever the columns mean.
    faults: list[tuple[int, Message]]
    #: Of a text file's cells; "" for a spreadsheet.
    separator: str = ""
    passed: list[PassedRow] = field(default_factory=list)
    #: What was decided on the way, other than passing rows over.
    decisions: list[Message] = field(default_factory=list)

    @property
    def notes(self) -> list[Message]:
        """All that was decided or passed over, for the user to confirm."""
        notes = list(self.decisions)
        for reason in Reason:
            if lines := [row.line for row in self.passed if row.reason is reason]:
                notes.append(Message(reason.value, {"lines": listing(lines)}))
        return notes


class SheetChoice(NamedTuple):
    """A sheet that holds anything, and whether it was read."""

    name: str
    hidden: bool
    read: bool


@dataclass(frozen=True)
class Tables:
    """A file's tables: one for a text file, or one for each sheet that was read. Never none."""

    tables: list[Table]
    #: Empty for a text file.
    sheets: list[SheetChoice]
    #: The sheets that were not read, then each table's notes, which name its sheet if need be.
    notes: list[Message]

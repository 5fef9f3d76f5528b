"""What the reader of records takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from formats.messages import Message, msg


@dataclass(frozen=True)
class Column:
    name: str
    #: The headings that mean it: a regular expression for `heading_key`.
    headings: str
    #: The least and greatest figure; None for a point number.
    span: tuple[float, float] | None = None
    #: The first is the unit of the figures read: m, km or g. A header's other unit is converted.
    units: tuple[str, ...] = ()
    optional: bool = False


Shape = tuple[Column, ...]


class Record(NamedTuple):
    line: int
    points: tuple[str, ...]
    figures: tuple[float, ...]


class Records(NamedTuple):
    rows: list[Record]
    #: Titles, and comments that hold figures, each with its line.
    skipped: list[tuple[int, str]]


class NotedRecords(Records):
    """Records with an account of how they were read."""

    #: Which column became what, the units converted, and the sheets and totals passed over.
    notes: list[Message]


def required(shape: Shape) -> int:
    return sum(not column.optional for column in shape)


def expected(shapes: Sequence[Shape]) -> Message:
    forms = (" ".join(f"[{c.name}]" if c.optional else c.name for c in shape) for shape in shapes)
    return msg("the columns should be: %(columns)s.", columns=" / ".join(forms))

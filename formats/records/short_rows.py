"""Rows that have lost their figure and then pass for a narrower kind of record.

An angle `101 102 103 57.1234` without its value reads as a length of 103 m from 101 to 102.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from formats.messages import Message, excerpt, msg
from formats.records.model import Record, Shape


class ShortRow(NamedTuple):
    """A row whose last cell was read as a figure, where a wider shape has a point."""

    sheet: str
    line: int
    last: str
    #: Whether spaces separate the cells. A spreadsheet drops the zeros of 103.00; a typist does not.
    spaced: bool
    shape: Shape
    wider: Shape

    @property
    def fault(self) -> Message:
        return msg(
            "“%(text)s” may be %(figure)s, or a point after which %(lost)s is missing. "
            "Add what is missing, or write the figure with its decimals or under a header.",
            text=excerpt(self.last),
            figure=self.shape[-1].name,
            lost=self.wider[-1].name,
        )

    @property
    def note(self) -> Message:
        return msg(
            "on line %(line)s the whole number %(text)s is read as %(figure)s, not as a point.",
            line=self.line,
            text=excerpt(self.last),
            figure=self.shape[-1].name,
        )


def confusable(
    record: Record, row: Sequence[Any], shapes: Sequence[Shape], headed: Shape | None
) -> tuple[Shape, Shape] | None:
    """The row's shape and the one with a point more, unless a header or a gap tells them apart."""
    width = len(record.points) + len(record.figures)
    by_width = {len(shape): shape for shape in shapes}
    shape, wider = by_width.get(width), by_width.get(width + 1)
    return (shape, wider) if shape and wider and shape is not headed and len(row) == width else None


def doubts(short: Sequence[ShortRow], records: Sequence[Record]) -> Iterator[tuple[ShortRow, bool]]:
    """The doubtful rows, each with whether the doubt is great enough to refuse it."""
    points = {point for record in records for point in record.points}
    widths = {len(record.points) + len(record.figures) for record in records}
    whole = sum(row.last.isdigit() for row in short)
    named = sum(row.last in points for row in short)
    for row in short:
        mixed = len(row.wider) in widths
        if row.last in points:
            # With no wider row to go by, one such figure may be chance; every one of several is not.
            yield row, mixed or (named > 1 and named >= whole)
        elif mixed and row.last.isdigit() and (whole == 1 or whole * 2 <= len(short)):
            yield row, row.spaced and whole < len(short)

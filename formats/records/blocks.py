"""The tables of a file of records. Lengths and angles may follow each other under two headers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from formats.numbers import parse_decimal
from formats.records.headers import DECIMAL, columns_named, is_header, likeliest_shape, vocabulary
from formats.records.model import Shape
from formats.records.rows import Part, texts_of
from formats.tables import Row, Table, find_table
from formats.units import is_units_row, placed_under

_HEADER_WITHIN = 30


def tables_of(part: Part, rows: list[Row], shapes: Sequence[Shape]) -> Iterator[Table]:
    """One table for each header among `rows`. One that has no header has no headings."""
    for block in _blocks(rows, shapes):
        if part.spaced:
            block = _with_units_placed(block, shapes)
        yield _table(block, part, shapes)


def _has_figure(texts: list[str]) -> bool:
    return any(parse_decimal(text) is not None or DECIMAL.search(text) for text in texts)


def _blocks(rows: list[Row], shapes: Sequence[Shape]) -> Iterator[list[Row]]:
    start, figures = 0, False
    for at, row in enumerate(rows):
        texts = texts_of(row.cells)
        if _has_figure(texts):
            figures = True
        elif figures and is_header(texts, shapes):
            yield rows[start:at]
            start, figures = at, False
    yield rows[start:]


def _with_units_placed(rows: list[Row], shapes: Sequence[Shape]) -> list[Row]:
    """Spaces leave no empty cells, so a row of units is put under the columns of figures.

    One that does not match them becomes a single unknown unit, which the reader reports.
    """
    for at, (above, row) in enumerate(pairwise(rows[:_HEADER_WITHIN]), 1):
        if is_units_row(row.cells) and is_header(above.cells, shapes):
            shape = likeliest_shape(above.cells, shapes)
            named = columns_named(above.cells, shape)
            figures = [named[c.name] for c in shape if c.span and c.name in named]
            if (cells := placed_under(figures, row.cells)) is None:
                cells = ["[" + " ".join(unit.strip("[]()") for unit in row.cells) + "]"]
            return [*rows[:at], Row(row.line, cells), *rows[at + 1 :]]
    return rows


def _table(rows: list[Row], part: Part, shapes: Sequence[Shape]) -> Table:
    merged = part.sheet.merged if part.sheet else ()

    def read(shape: Shape, header_line: int | None) -> Table:
        keys = [column.name for column in shape if column.span is None]
        return find_table(
            rows, vocabulary(shape), key_fields=keys, header_line=header_line, merged=merged
        )

    found = [(shape, read(shape, None)) for shape in shapes]
    _, table = max(found, key=lambda pair: len(columns_named(pair[1].headings, pair[0])))
    if is_header([heading for heading in table.headings if heading], shapes):
        return table
    return replace(read(shapes[0], 0), headings=[])

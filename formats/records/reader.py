"""Reads records, all or none."""

from collections.abc import Callable, Sequence

from formats.limits import check_size
from formats.messages import BadRow, Message, Problems, Refusal, excerpt, located, msg
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.rows import bad_number
from formats.records.headers import DECIMAL, Header, is_header, read_header
from formats.records.model import Column, Record, Records, Shape, expected, required
from formats.records.rows import DateCell, read_rows
from formats.workbooks import number_as_date

MAX_BYTES = 5_000_000


def read_records(
    data: bytes,
    name: str,
    shapes: Sequence[Shape],
    limit: int,
    fault: Callable[[Record], Message | None] = lambda record: None,
) -> Records:
    """All records or a `Refusal`. Shapes differ in width; `fault` adds the caller's own checks."""
    check_size(data, name, MAX_BYTES)
    narrowest = min(map(required, shapes))
    rows = read_rows(data, name, narrowest)
    problems, found = Problems(name), Records([], [])
    header = None
    for line, row in rows:
        text = " ".join(row)
        if not any(c.isalnum() for c in text) or text.startswith("sep="):
            continue
        if cells.is_comment(text):
            if DECIMAL.search(text):
                found.skipped.append((line, excerpt(text)))
            continue
        try:
            if is_header(row, shapes):
                header = read_header(row, shapes)
                continue
            if not found.rows and _is_title(row, shapes):
                found.skipped.append((line, excerpt(text)))
                continue
            record = _record(line, row, shapes, header)
        except BadRow as error:
            problems.add(line, error.cause)
            continue
        if wrong := fault(record):
            problems.add(line, wrong)
        found.rows.append(record)
        if len(found.rows) > limit:
            cause = msg("the file holds over %(limit)s rows, which is the limit.", limit=limit)
            raise Refusal(located(cause, name, line))
    problems.refuse_if_any()
    if not found.rows:
        raise Refusal(located(expected(shapes), name))
    return found


def _is_title(row: list[str], shapes: Sequence[Shape]) -> bool:
    """A damaged record must not pass for one, so it needs a word first and no figure's looks."""
    text = " ".join(row)
    if DECIMAL.search(text) or not cells.is_prose(text):
        return False
    fits = any(required(shape) <= len(row) <= len(shape) for shape in shapes)
    return not (fits and any(c.isdigit() for c in row[-1]))


def _record(line: int, row: list[str], shapes: Sequence[Shape], header: Header | None) -> Record:
    if header and header.positions[required(header.shape) - 1] < len(row) <= header.width:
        padded = row + [""] * header.width
        row, shapes = cells.trimmed([padded[i] for i in header.positions]), [header.shape]
    elif header and header.positions != list(range(header.width)) and len(shapes) == 1:
        raise BadRow(msg("the row does not match the header."))
    elif header:
        shapes = [shape for shape in shapes if shape is not header.shape] or [
            header.shape[: header.width]
        ]
    if len(shapes) > 1 and len(row) == 4 and not row[2]:
        row = [*row[:2], row[3]]  # A length in a sheet that also has a column for a third point.
    shape = next((s for s in shapes if required(s) <= len(row) <= len(s)), None)
    if shape is None:
        raise BadRow(msg("the row does not match the header.") if header else expected(shapes))
    pairs = list(zip(shape, row, strict=False))
    points = tuple(_point(cell, shape) for column, cell in pairs if column.span is None)
    figures = tuple(_figure(cell, column) for column, cell in pairs if column.span)
    if len(set(points)) < len(points):
        raise BadRow(msg("the same point stands twice in the row."))
    return Record(line, points, figures)


def _point(cell: str, shape: Shape) -> str:
    if isinstance(cell, DateCell):
        raise BadRow(number_as_date(str(cell)))
    if not cell:
        raise BadRow(expected([shape]))
    if fault := bad_number(cell):
        raise BadRow(fault)
    return str(cell)


def _figure(cell: str, column: Column) -> float:
    assert column.span
    value = parse_decimal(cell)
    if value is None:
        raise BadRow(
            msg(
                "%(column)s is “%(text)s”, which is not a number.",
                column=column.name,
                text=excerpt(cell),
            )
        )
    least, greatest = column.span
    if not least <= value <= greatest:
        raise BadRow(
            msg(
                "%(column)s is %(value)s, outside the range from %(least)s to %(greatest)s %(unit)s.",
                column=column.name,
                value=excerpt(cell),
                least=least,
                greatest=greatest,
                unit=column.units[0],
            )
        )
    return value

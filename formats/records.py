"""Short records of point numbers followed by figures, in text files and spreadsheets."""

import csv
import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from formats.messages import Message, Problems, Refusal, excerpt, listing, located, msg
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.model import MAX_LINE_LENGTH, MAX_NUMBER_LENGTH
from formats.tables import guess_columns, heading_key
from formats.text import decode, fold
from formats.workbooks import cell_text, is_workbook, read_workbook

MAX_BYTES = 5_000_000

# Spaces come before the bare comma, which is more often a decimal mark.
_SEPARATORS = (";", "\t", "|", ", ", cells.SPACES, ",")
_REMARK = re.compile(r"\s(?:#\s|//).*")
_DECIMAL = re.compile(r"(?<![\d.])\d+[.,]\d+(?!\.?\d)")
_UNIT = re.compile(r"\s*[\[(]([^\])]*)[\])]$|[ _](km|mm|cm|m)$")
_ASIDE = re.compile(
    r"lp|(nr)?st(anowisk[oa])?|uwag[ai]|opis|kod|data|klasa|station|remarks?|notes?|code|date|"
)
_FIRST_WORD = re.compile(r"dh|nr|numer|dlugosc|przewyzszenie|punkt", re.IGNORECASE)
_SECOND_WORD = re.compile(
    r"tam|powrot\w*|glown\w+|forward|back|punktu|reperu|odcinka|stanowiska"
    r"|lewy|prawy|poczatkowy|koncowy|ii?"
)


@dataclass(frozen=True)
class Column:
    name: str
    #: The headings that mean it: a regular expression for `heading_key`.
    headings: str
    #: The least and greatest figure; None for a point number.
    span: tuple[float, float] | None = None
    #: How a header may spell its unit, the usual way first.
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


class _BadRow(Exception):
    def __init__(self, cause: Message) -> None:
        self.cause = cause


class _Header(NamedTuple):
    shape: Shape
    #: Where each of the shape's columns stands.
    positions: list[int]
    width: int


def read_records(
    data: bytes,
    name: str,
    shapes: Sequence[Shape],
    limit: int,
    fault: Callable[[Record], Message | None] = lambda record: None,
) -> Records:
    """All records or a `Refusal`. Shapes differ in width; `fault` adds the caller's own checks."""
    if len(data) > MAX_BYTES:
        cause = msg("the file is over the limit of %(mb)s MB.", mb=MAX_BYTES // 10**6)
        raise Refusal(located(cause, name))
    narrowest = min(map(_required, shapes))
    rows = _sheet_rows(data, name) if is_workbook(data) else _text_rows(data, name, narrowest)
    problems, found = Problems(name), Records([], [])
    header = None
    for line, row in rows:
        text = " ".join(row)
        if not any(c.isalnum() for c in text) or text.startswith("sep="):
            continue
        if cells.is_comment(text):
            if _DECIMAL.search(text):
                found.skipped.append((line, excerpt(text)))
            continue
        try:
            if _is_header(row, shapes):
                header = _header(row, shapes)
                continue
            if not found.rows and _is_title(row, shapes):
                found.skipped.append((line, excerpt(text)))
                continue
            record = _record(line, row, shapes, header)
        except _BadRow as error:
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
        raise Refusal(located(_expected(shapes), name))
    return found


def _required(shape: Shape) -> int:
    return sum(not column.optional for column in shape)


def _expected(shapes: Sequence[Shape]) -> Message:
    forms = (" ".join(f"[{c.name}]" if c.optional else c.name for c in shape) for shape in shapes)
    return msg("the columns should be: %(columns)s.", columns=" / ".join(forms))


def _sheet_rows(data: bytes, name: str) -> list[tuple[int, list[str]]]:
    sheets = read_workbook(data, name)
    if len(sheets) > 1:
        sheets = [
            s for s in sheets if any(isinstance(c, float) for r in s.rows for c in r)
        ] or sheets
    if len(sheets) > 1:
        cause = msg(
            "several sheets hold points (%(sheets)s). Save the one you mean as a file of its own.",
            sheets=listing(sheet.name for sheet in sheets),
        )
        raise Refusal(located(cause, name))
    rows = [row for sheet in sheets for row in sheet.rows]
    margin = min((i for row in rows for i, cell in enumerate(row) if cell != ""), default=0)
    return [
        (line, cells.trimmed([_Date(c) if _is_date(c) else cell_text(c) for c in row[margin:]]))
        for line, row in enumerate(rows, 1)
    ]


class _Date(str):
    """A cell that the spreadsheet holds as a date, whatever was typed into it."""

    def strip(self, chars: str | None = None) -> "_Date":
        return self


def _is_date(value: object) -> bool:
    return isinstance(value, datetime.date | datetime.time | datetime.timedelta)


def _text_rows(data: bytes, name: str, narrowest: int) -> list[tuple[int, list[str]]]:
    decoded = decode(data, name)
    lines = decoded.text.split("\n")
    for line, text in enumerate(lines, 1):
        if len(text) > MAX_LINE_LENGTH:
            cause = msg("the line is over %(limit)s characters long.", limit=MAX_LINE_LENGTH)
            raise Refusal(located(cause, name, line))
    lines = [text if cells.is_comment(text) else _REMARK.sub("", text) for text in lines]
    body = [text for text in lines if _DECIMAL.search(text) and not cells.is_comment(text)] or lines
    if doubtful := next((text for text in body if decoded.doubtful & set(text)), None):
        cause = msg(
            "the code page is uncertain: “%(text)s” reads differently in another. "
            "Choose the encoding, or save the file as UTF-8.",
            text=excerpt(doubtful),
        )
        raise Refusal(located(cause, name, lines.index(doubtful) + 1))
    sample = [text for text in body if text.strip()][:200]
    for separator in _SEPARATORS:
        if sum(len(_split(text, separator)) >= narrowest for text in sample) * 2 > len(sample):
            break
    else:
        separator = cells.SPACES
    return [(line, _split(text, separator)) for line, text in enumerate(lines, 1)]


def _split(text: str, separator: str) -> list[str]:
    try:
        row = cells.split(text, separator)
    except csv.Error:
        return [text]
    if separator != cells.SPACES or any(parse_decimal(cell) is not None for cell in row):
        return row
    headings: list[str] = []  # Spaces also split "dh tam [m]".
    for word in row:
        if headings and (
            word.startswith(("[", "("))
            or (_FIRST_WORD.fullmatch(_key(headings[-1])) and _SECOND_WORD.fullmatch(_key(word)))
        ):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _key(heading: str) -> str:
    return heading_key(_UNIT.sub("", fold(heading.replace("Δ", "d").replace("∆", "d"))))


def _named(row: list[str], shape: Shape) -> dict[str, int]:
    return guess_columns([_key(cell) for cell in row], {c.name: c.headings for c in shape})


def _is_header(row: list[str], shapes: Sequence[Shape]) -> bool:
    if any(parse_decimal(cell) is not None or _DECIMAL.search(cell) for cell in row):
        return False
    named = max(len(_named(row, shape)) for shape in shapes)
    return len(row) > 1 and named >= min(2, len(row) - 1)


def _header(row: list[str], shapes: Sequence[Shape]) -> _Header | None:
    """None where the columns stand in their usual order."""
    shape = max(shapes, key=lambda shape: len(_named(row, shape)))
    named = _named(row, shape)
    for column in shape:
        if column.units and column.name in named:
            heading = row[named[column.name]]
            unit = _UNIT.search(fold(heading))
            if unit and (unit[1] or unit[2] or "").strip() not in column.units:
                raise _BadRow(
                    msg(
                        "the column “%(text)s” must be in %(unit)s.",
                        text=excerpt(heading),
                        unit=column.units[0],
                    )
                )
    others = [cell for i, cell in enumerate(row) if i not in named.values()]
    complete = all(column.optional or column.name in named for column in shape)
    if complete and all(_ASIDE.fullmatch(_key(cell)) for cell in others):
        return _Header(shape, [named[c.name] for c in shape if c.name in named], len(row))
    if all(named.get(column.name, i) == i for i, column in enumerate(shape)):
        return None
    raise _BadRow(_expected(shapes))


def _is_title(row: list[str], shapes: Sequence[Shape]) -> bool:
    """A damaged record must not pass for one, so it needs a word first and no figure's looks."""
    text = " ".join(row)
    if _DECIMAL.search(text) or not cells.is_prose(text):
        return False
    fits = any(_required(shape) <= len(row) <= len(shape) for shape in shapes)
    return not (fits and any(c.isdigit() for c in row[-1]))


def _record(line: int, row: list[str], shapes: Sequence[Shape], header: _Header | None) -> Record:
    if header and header.positions[_required(header.shape) - 1] < len(row) <= header.width:
        padded = row + [""] * header.width
        row, shapes = cells.trimmed([padded[i] for i in header.positions]), [header.shape]
    elif header and header.positions != list(range(header.width)) and len(shapes) == 1:
        raise _BadRow(msg("the row does not match the header."))
    elif header:
        shapes = [shape for shape in shapes if shape is not header.shape] or [
            header.shape[: header.width]
        ]
    if len(shapes) > 1 and len(row) == 4 and not row[2]:
        row = [*row[:2], row[3]]  # A length in a sheet that also has a column for a third point.
    shape = next((s for s in shapes if _required(s) <= len(row) <= len(s)), None)
    if shape is None:
        raise _BadRow(msg("the row does not match the header.") if header else _expected(shapes))
    pairs = list(zip(shape, row, strict=False))
    points = tuple(_point(cell, shape) for column, cell in pairs if column.span is None)
    figures = tuple(_figure(cell, column) for column, cell in pairs if column.span)
    if len(set(points)) < len(points):
        raise _BadRow(msg("the same point stands twice in the row."))
    return Record(line, points, figures)


def _point(cell: str, shape: Shape) -> str:
    if isinstance(cell, _Date):
        raise _BadRow(
            msg(
                "the spreadsheet has turned the point number into a date (%(text)s). "
                "Format the column as text and type the number again.",
                text=str(cell),
            )
        )
    if not cell:
        raise _BadRow(_expected([shape]))
    if len(cell) > MAX_NUMBER_LENGTH or not cell.isprintable():
        raise _BadRow(
            msg(
                "the point number “%(text)s” is over %(limit)s characters or holds a control character.",
                text=excerpt(cell),
                limit=MAX_NUMBER_LENGTH,
            )
        )
    return str(cell)


def _figure(cell: str, column: Column) -> float:
    assert column.span
    value = parse_decimal(cell)
    if value is None:
        raise _BadRow(
            msg(
                "%(column)s is “%(text)s”, which is not a number.",
                column=column.name,
                text=excerpt(cell),
            )
        )
    least, greatest = column.span
    if not least <= value <= greatest:
        raise _BadRow(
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

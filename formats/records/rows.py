"""A text file or a spreadsheet as numbered rows of cells."""

import csv
import re
from typing import Any, NamedTuple

from formats.limits import long_line
from formats.messages import Refusal, located
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.model import MAX_LINE_LENGTH
from formats.records.headers import DECIMAL, join_headings
from formats.sheets import Sheet
from formats.tables import Row, choose_sheets, is_total, sheet_rows
from formats.text import decode, uncertain_code_page
from formats.units import is_units_row
from formats.workbooks import cell_text, is_date, is_workbook, read_sheets

# Spaces come before the bare comma, which is more often a decimal mark.
_SEPARATORS = (";", "\t", "|", ", ", cells.SPACES, ",")
_REMARK = re.compile(r"\s(?:#\s|//).*")


class DateCell(str):
    """A cell that the spreadsheet holds as a date, whatever was typed into it."""

    def strip(self, chars: str | None = None) -> "DateCell":
        return self


class Part(NamedTuple):
    """A text file, or one sheet."""

    #: Those that hold anything.
    rows: list[Row]
    sheet: Sheet | None = None
    #: Whether spaces separate the cells, so that none can be empty.
    spaced: bool = False


def read_rows(data: bytes, name: str, narrowest: int) -> list[tuple[int, list[str]]]:
    """The rows of a text, or of every visible sheet with figures, as they stand."""
    if not is_workbook(data):
        return [(line, row) for line, row in text_part(data, name, narrowest).rows]
    sheets, _ = choose_sheets(read_sheets(data, name), has_figures)
    return [(line, texts_of(row)) for sheet in sheets for line, row in sheet_part(sheet).rows]


def has_figures(sheet: Sheet) -> bool:
    return any(parse_decimal(cell_text(cell)) is not None for row in sheet.rows for cell in row)


def sheet_part(sheet: Sheet) -> Part:
    return Part(sheet_rows(sheet), sheet)


def texts_of(row: list[Any]) -> list[str]:
    """Cells as the sheet shows them, without the empty ones at the end."""
    return cells.trimmed([DateCell(cell) if is_date(cell) else cell_text(cell) for cell in row])


def text_part(data: bytes, name: str, narrowest: int) -> Part:
    """The separator is the first that gives most lines `narrowest` cells or more."""
    decoded = decode(data, name)
    lines = cells.join_broken_cells(decoded.text).split("\n")
    for line, text in enumerate(lines, 1):
        if len(text) > MAX_LINE_LENGTH:
            raise Refusal(located(long_line(MAX_LINE_LENGTH), name, line))
    lines = [text if cells.is_comment(text) else _REMARK.sub("", text) for text in lines]
    body = [text for text in lines if DECIMAL.search(text) and not cells.is_comment(text)] or lines
    if doubtful := next((text for text in body if decoded.doubtful & set(text)), None):
        cause = uncertain_code_page(doubtful)
        raise Refusal(located(cause, name, lines.index(doubtful) + 1))
    sample = [text for text in body if text.strip()][:200]
    sample = [text for text in sample if not is_total(re.split(r"[;|\s]+", text))]
    for separator in _SEPARATORS:
        if sum(len(_split(text, separator)) >= narrowest for text in sample) * 2 > len(sample):
            break
    else:
        separator = cells.SPACES
    rows = (Row(line, _split(text, separator)) for line, text in enumerate(lines, 1))
    return Part([row for row in rows if row.cells], spaced=separator == cells.SPACES)


def _split(text: str, separator: str) -> list[str]:
    try:
        row = cells.split(text, separator)
    except csv.Error:
        return [text]
    if separator != cells.SPACES or any(parse_decimal(cell) is not None for cell in row):
        return row
    return row if is_units_row(row) else join_headings(row)

"""A text file or a spreadsheet as numbered rows of cells."""

import csv
import re

from formats.limits import long_line
from formats.messages import Refusal, located
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.model import MAX_LINE_LENGTH
from formats.records.headers import DECIMAL, join_headings
from formats.text import decode, uncertain_code_page
from formats.workbooks import Sheet, cell_text, is_date, is_workbook, only_sheet, read_workbook

# Spaces come before the bare comma, which is more often a decimal mark.
_SEPARATORS = (";", "\t", "|", ", ", cells.SPACES, ",")
_REMARK = re.compile(r"\s(?:#\s|//).*")


class DateCell(str):
    """A cell that the spreadsheet holds as a date, whatever was typed into it."""

    def strip(self, chars: str | None = None) -> "DateCell":
        return self


def read_rows(data: bytes, name: str, narrowest: int) -> list[tuple[int, list[str]]]:
    """A text's separator is the first that gives most lines `narrowest` cells or more."""
    return _sheet_rows(data, name) if is_workbook(data) else _text_rows(data, name, narrowest)


def _sheet_rows(data: bytes, name: str) -> list[tuple[int, list[str]]]:
    sheets = read_workbook(data, name)
    rows = only_sheet([*filter(_has_figures, sheets)] or sheets, name).rows
    margin = min((i for row in rows for i, cell in enumerate(row) if cell != ""), default=0)
    return [
        (line, cells.trimmed([DateCell(c) if is_date(c) else cell_text(c) for c in row[margin:]]))
        for line, row in enumerate(rows, 1)
    ]


def _has_figures(sheet: Sheet) -> bool:
    return any(parse_decimal(cell_text(cell)) is not None for row in sheet.rows for cell in row)


def _text_rows(data: bytes, name: str, narrowest: int) -> list[tuple[int, list[str]]]:
    decoded = decode(data, name)
    lines = decoded.text.split("\n")
    for line, text in enumerate(lines, 1):
        if len(text) > MAX_LINE_LENGTH:
            raise Refusal(located(long_line(MAX_LINE_LENGTH), name, line))
    lines = [text if cells.is_comment(text) else _REMARK.sub("", text) for text in lines]
    body = [text for text in lines if DECIMAL.search(text) and not cells.is_comment(text)] or lines
    if doubtful := next((text for text in body if decoded.doubtful & set(text)), None):
        cause = uncertain_code_page(doubtful)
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
    return join_headings(row)

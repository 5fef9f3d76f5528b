"""Cells' values, and what a spreadsheet may have done to them."""

import re
from collections.abc import Iterable, Sequence
from operator import is_
from typing import Any

from formats.messages import BadRow, Message, excerpt, msg
from formats.numbers import is_scientific, parse_decimal
from formats.sheets import CellError, FormattedNumber
from formats.tables.model import Row, Table
from formats.workbooks import cell_text, is_date

_MONTH = (
    "(?:sty|lut|mar|kwi|maj|cze|lip|sie|wrz|paź|lis|gru"
    "|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
)
_DAY, _MONTH_NUMBER, _YEAR = r"(?:0[1-9]|[12]\d|3[01])", "(?:0[1-9]|1[0-2])", r"(?:19|20)\d\d"
#: As Excel writes a date into a CSV file, in Polish or in English.
_DATE_TEXT = re.compile(
    rf"\d\d?[. -]{_MONTH}(?:[. -]\d\d(?:\d\d)?)?|{_MONTH}[. -]\d\d(?:\d\d)?"
    rf"|(?:{_DAY}\.{_MONTH_NUMBER}\.{_YEAR}|{_YEAR}-{_MONTH_NUMBER}-{_DAY})(?: 00:00(?::00)?)?"
)
#: A formula's error as a CSV file holds it, or a value too wide for its column.
_ERROR_TEXT = re.compile(
    r"#(?:REF!|ADR!|N/A|N/D!?|DIV/0!|DZIEL/0!|VALUE!|ARG!|NAME\?|NAZWA\?|NUM!|LICZBA!|NULL!|ZERO!)"
    r"|#{5,}"
)
#: A CSV export keeps leading zeros with a formula that is only a text.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
#: A spreadsheet keeps 15 digits of a number.
_MOST_DIGITS = 1e15


def trimmed_row(line: int, cells: Sequence[Any]) -> Row:
    """A row without invisible characters, spaces around its texts, or empty cells at its end."""
    end = len(cells)
    while end and cells[end - 1] == "":
        end -= 1
    kept = [_clean(cell) if type(cell) is str else cell for cell in cells[:end]]
    while kept and kept[-1] == "":
        kept.pop()
    if type(cells) is list and len(kept) == len(cells) and all(map(is_, kept, cells)):
        return Row(line, cells)  # Most rows are clean, and a large sheet has no room for copies.
    return Row(line, kept)


def _clean(text: str) -> str:
    if text.startswith(("'", "#", "=")):
        # A CSV export keeps text from being a formula with an apostrophe.
        if text.startswith(("'=", "'+", "'-", "'@")):
            text = text[1:]
        elif _ERROR_TEXT.fullmatch(text):
            return CellError(text)
        elif formula := _TEXT_FORMULA.fullmatch(text):
            text = formula[1]
    if text.isprintable():
        return text.strip()
    visible = (c if c.isprintable() or c == "\n" else " " if c.isspace() else "" for c in text)
    return "".join(visible).strip()


def figure_of(cell: Any) -> float | None:
    """The cell's number, whether it is held as one or as text."""
    if isinstance(cell, str):
        return parse_decimal(cell)
    return float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else None


def looks_like_date(cell: Any) -> bool:
    """Whether the cell is a date, or the text that Excel saves for one, such as `12.mar`."""
    return is_date(cell) or (isinstance(cell, str) and bool(_DATE_TEXT.fullmatch(cell)))


def identifier_text(cell: Any, *, whole: bool = False) -> str:
    """The number of a point, parcel or operat as its sheet shows it: 0007, not 7.

    Raises `BadRow` where the spreadsheet has destroyed it. With `whole`, a fraction counts as
    destroyed, unless the sheet shows its zeros: "100,110" typed into a cell is kept as 100.11.
    """
    if isinstance(cell, CellError):
        raise BadRow(_formula_error(cell))
    text = cell_text(cell)
    if looks_like_date(cell):
        raise BadRow(
            msg(
                "the spreadsheet has turned a number into a date (%(text)s). "
                "Format the column as text and type the number again.",
                text=text,
            )
        )
    if ("+" in text and is_scientific(text)) or (isinstance(cell, float) and cell >= _MOST_DIGITS):
        raise BadRow(
            msg(
                "the spreadsheet has cut the digits of a long number (%(text)s). "
                "Format the column as text and type the number again.",
                text=text,
            )
        )
    if isinstance(cell, FormattedNumber):
        # Decimals on a whole number come from the column's format, not from its typist.
        return cell.shown.partition(".")[0] if cell.is_integer() else cell.shown
    if whole and isinstance(cell, float) and not cell.is_integer():
        raise BadRow(
            msg(
                "the spreadsheet has turned a text into the fraction %(text)s, and may have dropped "
                "its last zeros. Format the column as text and type it again.",
                text=text,
            )
        )
    return text


def error_faults(table: Table, columns: Iterable[int]) -> list[tuple[int, Message]]:
    """The rows that hold a formula's error in one of these columns. Other columns do no harm."""
    used = sorted(columns)
    return [
        (row.line, _formula_error(error))
        for row in table.rows
        if (error := next((row.cells[i] for i in used if type(row.cells[i]) is CellError), None))
    ]


def _formula_error(cell: str) -> Message:
    return msg("a cell holds the spreadsheet's error %(text)s.", text=excerpt(cell))

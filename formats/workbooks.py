"""Spreadsheets (XLSX, XLS, ODS) as rows of values."""

import datetime
from typing import Any

from formats.messages import Message, Refusal, listing, located, msg
from formats.sheets import Sheet as Sheet
from formats.workbook_cells import read_cells, read_cells_apart
from formats.workbook_screen import screen_packed, screen_xls

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 30_000_000

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet that holds anything."""
    try:
        if data.startswith(_SIGNATURES[0]):
            screen_packed(data, name, max_bytes=MAX_UNPACKED_BYTES, max_cells=MAX_CELLS)
        else:
            screen_xls(data, name)
        # XML is screened in full; a binary workbook, old or packed (XLSB), is not.
        binary = not data.startswith(_SIGNATURES[0]) or b"xl/workbook.bin" in data
        sheets = [Sheet(*cells) for cells in (read_cells_apart if binary else read_cells)(data)]
    except Refusal:
        raise
    except BaseException as error:  # Damage raises all sorts, and Rust's panic is no `Exception`.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = msg(
            "this is not a readable spreadsheet: it is damaged, protected or another format."
        )
        raise Refusal(located(cause, name)) from None
    return [sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """Every sheet that holds anything, for the table reader."""
    return read_workbook(data, name)


def cell_text(value: Any) -> str:
    """A cell as its user would type it: 1001 rather than 1001.0."""
    if isinstance(value, float):
        return f"{value:.9f}".rstrip("0").rstrip(".")
    return str(value).strip()


def is_date(value: object) -> bool:
    """Whether the spreadsheet holds the cell as a date or a time, whatever was typed into it."""
    return isinstance(value, datetime.date | datetime.time | datetime.timedelta)


def number_as_date(text: str) -> Message:
    return msg(
        "the spreadsheet has turned the point number into a date (%(text)s). "
        "Format the column as text and type the number again.",
        text=text,
    )


def only_sheet(sheets: list[Sheet], name: str) -> Sheet:
    """The one sheet of points, or an empty one. Which of several is meant is not guessed."""
    if len(sheets) > 1:
        cause = msg(
            "several sheets hold points (%(sheets)s). Save the one you mean as a file of its own.",
            sheets=listing(sheet.name for sheet in sheets),
        )
        raise Refusal(located(cause, name))
    return sheets[0] if sheets else Sheet("", [])

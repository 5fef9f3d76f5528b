"""Spreadsheets as rows of values: XLSX, XLS, XLSB, ODS, and HTML or XML saved from a spreadsheet."""

import datetime
from typing import Any

from formats.messages import Message, Refusal, listing, located, msg
from formats.sheets import Sheet as Sheet
from formats.spreadsheet.kinds import spreadsheet_kind
from formats.workbook_cells import fill_rectangle, load_sheets
from formats.workbook_screen import refuse_errors, refuse_far_cells

MAX_UNPACKED_BYTES = 500_000_000
#: For `read_workbook`'s rectangles. The other limits are in `formats.spreadsheet.grid`.
MAX_CELLS = 30_000_000


def is_workbook(data: bytes) -> bool:
    """Whether the file is for `read_sheets`. Its first 16 kB are enough to tell."""
    return spreadsheet_kind(data) is not None


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """Every sheet that holds anything, hidden ones too. Each row ends at its last filled cell.

    A formula's error is a `CellError`, and so is a formula whose result the file does not hold.
    The file is decoded in a process of its own, and refused if it is over the limits.
    """
    return load_sheets(data, name, MAX_UNPACKED_BYTES)


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Like `read_sheets`, but a sheet's rows are equally long and any formula's error is refused."""
    sheets = read_sheets(data, name)
    refuse_errors(sheets, name)
    refuse_far_cells(sheets, name, MAX_CELLS)
    return [fill_rectangle(sheet) for sheet in sheets]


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

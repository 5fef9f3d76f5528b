"""A workbook's cells, fetched from the limited process that decodes the file."""

import io
import tempfile
from typing import Any

from formats.confined import Failed, OutOfMemory, OutOfTime, run_confined
from formats.limits import check_size
from formats.memory import collector_paused
from formats.messages import Refusal, located, msg
from formats.sheets import Sheet
from formats.spreadsheet.grid import too_much_memory

Cells = list[tuple[str, list[list[Any]]]]

MAX_FILE_BYTES = 100_000_000
_MAX_UNPACKED_BYTES, _MAX_SECONDS = 500_000_000, 280


def load_sheets(data: bytes, name: str, max_unpacked: int = _MAX_UNPACKED_BYTES) -> list[Sheet]:
    """Every sheet that holds anything. However the decoding fails, the result is a `Refusal`."""
    check_size(data, name, MAX_FILE_BYTES)
    reader = "formats.spreadsheet.reader:sheets_in_batches"
    sheets: list[Sheet] = []
    try:
        with tempfile.TemporaryFile() as file, collector_paused():
            file.write(data)
            for part in run_confined(reader, file, str(name), max_unpacked, seconds=_MAX_SECONDS):
                if isinstance(part, Sheet):
                    sheets.append(part)
                else:
                    sheets[-1].rows.extend(part)
    except Failed as failure:
        if isinstance(failure, OutOfMemory):
            cause = too_much_memory()
        elif isinstance(failure, OutOfTime):
            cause = msg(
                "the spreadsheet was not read within %(seconds)s seconds. Split the file.",
                seconds=_MAX_SECONDS,
            )
        else:
            cause = msg(
                "this is not a readable spreadsheet: it is damaged, protected or another format."
            )
        raise Refusal(located(cause, name)) from failure
    return sheets


def fill_rectangle(sheet: Sheet) -> Sheet:
    """Lengthen the sheet's rows, in place, to the longest."""
    width = max(map(len, sheet.rows), default=0)
    for index, row in enumerate(sheet.rows):
        sheet.rows[index] = row + [""] * (width - len(row))
    return sheet


def read_cells(data: bytes) -> Cells:
    """Each sheet's name and rows, from calamine, in this process. Only for a file that you trust."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        (title, book.get_sheet_by_name(title).to_python(skip_empty_area=False))
        for title in book.sheet_names
    ]


def read_cells_apart(data: bytes) -> Cells:
    """The name and rows of each sheet that holds anything, decoded in a process of its own."""
    return [(sheet.name, fill_rectangle(sheet).rows) for sheet in load_sheets(data, "")]

"""Spreadsheets (XLSX, XLS, ODS) as rows of values."""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass
from typing import Any

from formats.messages import Refusal, located, msg

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 30_000_000

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FAR_COLUMN = re.compile(rb"""\sr=["']([A-Z]{2,3})\d""")
_ERROR_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^<>]{0,60} t="e"')
_ROW = re.compile(rb"""\sr=["'][A-Z]*(\d{1,9})["']""")


@dataclass(frozen=True)
class Sheet:
    name: str
    #: Row n of the sheet is `rows[n - 1]`. Values are text, numbers, dates or "" for an empty cell.
    rows: list[list[Any]]


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet that holds anything."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_SIGNATURES[0]):
            _screen(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            Sheet(title, book.get_sheet_by_name(title).to_python(skip_empty_area=False))
            for title in book.sheet_names
        ]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError):
        cause = msg(
            "this is not a readable spreadsheet: it is damaged, protected or another format."
        )
        raise Refusal(located(cause, name)) from None
    return [sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]


def cell_text(value: Any) -> str:
    """A cell as its user would type it: 1001 rather than 1001.0."""
    if isinstance(value, float):
        return f"{value:.9f}".rstrip("0").rstrip(".")
    return str(value).strip()


def _screen(data: bytes, name: str) -> None:
    """The reader allocates a sheet's whole rectangle, so one stray far cell can exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = msg(
                "the spreadsheet unpacks to over %(mb)s MB.", mb=MAX_UNPACKED_BYTES // 10**6
            )
            raise Refusal(located(cause, name))
        for entry in archive.namelist():
            if "worksheets/" not in entry:
                continue
            xml = archive.read(entry)
            if error := _ERROR_CELL.search(xml):  # The reader would give it as an empty cell.
                cause = msg(
                    "the cell %(cell)s holds a formula's error.",
                    cell=(error[1] + error[2]).decode(),
                )
                raise Refusal(located(cause, name, int(error[2])))
            columns = set(_FAR_COLUMN.findall(xml))
            if not columns:
                continue
            letters = max(columns, key=lambda column: (len(column), column))
            width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
            height = max(int(row[1]) for row in _ROW.finditer(xml))
            if width * height > MAX_CELLS:
                cause = msg(
                    "the sheet reaches as far as cell %(cell)s. Delete stray cells and save again.",
                    cell=f"{letters.decode()}{height}",
                )
                raise Refusal(located(cause, name))

"""A look at a spreadsheet's bytes for what its reader, calamine, would mishandle.

It gives a formula's error as an empty cell, so a height or an area would vanish. And it allocates
each sheet's whole rectangle, so one stray far cell can exhaust memory.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator

from formats.messages import Refusal, located, msg

#: A sheet's last row and last column, from 1.
Extent = tuple[int, int]

_XLSX_COLUMN = re.compile(rb"""\sr=["']([A-Z]{1,7})\d""")
_XLSX_ROW = re.compile(rb"""\sr=["'][A-Z]*(\d{1,10})["']""")
_XLSX_ERROR = re.compile(rb"""\st=["']e["'][^<>]*>""")
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*\s)?r=["']([A-Z]{1,3})(\d{1,7})["']""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*|/)?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})["']""")
_ODS_ERROR = re.compile(rb"""value-type=["']error["']""")
#: The records BOOLERR and FORMULA where they hold an error. The groups are row and column.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(..)(.\x00)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(..)(.\x00)..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]...\xff\xff",
    re.DOTALL,
)


def screen_xls(data: bytes, name: str) -> None:
    if error := _XLS_ERROR.search(data):
        row, column = struct.unpack("<2H", b"".join(error.groups(b"")))
        raise _formula_error(name, row + 1, column + 1)


def screen_packed(data: bytes, name: str, *, max_bytes: int, max_cells: int) -> None:
    """XLSX and ODS. The limits are for all sheets together, as all are read."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > max_bytes:
            cause = msg("the spreadsheet unpacks to over %(mb)s MB.", mb=max_bytes // 10**6)
            raise Refusal(located(cause, name))
        extents: list[Extent] = []
        for entry in archive.namelist():
            if "worksheets/" in entry:
                extents.append(_xlsx_extent(archive.read(entry), name))
            elif entry == "content.xml":
                extents += _ods_extents(archive.read(entry), name)
    if sum(rows * columns for rows, columns in extents) > max_cells:
        cause = msg(
            "the sheet reaches as far as cell %(cell)s. Delete stray cells and save again.",
            cell=_address(*max(extents, key=lambda extent: extent[0] * extent[1])),
        )
        raise Refusal(located(cause, name))


def _xlsx_extent(xml: bytes, name: str) -> Extent:
    for error in _XLSX_ERROR.finditer(xml):
        if cell := _XLSX_CELL.match(xml, xml.rfind(b"<", 0, error.start()), error.end()):
            raise _formula_error(name, int(cell[2]), _column_number(cell[1]))
    rows = max(map(int, _XLSX_ROW.findall(xml)), default=0)
    return rows, max(map(_column_number, set(_XLSX_COLUMN.findall(xml))), default=0)


def _ods_extents(xml: bytes, name: str) -> Iterator[Extent]:
    """Only cells with a value count: every sheet ends in a million repeated empty rows."""
    first_row = row = column = last_row = last_column = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag.groups(b"")
        repeat = _ODS_REPEAT.search(attributes)
        count = int(repeat[1]) if repeat else 1
        if kind == b"table":
            yield last_row, last_column
            row = last_row = last_column = 0
        elif kind == b"table-row":
            first_row, row, column = row + 1, row + count, 0
        else:
            if _ODS_ERROR.search(attributes):
                raise _formula_error(name, first_row, column + 1)
            column += count
            if b"value" in attributes:
                last_row, last_column = row, max(last_column, column)
    yield last_row, last_column


def _formula_error(name: str, row: int, column: int) -> Refusal:
    cause = msg("the cell %(cell)s holds a formula's error.", cell=_address(row, column))
    return Refusal(located(cause, name, row))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _address(row: int, column: int) -> str:
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(65 + last) + letters
    return f"{letters}{row}"

"""Excel's binary formats: the old XLS through xlrd, and XLSB through calamine."""

import struct
import sys
from collections.abc import Iterator
from typing import IO, Any

import xlrd
from python_calamine import CalamineWorkbook

from formats.spreadsheet import values
from formats.spreadsheet.grid import Book, Grid, password_protected
from formats.spreadsheet.xlsx import Package

#: The stream in which a compound file holds an encrypted XLSX.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
#: Types of XLSB's records ([MS-XLSB] 2.3.2), and the flag of a hidden row.
_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGED = 0, 3, 11, 156, 176
_ROW_HIDDEN = 0x10


def read_xls(data: bytes, book: Book) -> None:
    try:
        source = _open_xls(data)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or _ENCRYPTED in data:
            raise book.refusal(password_protected()) from None
        raise
    styles = [_converter(source, style.format_key) for style in source.xf_list]
    for sheet in source.sheets():
        grid = Grid(book)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                grid.put(row, column, _xls_value(cell, styles, source))
        for top, below, left, beyond in sheet.merged_cells:
            grid.merge(top, left, below - 1, beyond - 1)
        grid.hidden_rows = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        book.add(grid, sheet.name, hidden=bool(sheet.visibility))


def _open_xls(data: bytes) -> Any:
    options = {"file_contents": data, "ragged_rows": True, "logfile": sys.stderr}
    options["ignore_workbook_corruption"] = True  # A harmless fault of several exporters.
    try:
        source = xlrd.open_workbook(**options, formatting_info=True)
        options["formatting_info"] = True
    except (xlrd.XLRDError, AssertionError, KeyError, IndexError):  # An exporter's faulty styles.
        source = xlrd.open_workbook(**options)
    if source.biff_version < 80 and source.codepage is None:  # Before Unicode, and unlabelled.
        return xlrd.open_workbook(**options, encoding_override="cp1250")
    return source


def _converter(source: Any, key: int) -> values.Converter:
    known = source.format_map.get(key)
    code = (known and known.format_str) or values.BUILT_IN_FORMATS.get(key, "")
    return values.converter(code, bool(source.datemode))


def _xls_value(cell: Any, styles: list[values.Converter], source: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return values.binary_error(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value
    if cell.xf_index is not None and 0 <= cell.xf_index < len(styles):
        return styles[cell.xf_index](cell.value)
    code = "Short Date" if cell.ctype == xlrd.XL_CELL_DATE else ""
    return values.converter(code, bool(source.datemode))(cell.value)


def read_xlsb(file: IO[bytes], package: Package, main: str, book: Book) -> None:
    """Calamine gives the values. Errors, which it leaves empty, and the layout are read here."""
    file.seek(0)
    source, related = CalamineWorkbook.from_filelike(file), package.related(main)
    for kind, record in _records(package, main):
        if kind != _SHEET:
            continue
        state, _, length = struct.unpack_from("<IIi", record)
        if length < 0:  # A module of macros.
            continue
        link = record[12 : 12 + 2 * length].decode("utf-16-le")
        name = record[16 + 2 * length :].decode("utf-16-le")
        grid, sheet = Grid(book), source.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        for row, cells in enumerate(sheet.to_python(), top):
            for column, value in enumerate(cells, left):
                grid.put(row, column, value)
        _add_layout(_records(package, related[link]), grid)
        book.add(grid, name, hidden=bool(state))


def _add_layout(records: Iterator[tuple[int, bytes]], grid: Grid) -> None:
    row = 0
    for kind, record in records:
        if kind == _ROW:
            row = int.from_bytes(record[:4], "little")
            if record[11] & _ROW_HIDDEN:
                grid.hidden_rows.add(row)
        elif kind in (_ERROR, _FORMULA_ERROR):
            grid.put(row, int.from_bytes(record[:4], "little"), values.binary_error(record[8]))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            grid.merge(top, left, bottom, right)


def _records(package: Package, part: str) -> Iterator[tuple[int, bytes]]:
    """Each record's type and content."""
    with package.archive.open(package.parts[part]) as file:
        while (kind := _varint(file)) is not None:
            yield kind, file.read(_varint(file) or 0)


def _varint(file: IO[bytes]) -> int | None:
    """A number written seven bits to a byte, the lowest first. None at the end of the file."""
    number = 0
    for shift in (0, 7, 14, 21):
        if not (byte := file.read(1)):
            return None
        number |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            break
    return number

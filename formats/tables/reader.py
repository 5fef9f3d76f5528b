"""Reads the tables of a whole file."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

from formats.limits import check_size
from formats.messages import Refusal, excerpt, located
from formats.tables.book import Book, check_extent
from formats.tables.from_text import text_rows
from formats.tables.model import (
    MAX_BYTES,
    PassedRow,
    Reason,
    Row,
    Table,
    Tables,
    Vocabulary,
)
from formats.tables.structure import find_table
from formats.tables.values import error_faults
from formats.workbooks import is_workbook, read_sheets


def read_tables(
    data: bytes,
    name: str,
    vocabulary: Vocabulary,
    *,
    key_fields: Collection[str] = (),
    sheets: Sequence[str] = (),
    header_line: int | None = None,
    encoding: str = "",
    fits: Callable[[Table], bool] | None = None,
) -> Tables:
    """Read a text file, or the chosen `sheets`, or else every visible sheet that fits.

    A sheet fits if its header names one of `key_fields`, and about as many fields as the best
    sheet's does; `fits`, given the sheet's first rows, can judge in place of that. If none fits,
    the likeliest is given, so that the user can match its columns. A formula's error stays in
    its cell: pass the columns that you use to `error_faults`. See `find_table` for the rest.
    """
    check_size(data, name, MAX_BYTES)
    options = {"key_fields": key_fields, "header_line": header_line}
    if not is_workbook(data):
        table = _text_table(data, name, encoding, vocabulary, options)
        return Tables([table], [], table.notes)
    book = Book(read_sheets(data, name), name, vocabulary, options)
    return book.read(sheets, fits or book.fits)


def read_table(
    data: bytes,
    name: str,
    vocabulary: Vocabulary,
    *,
    sheet: str = "",
    header_line: int | None = None,
    encoding: str = "",
) -> Table:
    """One table alone: that of the named sheet, or of the likeliest. Prefer `read_tables`."""
    check_size(data, name, MAX_BYTES)
    options = {"header_line": header_line}
    if not is_workbook(data):
        return _text_table(data, name, encoding, vocabulary, options)
    book = Book(read_sheets(data, name), name, vocabulary, options)
    [table] = book.read([sheet if sheet in book.names else book.likeliest().name], book.fits).tables
    for line, cause in error_faults(table, range(len(table.headings))):
        raise Refusal(located(cause, name, line))
    return table


def _text_table(
    data: bytes, name: str, encoding: str, vocabulary: Vocabulary, options: dict[str, Any]
) -> Table:
    rows, separator, description = text_rows(data, name, encoding)
    comments = {row.line: row.cells[0] for row in rows if _is_comment(row)}
    rows = [row for row in rows if row.line not in comments]
    check_extent([[row.cells for row in rows]], name)
    table = find_table(rows, vocabulary, ragged=True, **options)
    remarks = [PassedRow(line, Reason.FOOTER, excerpt(text)) for line, text in comments.items()]
    passed = sorted(table.passed + remarks, key=lambda row: row.line)
    return replace(table, description=description, separator=separator, passed=passed)


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("# ")

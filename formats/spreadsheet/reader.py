"""Reads a spreadsheet of any format. It has no guard against a crash, so it runs confined."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any
from zipfile import ZipFile

from formats.messages import msg
from formats.sheets import Sheet
from formats.spreadsheet.grid import (
    BATCH_ROWS,
    MAX_HELD_CELLS,
    Book,
    password_protected,
    too_many_cells,
)
from formats.spreadsheet.kinds import HEAD_BYTES, spreadsheet_kind
from formats.spreadsheet.markup import pieces, text_pieces
from formats.spreadsheet.xlsx import Package, read_xlsx

#: One of these is in every filled cell of an XLSX or an ODS.
_VALUE_MARKS = (b"</v>", b"</is>", b"office:value-type=")
#: A cell takes up to six tags.
_MAX_TAGS = 7 * MAX_HELD_CELLS


def sheets_in_batches(
    file: IO[bytes], name: str, max_unpacked: int
) -> Iterator[Sheet | list[list[Any]]]:
    """Each sheet without its rows, and then its rows, a batch at a time."""
    for sheet in read_book(file, name, max_unpacked):
        yield replace(sheet, rows=[])
        for start in range(0, len(sheet.rows), BATCH_ROWS):
            yield sheet.rows[start : start + BATCH_ROWS]


def read_book(file: IO[bytes], name: str, max_unpacked: int) -> list[Sheet]:
    """Every sheet that holds anything. Only the reader that is needed is imported."""
    book, kind = Book(name), spreadsheet_kind(file.read(HEAD_BYTES))
    file.seek(0)
    if kind == "zip":
        _read_packed(file, book, max_unpacked)
    elif kind == "xml2003":
        from formats.spreadsheet.xml2003 import read_xml2003

        read_xml2003(text_pieces(file.read(), name), book)
    elif kind == "flat-ods":
        from formats.spreadsheet.ods import read_ods

        read_ods(text_pieces(file.read(), name), book)
    elif kind in ("html", "mhtml"):
        from formats.spreadsheet.web_page import read_html, read_mhtml

        (read_html if kind == "html" else read_mhtml)(file.read(), book)
    else:
        from formats.spreadsheet.binary import read_xls

        read_xls(file.read(), book)
    return book.sheets


def _read_packed(file: IO[bytes], book: Book, max_unpacked: int) -> None:
    archive = ZipFile(file)
    _screen(archive, book, max_unpacked)
    package = Package(archive)
    manifest, encryption = "meta-inf/manifest.xml", "file-entry/encryption-data"
    if package.elements(manifest, encryption)[encryption]:
        raise book.refusal(password_protected())
    if "content.xml" in package.parts:
        from formats.spreadsheet.ods import read_ods

        read_ods(pieces(archive.open(package.parts["content.xml"])), book)
        return
    usual = "xl/workbook.bin" if "xl/workbook.bin" in package.parts else "xl/workbook.xml"
    main = package.related("").get("officeDocument", usual)
    if main.endswith(".bin"):
        from formats.spreadsheet.binary import read_xlsb

        read_xlsb(file, package, main, book)
    else:
        read_xlsx(package, main, book)


def _screen(archive: ZipFile, book: Book, max_unpacked: int) -> None:
    """Refuse what is plainly over the limits. Counting bytes is far quicker than parsing them."""
    entries = archive.infolist()
    if any(entry.flag_bits & 1 for entry in entries):
        raise book.refusal(password_protected())
    if sum(entry.file_size for entry in entries) > max_unpacked:
        cause = msg("the spreadsheet unpacks to over %(mb)s MB.", mb=max_unpacked // 10**6)
        raise book.refusal(cause)
    documents = [entry for entry in entries if entry.filename.lower().endswith(".xml")]
    if sum(entry.file_size for entry in documents) < 10 * MAX_HELD_CELLS:
        return
    cells = tags = 0
    for entry in documents:
        with archive.open(entry) as part:
            for piece in pieces(part):
                cells += sum(map(piece.count, _VALUE_MARKS))
                tags += piece.count(b"<") + piece.count(b"/>")
                if cells > MAX_HELD_CELLS or tags > _MAX_TAGS:
                    raise book.refusal(too_many_cells())

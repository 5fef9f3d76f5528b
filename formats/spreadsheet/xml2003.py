"""Excel's "XML Spreadsheet 2003" (SpreadsheetML), which many programs export under the name .xls."""

from collections.abc import Iterable
from datetime import date, datetime, time
from typing import Any

from formats.sheets import CellError
from formats.spreadsheet import values
from formats.spreadsheet.grid import Book, Grid
from formats.spreadsheet.markup import Attributes, XmlReader, local

#: The day on which Excel puts a time that has no date.
_NO_DAY = date(1899, 12, 31)


def read_xml2003(document: Iterable[str], book: Book) -> None:
    _Workbook(book).parse(document)


class _Workbook(XmlReader):
    def __init__(self, book: Book) -> None:
        super().__init__()
        self.book, self.grid = book, Grid(book)
        #: The number format of each style, and the style that is being defined.
        self.formats: dict[str, str] = {}
        self.style = ""
        self.name, self.hidden = "", False
        self.row = self.column = -1
        #: The styles that a cell without its own falls back on.
        self.table_style = self.row_style = ""
        self.column_styles: list[tuple[range, str]] = []
        self.cell: Attributes = {}
        self.kind, self.stored, self.in_comment = "", "", False
        self.extra_rows = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        tag, given = local(tag), {local(name): value for name, value in attributes.items()}
        if tag == "Cell":
            self.cell, self.kind, self.stored = given, "", ""
            self.column = int(given.get("Index", self.column + 2)) - 1
        elif tag == "Data" and not self.in_comment:
            self.kind = given.get("Type", "String")
            self.text.clear()
        elif tag == "Row":
            self.row = int(given.get("Index", self.row + self.extra_rows + 2)) - 1
            self.column, self.extra_rows = -1, int(given.get("Span", 0))
            self.row_style = given.get("StyleID", "")
            if given.get("Hidden") == "1":
                self.grid.hidden_rows.add(self.row)
        elif tag == "Column":
            first = int(given.get("Index", self.column + 2)) - 1
            self.column = first + int(given.get("Span", 0))
            self.column_styles.append((range(first, self.column + 1), given.get("StyleID", "")))
        elif tag == "Comment":
            self.in_comment = True
        elif tag == "Worksheet":
            self.grid, self.name, self.hidden = Grid(self.book), given.get("Name", ""), False
            self.row, self.column, self.extra_rows, self.column_styles = -1, -1, 0, []
        elif tag == "Table":
            self.table_style = given.get("StyleID", "Default")
        elif tag == "Style":
            self.style = given.get("ID", "")
            self.formats[self.style] = self.formats.get(given.get("Parent", ""), "")
        elif tag == "NumberFormat":
            self.formats[self.style] = given.get("Format", "")
        elif tag == "Visible":
            self.text.clear()

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "Data" and not self.in_comment:
            self.stored = "".join(self.text)
        elif tag == "Cell":
            top, left = self.row, self.column
            self.grid.put(top, left, self._value())
            self.column += int(self.cell.get("MergeAcross", 0))
            self.grid.merge(top, left, top + int(self.cell.get("MergeDown", 0)), self.column)
        elif tag == "Comment":
            self.in_comment = False
        elif tag == "Visible":
            self.hidden = "Hidden" in "".join(self.text)
        elif tag == "Worksheet":
            self.book.add(self.grid, self.name, hidden=self.hidden)

    def _value(self) -> Any:
        kind, stored = self.kind, self.stored
        if kind == "Error":
            return CellError(stored or "#N/A")
        if not stored:
            unknown = "Formula" in self.cell and kind != "String"
            return values.uncalculated(self.cell["Formula"]) if unknown else ""
        try:
            if kind == "Number":
                return values.converter(self._format())(float(stored))
            if kind == "DateTime":
                moment = values.iso_moment(stored.strip())
                if isinstance(moment, datetime) and moment.date() == _NO_DAY:
                    return moment.time()
                return time() if moment == _NO_DAY else moment
        except ValueError:  # Such as a decimal comma, from an exporter that follows the locale.
            return stored
        return stored.strip() == "1" if kind == "Boolean" else stored

    def _format(self) -> str:
        style = self.cell.get("StyleID") or self.row_style
        style = style or next(
            (each for span, each in self.column_styles if self.column in span), ""
        )
        return self.formats.get(style or self.table_style, "")

"""The tables of a web page: Excel's own HTML and MHTML, and what web registers export as .xls."""

import re
from collections.abc import Iterable
from contextlib import suppress
from html import unescape
from html.parser import HTMLParser
from typing import Any

from formats.messages import msg
from formats.sheets import CellError
from formats.spreadsheet import values
from formats.spreadsheet.grid import LAST_COLUMN, LAST_ROW, Book, Grid
from formats.spreadsheet.markup import Attributes, text_pieces

_BREAKS = frozenset(("br", "p", "div", "li", "h1", "h2", "h3", "h4", "h5", "h6"))
_UNSHOWN = frozenset(("script", "style"))
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*("(?:\\.|[^"\\])*"|'[^']*'|(?:\\.|[^;}\\])+)""")
_CLASS = re.compile(r"\.([\w-]+)\s*\{([^{}]*)\}")
_CSS_ESCAPE = re.compile(r"\\(00[0-9A-Fa-f]{2}|.)")
_LISTED_SHEET = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)(.*?)</x:ExcelWorksheet>", re.S)
_NUMBER_LIKE = re.compile(r"[-\s\d]+(?:[.,]\d+)?|[-\d,]+\.\d+|[\d.,]+E[-+]\d+|#+")


def read_html(data: bytes, book: Book) -> None:
    _read_pages([data], book)


def read_mhtml(data: bytes, book: Book) -> None:
    """A "single file web page" is a MIME message with a page for each sheet."""
    import email

    parts = email.message_from_bytes(data).walk()
    pages = (
        part.get_payload(decode=True) for part in parts if part.get_content_subtype() == "html"
    )
    _read_pages((page for page in pages if isinstance(page, bytes)), book)


def _read_pages(pages: Iterable[bytes], book: Book) -> None:
    """Each table is a sheet: named as Excel lists it, or else by its caption or its number."""
    reader = _Page(book)
    for page in pages:
        reader.reset()
        for piece in text_pieces(page, book.name):
            reader.feed(piece)
        reader.close()
        if reader.open:
            raise book.refusal(msg("the file is cut short: its last table has no end."))
    tables = reader.tables
    if not any(table.grid.rows for table in tables):
        if reader.has_frames:
            cause = msg(
                "this web page only points to sheets that were saved in a folder beside it. "
                "Open it in Excel and save it as XLSX."
            )
        else:
            cause = msg("this is a web page with no table in it.")
        raise book.refusal(cause)
    if len(reader.listed) == len(tables):
        for table, (name, options) in zip(tables, reader.listed, strict=True):
            table.name = unescape(name).strip()
            table.hidden |= bool(re.search("Sheet(Very)?Hidden", options))
    names: set[str] = set()
    for number, table in enumerate((table for table in tables if table.grid.rows), 1):
        name = table.name or str(number)
        name = f"{name} ({number})" if name in names else name
        names.add(name)
        book.add(table.grid, name, hidden=table.hidden)


def _is_hidden(attributes: Attributes) -> bool:
    return "hidden" in attributes or bool(_HIDDEN.search(attributes.get("style", "")))


def _span(attributes: Attributes, name: str, most: int) -> int:
    digits = re.match(r"\s*(\d{1,9})", attributes[name]) if name in attributes else None
    return min(max(int(digits[1]), 1), most) if digits else 1


def _number_format(style: str) -> str:
    if not (found := _FORMAT.search(style)):
        return ""
    code = found[1].strip().strip("\"'")
    return _CSS_ESCAPE.sub(lambda m: chr(int(m[1], 16)) if len(m[1]) > 1 else m[1], code)


def _lines(parts: list[str]) -> str:
    """Text as a browser lays it out. A zero byte among `parts` stands for a line break."""
    lines = (" ".join(line.split()) for line in "".join(parts).split("\0"))
    return "\n".join(filter(None, lines))


class _Table:
    """A table that is being read."""

    def __init__(self, book: Book, hidden: bool) -> None:
        self.grid, self.name, self.hidden = Grid(book), "", hidden
        self.row, self.column, self.in_row = -1, 0, False
        #: The open cell's attributes, and its text or the caption's.
        self.cell: Attributes | None = None
        self.text: list[str] = []
        #: The cells that reach down from rows above: first column -> last row, next free column.
        self.spans: dict[int, tuple[int, int]] = {}

    def start_row(self) -> None:
        self.row, self.column, self.in_row = self.row + 1, 0, True

    def put(self, cell: Attributes, value: Any) -> None:
        while (above := self.spans.get(self.column)) and above[0] >= self.row:
            self.column = above[1]
        left, bottom = self.column, self.row + _span(cell, "rowspan", LAST_ROW) - 1
        self.column += _span(cell, "colspan", LAST_COLUMN)
        self.grid.put(self.row, left, value)
        if bottom > self.row:
            self.spans[left] = bottom, self.column
        # Excel writes text that overflows into empty neighbours as a span, and marks it so.
        if "mso-ignore:colspan" not in cell.get("style", ""):
            self.grid.merge(self.row, left, bottom, self.column - 1)


class _Page(HTMLParser):
    """End tags of cells and rows are optional in HTML, so each start also ends what is open."""

    def __init__(self, book: Book) -> None:
        super().__init__()
        self.book = book
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        #: The number format of each CSS class, and Excel's list of sheets' names and options.
        self.formats: dict[str, str] = {}
        self.listed: list[tuple[str, str]] = []
        self.has_frames, self.unshown = False, ""
        self.style_sheet: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag == "table":
            if self.open and self.open[-1].cell is None:
                self._end_table()
            self.open.append(_Table(self.book, _is_hidden(attributes)))
        elif tag in _UNSHOWN:
            self.unshown = tag
        elif tag in ("frame", "iframe"):
            self.has_frames = True
        elif self.open:
            self._start_in_table(self.open[-1], tag, attributes)

    def _start_in_table(self, table: _Table, tag: str, attributes: Attributes) -> None:
        if tag in ("td", "th", "caption"):
            self._end_cell(table)
            table.text = []
            if tag != "caption":
                table.cell = attributes
                if not table.in_row:
                    table.start_row()
        elif tag == "tr":
            self._end_cell(table)
            table.start_row()
            if _is_hidden(attributes):
                table.grid.hidden_rows.add(table.row)
        elif tag in _BREAKS:
            table.text.append("\0")

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSHOWN:
            rules = _CLASS.findall("".join(self.style_sheet))
            self.formats |= {name: _number_format(style) for name, style in rules}
            self.unshown, self.style_sheet = "", []
        elif not self.open:
            return
        elif tag in ("td", "th", "tr"):
            self._end_cell(self.open[-1])
            self.open[-1].in_row &= tag != "tr"
        elif tag in _BREAKS:
            self.open[-1].text.append("\0")
        elif tag == "caption":
            self.open[-1].name = " ".join(_lines(self.open[-1].text).split())[:60]
        elif tag == "table":
            self._end_table()
        elif tag in ("body", "html"):
            while self.open:
                self._end_table()

    def handle_data(self, data: str) -> None:
        if self.unshown == "style":
            self.style_sheet.append(data)
        elif self.open and not self.unshown:
            self.open[-1].text.append(data)

    def handle_comment(self, data: str) -> None:
        self.listed += _LISTED_SHEET.findall(data)

    def _end_table(self) -> None:
        table = self.open.pop()
        self._end_cell(table)
        rows = table.grid.rows
        if self.open and sum(map(bool, rows)) < 2:  # It only lays out the text of a cell.
            self.open[-1].text.append(" ".join(str(cell) for row in rows for cell in row))
        else:
            self.book.hold(1000)
            self.tables.append(table)

    def _end_cell(self, table: _Table) -> None:
        if table.cell is not None:
            table.put(table.cell, self._value(table.cell, _lines(table.text)))
            table.cell = None

    def _value(self, cell: Attributes, text: str) -> Any:
        """Text stays text, as in a CSV, unless the page also gives the number behind it."""
        if "x:err" in cell or values.ERROR_TEXT.fullmatch(text):
            return CellError(text or cell["x:err"] or "#N/A")
        if stored := cell.get("x:num") or cell.get("sdval"):
            code = _number_format(cell.get("style", "")) or self.formats.get(cell.get("class", ""))
            with suppress(ValueError):
                value = values.converter(code or "")(float(stored))
                if not isinstance(value, float):
                    return value
                if not text or _NUMBER_LIKE.fullmatch(text):
                    return value if type(value) is not float else values.as_shown(value, text)
        return text

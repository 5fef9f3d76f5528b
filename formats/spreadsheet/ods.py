"""LibreOffice's ODS, packed or flat (OpenDocument 1.3)."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from formats.sheets import CellError
from formats.spreadsheet import values
from formats.spreadsheet.grid import (
    LAST_ROW,
    MAX_CELL_CHARACTERS,
    MAX_HELD_CELLS,
    Book,
    Grid,
    too_many_cells,
)
from formats.spreadsheet.markup import Attributes, XmlReader

_CELLS = ("table:table-cell", "table:covered-table-cell")
#: Comments and drawings hold paragraphs too, which are not the cell's.
_ASIDE = ("office:annotation", "draw:", "table:shapes", "table:tracked-changes", "table:dde-links")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(content: Iterable[bytes] | Iterable[str], book: Book) -> None:
    reader = _Content(book)
    reader.parse(content)
    if not reader.is_spreadsheet:
        raise ValueError("the document is no spreadsheet")


class _Content(XmlReader):
    def __init__(self, book: Book) -> None:
        super().__init__()
        self.book, self.grid = book, Grid(book)
        self.is_spreadsheet = False
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.table: Attributes = {}
        self.cell: Attributes = {}
        self.paragraphs: list[str] = []
        self.row = self.column = 0
        self.repeats, self.row_hidden = 1, False
        #: How deep the reader is inside a comment or a drawing.
        self.aside = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.aside or tag.startswith(_ASIDE):
            self.aside += 1
        elif tag in _CELLS:
            self.cell, self.paragraphs = attributes, []
        elif tag in ("text:p", "text:h"):
            self.text.clear()
        elif tag == "text:s":
            self.text.append(" " * min(int(attributes.get("text:c", 1)), MAX_CELL_CHARACTERS + 1))
        elif tag in ("text:line-break", "text:tab"):
            self.text.append("\t" if tag == "text:tab" else "\n")
        elif tag == "table:table-row":
            self.column = 0
            self.repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
            self.row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            self.table, self.grid, self.row = attributes, Grid(self.book), 0
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif tag == "office:spreadsheet":
            self.is_spreadsheet = True

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag in ("text:p", "text:h"):
            self.paragraphs.append("".join(self.text))
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self.row += self.repeats
        elif tag == "table:table":
            hidden = self.table.get("table:style-name") in self.hidden_styles
            self.book.add(self.grid, self.table.get("table:name", ""), hidden=hidden)

    def _end_cell(self) -> None:
        """Repeated empty cells cost nothing: every sheet ends in a million rows of them."""
        cell, grid, top, left = self.cell, self.grid, self.row, self.column
        self.column += max(int(cell.get("table:number-columns-repeated", 1)), 1)
        down = int(cell.get("table:number-rows-spanned", 1))
        across = int(cell.get("table:number-columns-spanned", 1))
        if (value := _value(cell, self.paragraphs)) != "":
            if self.repeats * (self.column - left) > MAX_HELD_CELLS:
                raise self.book.refusal(too_many_cells())
            for row in range(top, top + self.repeats):
                for column in range(left, self.column):
                    grid.put(row, column, value)
                if self.row_hidden:
                    grid.hidden_rows.add(row)
        if down > 1 or across > 1:
            for row in range(top, min(top + (self.repeats if value != "" else 1), LAST_ROW)):
                grid.merge(row, left, row + down - 1, left + across - 1)


def _value(cell: Attributes, paragraphs: list[str]) -> Any:
    kind, text = cell.get("office:value-type"), "\n".join(paragraphs)
    formula = cell.get("table:formula")
    if cell.get("calcext:value-type") == "error" or (formula and values.ERROR_TEXT.fullmatch(text)):
        return CellError(text or "#N/A")
    if kind != "string" and "office:value" in cell:
        return values.as_shown(float(cell["office:value"]), text)
    if "office:date-value" in cell:
        try:
            return values.iso_moment(cell["office:date-value"])
        except ValueError:  # A year beyond 9999.
            return text or cell["office:date-value"]
    if span := _DURATION.fullmatch(cell.get("office:time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        if span[1] or length.days:
            return -length if span[1] else length
        return (datetime.min + length).time()
    if "office:boolean-value" in cell:
        return cell["office:boolean-value"].lower() == "true"
    if formula and not paragraphs and "office:string-value" not in cell:
        return values.uncalculated(formula)
    return cell.get("office:string-value") or text

"""Excel's XLSX and XLSM (Office Open XML, ECMA-376)."""

import posixpath
import re
from collections import defaultdict
from functools import lru_cache
from typing import Any
from zipfile import ZipFile

from formats.sheets import CellError
from formats.spreadsheet import values
from formats.spreadsheet.grid import Book, Grid
from formats.spreadsheet.markup import Attributes, XmlReader, local, pieces

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


class Package:
    """The ZIP of an Excel file. Like Excel, it ignores the case and slashes of parts' names."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def parse(self, part: str, reader: XmlReader) -> None:
        with self.archive.open(self.parts[part]) as file:
            reader.parse(pieces(file))

    def elements(self, part: str, *paths: str) -> dict[str, list[Attributes]]:
        """The attributes of the elements named as `parent/child`. A missing part has none."""
        reader = _Elements(paths)
        if part in self.parts:
            self.parse(part, reader)
        return reader.found

    def related(self, part: str) -> dict[str, str]:
        """The parts that `part` refers to, each by its id and by its kind, such as `styles`."""
        folder, name = posixpath.split(part)
        path, related = "Relationships/Relationship", {}
        for link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), path)[path]:
            target = posixpath.join(folder, link["Target"].replace("\\", "/").lower())
            kind = link.get("Type", "").rpartition("/")[2]
            related[link["Id"]] = related[kind] = posixpath.normpath(target).lstrip("/")
        return related


def read_xlsx(package: Package, main: str, book: Book) -> None:
    """`main` is the part that lists the sheets."""
    found = package.elements(main, "sheets/sheet", "workbook/workbookPr", "workbook/calcPr")
    if not found["sheets/sheet"]:
        raise ValueError("the package holds no workbook")
    related = package.related(main)
    from_1904 = any(each.get("date1904") in _TRUE for each in found["workbook/workbookPr"])
    # Libraries that cannot calculate store 0 for each formula, and ask Excel to do it on opening.
    stale = any(each.get("fullCalcOnLoad") in _TRUE for each in found["workbook/calcPr"])
    styles = _styles(package, related.get("styles", "xl/styles.xml"), from_1904)
    strings = _SharedStrings()
    if (part := related.get("sharedStrings", "xl/sharedstrings.xml")) in package.parts:
        package.parse(part, strings)
    for sheet in found["sheets/sheet"]:
        if sheet.get("id"):  # A module of macros is listed too, with no part.
            grid = Grid(book)
            package.parse(related[sheet["id"]], _Cells(grid, strings.strings, styles, stale))
            book.add(grid, sheet["name"], hidden=sheet.get("state", "visible") != "visible")


def _styles(package: Package, part: str, from_1904: bool) -> dict[str, values.Converter]:
    """How each style, by its number, reads a stored number."""
    found = package.elements(part, "numFmts/numFmt", "cellXfs/xf")
    codes = values.BUILT_IN_FORMATS | {
        int(each["numFmtId"]): each.get("formatCode", "") for each in found["numFmts/numFmt"]
    }
    return {
        str(number): values.converter(codes.get(int(style.get("numFmtId", 0)), ""), from_1904)
        for number, style in enumerate(found["cellXfs/xf"])
    }


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch(r"[A-Za-z]{1,7}", letters):
        raise ValueError("not a cell's address")
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(letters.upper()[::-1])) - 1


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip(_DIGITS)
    return int(address[len(letters) :]) - 1, _column(letters)


class _Elements(XmlReader):
    def __init__(self, paths: tuple[str, ...]) -> None:
        super().__init__()
        self.paths, self.open = paths, [""]
        self.found: dict[str, list[Attributes]] = defaultdict(list)

    def start(self, tag: str, attributes: Attributes) -> None:
        if (path := f"{self.open[-1]}/{local(tag)}") in self.paths:
            self.found[path].append({local(name): value for name, value in attributes.items()})
        self.open.append(local(tag))

    def end(self, tag: str) -> None:
        self.open.pop()
        self.text.clear()


class _SharedStrings(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []
        self.runs: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.text.clear()

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "t":
            self.runs.append("".join(self.text))
        elif tag == "rPh":  # A hint on pronunciation, which is no part of the text.
            del self.runs[-1:]
        elif tag == "si":
            self.strings.append(_unescaped("".join(self.runs)))
            self.runs.clear()


class _Cells(XmlReader):
    def __init__(
        self, grid: Grid, strings: list[str], styles: dict[str, values.Converter], stale: bool
    ) -> None:
        super().__init__()
        self.grid, self.strings, self.styles, self.stale = grid, strings, styles, stale
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.stored = self.inline = ""
        self.formula: str | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self.text.clear()
        if tag == "v":  # This runs for millions of tags, so the commonest go first.
            return
        if tag == "c" or (tag := local(tag)) == "c":
            self.cell, self.stored, self.inline, self.formula = attributes, "", "", None
        elif tag == "row":
            self.row = int(attributes["r"]) - 1 if "r" in attributes else self.row + 1
            self.column = -1
            if attributes.get("hidden") in _TRUE:
                self.grid.hidden_rows.add(self.row)
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].replace("$", "").partition(":")
            self.grid.merge(*_position(first), *_position(last or first))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "v":
            self.stored = "".join(self.text)
        elif tag == "c":
            if address := self.cell.get("r"):
                letters = address.rstrip(_DIGITS)
                row, self.column = int(address[len(letters) :]) - 1, _column(letters)
            else:
                row, self.column = self.row, self.column + 1
            self.grid.put(row, self.column, self._value())
        elif tag == "t":
            self.inline += "".join(self.text)
        elif tag == "f":
            self.formula = "".join(self.text)

    def _value(self) -> Any:
        kind, stored = self.cell.get("t", "n"), self.stored
        if kind in ("str", "inlineStr") or self.inline:
            return _unescaped(self.inline or stored)
        if kind == "e":
            return CellError(stored or "#N/A")
        if self.formula is not None and (not stored or (self.stale and stored == "0")):
            return values.uncalculated(self.formula)
        if not stored:
            return ""
        if kind == "s":
            return self.strings[int(stored)]
        if kind == "b":
            return stored in _TRUE
        try:
            if kind == "d":
                return values.iso_moment(stored)
            return self.styles.get(self.cell.get("s", "0"), float)(float(stored))
        except ValueError:  # Some exporters store text without saying so.
            return stored

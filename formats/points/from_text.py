"""Point lists in text files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from formats.limits import long_line
from formats.messages import BadRow, Refusal, listing, located, msg
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.collector import Collector, too_many
from formats.points.heights import UnnamedColumn, has_gap
from formats.points.layout import Layout, detect_layout
from formats.points.model import HEIGHT_RANGE, MAX_LINE_LENGTH, PointList, ReadOptions
from formats.points.plain import Block, parse_block
from formats.points.rows import Point, parse_row
from formats.points.text_header import find_header
from formats.tables import is_footer, is_total, looks_like_date
from formats.text import Decoded, decode, uncertain_code_page
from formats.workbooks import number_as_date

_BLOCK_CHARACTERS = 60_000
_SAMPLE_ROWS = 50
_LINE = re.compile(r"[^\n]*\n")
_PLAIN_LAYOUTS = (Layout(), Layout(h_named=True), Layout(h=None))
_SEPARATOR_NAMES = {
    ";": msg("separated by semicolons"),
    "\t": msg("separated by tabs"),
    "|": msg("separated by vertical bars"),
    ",": msg("separated by commas"),
    ", ": msg("separated by commas"),
    cells.SPACES: msg("separated by spaces"),
}


def read_text_points(data: bytes, name: str, options: ReadOptions) -> PointList:
    decoded = decode(data, name, options.encoding)
    # Blank and comment lines may double a file; past that there is no need to parse it.
    if decoded.text.count("\n") > 2 * options.max_points + 1000:
        raise too_many(name, options.max_points)
    text = cells.join_broken_cells(decoded.text).replace("│", "|")  # A printout's frame.
    reader = _TextReader(text, name, options)
    try:
        points = reader.read(decoded.encoding)
    except Refusal:
        if not reader.unnamed.holds_codes:
            raise
    if reader.unnamed.holds_codes:  # That is known only once every line has been seen.
        points = _TextReader(text, name, replace(options, ignore_heights=True)).read(
            decoded.encoding
        )
    points.notes += [located(note, name) for note in reader.unnamed.notes()]
    _refuse_doubtful_letters(points, decoded)
    return points


class _TextReader:
    def __init__(self, text: str, name: str, options: ReadOptions) -> None:
        self.ends_mid_line = not text.endswith("\n")
        self.text = text + "\n" if self.ends_mid_line else text
        self.options = options
        self.collector = Collector(name, options)
        self.separator = cells.SPACES
        self.layout = Layout()
        self.unnamed = UnnamedColumn(self.layout)
        self.commented_out: list[int] = []
        #: Among cells that spaces separate: the first rows that fill every headed column.
        self.full_rows: list[list[str]] = []

    def read(self, encoding: str) -> PointList:
        start, line, titles = self._pass_titles()
        sample = [*islice(self._data_lines(start), _SAMPLE_ROWS)]
        if sample:
            self._detect(sample, titles)
        while start < len(self.text):
            end = self.text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(self.text)
            text = self.text[start:end]
            if block := self._plain_block(text):
                self.collector.add_block(line, block)
            else:
                for offset, row in enumerate(text.split("\n")[:-1]):
                    self._read_line(line + offset, row)
            start, line = end, line + text.count("\n")
        self._note_doubts(sample, last_line=line - 1)
        form = msg("text in %(encoding)s", encoding=encoding.upper())
        return self.collector.finish(self.layout, [form, _SEPARATOR_NAMES[self.separator]])

    def _plain_block(self, text: str) -> Block | None:
        """These lines by the quick way, if they allow it."""
        layout = self.layout
        if self.options.angular or replace(layout, notes=()) not in _PLAIN_LAYOUTS:
            return None
        block = parse_block(text, self.separator, layout.width, heights=layout.h is not None)
        if not block or (layout.h_named and any(block.rest)):
            return None
        self.unnamed.see(cells.split(text[: text.index("\n")], self.separator))
        self.unnamed.decimals |= bool((block.h % 1 > 0).any())
        return block

    def _pass_titles(self) -> tuple[int, int, dict[int, str]]:
        """Where the points begin, as an offset and a line, and the text of each line above them."""
        titles: dict[int, str] = {}
        line = 1
        for match in _LINE.finditer(self.text):
            text = match[0][:-1]
            above = line <= (self.options.header_line or 0)
            if len(text) > MAX_LINE_LENGTH or not (
                above or cells.is_comment(text) or cells.is_prose(text)
            ):
                return match.start(), line, titles
            if text.lstrip().startswith(("#", "//")) and cells.is_comment(text):
                self._read_line(line, text)
            else:
                self.collector.add_title(line, text)
            if any(map(str.isalnum, text)) or "°" in text:
                titles[line] = text
            line += 1
        return len(self.text), line, titles

    def _data_lines(self, start: int) -> Iterator[str]:
        for match in _LINE.finditer(self.text, start):
            text = match[0][:-1][:MAX_LINE_LENGTH]
            if text.strip() and not cells.is_comment(text):
                yield cells.decimal_degrees(text) if self.options.angular else text

    def _detect(self, sample: list[str], titles: dict[int, str]) -> None:
        def fitness(separator: str) -> tuple[int, int]:
            rows = [self._split(text, separator) for text in sample]
            rows = [row for row in rows if len(row) > 2 and cells.has_coordinates(row)]
            # Columns aligned with runs of tabs split better as white space.
            gaps = sum(map(_aligned, rows)) if separator == "\t" else 0
            return len(rows), -gaps

        best = max(cells.SEPARATORS, key=fitness)
        if not fitness(best)[0]:
            best = next((sign for sign in ";\t|" if sign in sample[0]), cells.SPACES)
            if "," in sample[0] and len(sample[0].split()) == 1 and best == cells.SPACES:
                best = ","
        self.separator = best
        rows = [self._split(text, best) for text in sample]
        rows = [row for row in rows if cells.has_coordinates(row)] or rows
        header = find_header(titles, best, rows, self.options)
        for line in header.lines:
            self.collector.mark_header(titles[line])
        try:
            if header.fault:
                raise BadRow(header.fault)
            layout = detect_layout(header.headings, rows, angular=self.options.angular)
        except BadRow as error:
            raise self.collector.refusal(error.cause, max(header.lines, default=None)) from None
        self.layout = layout.read_with(self.options)
        if best == cells.SPACES and self.layout.h_named:
            self.full_rows = [row for row in rows if len(row) >= len(layout.headings)]
        self.unnamed = UnnamedColumn(self.layout)

    def _split(self, text: str, separator: str) -> list[str]:
        row = cells.split(text, separator)
        return [*map(cells.degrees_cell, row)] if self.options.angular else row

    def _read_line(self, line: int, text: str) -> None:
        if not text.strip():
            return
        if len(text) > MAX_LINE_LENGTH:
            self.collector.add_fault(line, long_line(MAX_LINE_LENGTH))
        elif cells.is_comment(text):
            if cells.holds_point(text):
                self.commented_out.append(line)
        else:
            self._read_cells(line, text, self._cells(text))

    def _read_cells(self, line: int, text: str, row: list[str]) -> None:
        number = "".join(row[self.layout.number :][:1])
        if not number.isdigit() and (is_total(row) or is_total([text.strip()])):
            self.collector.add_total(line)
            return
        point = parse_row(row, self.layout, heights=True)
        if isinstance(point, Point) or not cells.is_prose(text):
            self.unnamed.see(row)
        elif is_footer(row):
            self.collector.add_title(line, text)
            return
        # Only a spreadsheet makes dates of numbers, and it does not separate cells with spaces.
        if self.separator != cells.SPACES and isinstance(point, Point) and looks_like_date(number):
            point = number_as_date(number)
        if isinstance(point, Point) and has_gap(row, self.layout, self.full_rows):
            point = msg(
                "a cell is empty, and spaces do not show whether it is the height. "
                "Write - in its place."
            )
        self.collector.add_row(line, text, point)

    def _cells(self, text: str) -> list[str]:
        if self.options.angular:
            text = cells.decimal_degrees(text)
        separator = self.separator
        if separator == ", " and text.count(separator) < 2:
            separator = ","
        if separator != cells.SPACES and separator not in text:
            separator = cells.SPACES  # A line typed in among exported ones.
        row = self._split(text, separator)
        if separator == "\t" and len(row) < 3:
            spaced = self._split(text, cells.SPACES)
            if isinstance(parse_row(spaced, self.layout, heights=True), Point):
                return spaced
        return row

    def _note_doubts(self, sample: list[str], last_line: int) -> None:
        if self.commented_out:
            self.collector.note(
                msg(
                    "comment lines that hold coordinates were not read as points: %(lines)s",
                    lines=listing(self.commented_out),
                )
            )
        if self.ends_mid_line and len(sample) > 1:
            last = self.text[self.text.rfind("\n", 0, -1) + 1 :]
            usual = {_final_decimals(text) for text in sample[:-1]}
            if len(usual) == 1 and 0 <= _final_decimals(last) < min(usual):
                cause = msg("the last figure is shorter than the others. Is the file cut off?")
                self.collector.note(cause, last_line)


def _aligned(row: list[str]) -> bool:
    """Whether empty cells pad a whole point, rather than stand for a missing coordinate."""
    figures = [parse_decimal(cell) or 0 for cell in row if cell][1:3]
    return "" in row[:3] and len(figures) == 2 and min(map(abs, figures)) > HEIGHT_RANGE[1]


def _final_decimals(line: str) -> int:
    match = re.search(r"\d(?:[.,](\d*))?$", line.strip())
    return len(match[1] or "") if match else -1


def _refuse_doubtful_letters(points: PointList, decoded: Decoded) -> None:
    if not decoded.doubtful:
        return
    for number, rest, line in zip(points.numbers, points.rest, points.lines, strict=True):
        if decoded.doubtful.intersection(number + rest):
            cause = uncertain_code_page(f"{number} {rest}")
            raise Refusal(located(cause, points.name, line))

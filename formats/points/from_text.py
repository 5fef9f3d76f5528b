"""Point lists in text files."""

import re
from collections.abc import Iterator
from itertools import islice

from formats.limits import long_line
from formats.messages import Message, Refusal, listing, located, msg
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.collector import Collector, too_many
from formats.points.layout import Layout, detect_layout, join_headings, names_coordinates
from formats.points.model import HEIGHT_RANGE, MAX_LINE_LENGTH, PointList, ReadOptions
from formats.points.plain import parse_block
from formats.points.rows import Point, parse_row
from formats.text import Decoded, decode, uncertain_code_page

_BLOCK_CHARACTERS = 60_000
_SAMPLE_ROWS = 50
_LINE = re.compile(r"[^\n]*\n")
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
    points = _TextReader(decoded.text, name, options).read(decoded.encoding)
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
        self.commented_out: list[int] = []

    def read(self, encoding: str) -> PointList:
        start, line, titles = self._pass_titles()
        sample = [*islice(self._data_lines(start), _SAMPLE_ROWS)]
        if sample:
            self._detect(sample, titles)
        plain = not self.options.angular and self.layout in (Layout(), Layout(h_named=True))
        heights = not self.options.ignore_heights
        while start < len(self.text):
            end = self.text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(self.text)
            text = self.text[start:end]
            block = (
                parse_block(text, self.separator, self.layout.width, heights=heights)
                if plain
                else None
            )
            if block and self.layout.h_named and any(block.rest):
                block = None
            if block:
                self.collector.add_block(line, block)
            else:
                for offset, row in enumerate(text.split("\n")[:-1]):
                    self._read_line(line + offset, row)
            start, line = end, line + text.count("\n")
        self._note_doubts(sample, last_line=line - 1)
        form = msg("text in %(encoding)s", encoding=encoding.upper())
        return self.collector.finish(self.layout, [form, _SEPARATOR_NAMES[self.separator]])

    def _pass_titles(self) -> tuple[int, int, list[str]]:
        """Where the points begin, as an offset and a line, and the text above them."""
        titles: list[str] = []
        line = 1
        for match in _LINE.finditer(self.text):
            text = match[0][:-1]
            if len(text) > MAX_LINE_LENGTH or not (cells.is_comment(text) or cells.is_prose(text)):
                return match.start(), line, titles
            if text.lstrip().startswith(("#", "//")):
                self._read_line(line, text)
            else:
                self.collector.add_title(line, text)
            titles.append(text)
            line += 1
        return len(self.text), line, titles

    def _data_lines(self, start: int) -> Iterator[str]:
        for match in _LINE.finditer(self.text, start):
            text = match[0][:-1][:MAX_LINE_LENGTH]
            if text.strip() and not cells.is_comment(text):
                yield cells.decimal_degrees(text) if self.options.angular else text

    def _detect(self, sample: list[str], titles: list[str]) -> None:
        def fitness(separator: str) -> tuple[int, int]:
            rows = [cells.split(text, separator) for text in sample]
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
        rows = [cells.split(text, best) for text in sample]
        rows = [row for row in rows if cells.has_coordinates(row)] or rows
        self.layout = detect_layout(self._header(titles), rows, angular=self.options.angular)

    def _header(self, titles: list[str]) -> list[str]:
        for title in reversed(titles[-10:]):
            header = cells.split(title.lstrip("#/"), self.separator)
            if self.separator == cells.SPACES:
                header = join_headings(header)
            if names_coordinates(header, angular=self.options.angular) and not (
                self.separator == cells.SPACES and _is_sentence(header)
            ):
                self.collector.mark_header(title)
                return header
        return []

    def _read_line(self, line: int, text: str) -> None:
        if not text.strip():
            return
        if len(text) > MAX_LINE_LENGTH:
            cause = long_line(MAX_LINE_LENGTH)
            self.collector.problems.add(line, cause)
        elif cells.is_comment(text):
            if cells.has_coordinates(re.split(r"[\s;|]+|,(?=\d{3,}\.)", text)):
                self.commented_out.append(line)
        else:
            self.collector.add_row(line, text, self._parse(text))

    def _parse(self, text: str) -> Point | Message:
        if self.options.angular:
            text = cells.decimal_degrees(text)
        separator = self.separator
        if separator == ", " and text.count(separator) < 2:
            separator = ","
        if separator != cells.SPACES and separator not in text:
            separator = cells.SPACES  # A line typed in among exported ones.
        heights = not self.options.ignore_heights
        row = parse_row(cells.split(text, separator), self.layout, heights=heights)
        if isinstance(row, Message) and separator == "\t" and " " in text.strip():
            spaced = parse_row(cells.split(text, cells.SPACES), self.layout, heights=heights)
            if isinstance(spaced, Point) and len(cells.split(text, separator)) < 3:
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


def _is_sentence(tokens: list[str]) -> bool:
    """`Wykaz współrzędnych X Y punktów` mentions X and Y, but heads no columns."""
    return not any(re.match(r"(?i)l\.?p|n|id|p|[xyb]$", token) for token in tokens[:1])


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

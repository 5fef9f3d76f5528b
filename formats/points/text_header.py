"""The header among the lines of text above a list's first point."""

import re
from typing import NamedTuple

from formats.messages import Message
from formats.points import cells
from formats.points.headings import role_of, spaced_headings, vocabulary, words_of
from formats.points.layout import names_coordinates
from formats.points.model import USUAL_UNITS, ReadOptions
from formats.tables import Row, find_table
from formats.units import is_units_row, placed_under, stray_units

_LINES_SEARCHED = 10


class TextHeader(NamedTuple):
    #: Empty if no line names X and Y.
    headings: list[str]
    lines: list[int]
    fault: Message | None = None


def find_header(
    titles: dict[int, str], separator: str, sample: list[list[str]], options: ReadOptions
) -> TextHeader:
    """`titles` are by line number, and `sample` holds the cells of the first points."""
    first = options.header_line
    lines = [*titles][-_LINES_SEARCHED:] if first is None else [n for n in titles if n >= first]
    texts = {line: titles[line].lstrip("#/") for line in lines}
    if separator == cells.SPACES:
        rows = _spaced_rows(texts, sample, options)
    else:
        rows = [Row(line, cells.split(text, separator)) for line, text in texts.items()]
    table = find_table(rows, vocabulary(angular=options.angular), header_line=first)
    header = TextHeader([], [])
    if names_coordinates(table.headings, angular=options.angular):
        others = {row.line for row in table.rows} | {row.line for row in table.passed}
        header = TextHeader(table.headings, [row.line for row in rows if row.line not in others])
    for line, text in texts.items():
        row = words_of(text) if separator == cells.SPACES else cells.split(text, separator)
        unrecognised = not header.lines and line == lines[-1]
        fault = stray_units(row, USUAL_UNITS, headings=unrecognised)
        if fault and line not in header.lines:
            return TextHeader([], [line], fault)
    return header


def _spaced_rows(texts: dict[int, str], sample: list[list[str]], options: ReadOptions) -> list[Row]:
    """Spaces do not show which cells are empty, so only a row of units can extend the header."""
    angular = options.angular
    for line, text in reversed(texts.items()):
        words = cells.split(text, cells.SPACES) if '"' in text else words_of(text)
        headings = spaced_headings(words, sample, angular=angular)
        if not names_coordinates(headings, angular=angular):
            continue
        if options.header_line is None and _is_sentence(headings, angular):
            continue
        units = words_of(texts.get(line + 1, ""))
        roles = [role_of(heading, angular=angular) for heading in headings]
        figures = [i for i, role in enumerate(roles) if role in ("x", "y", "h")]
        below = placed_under(figures, units) if is_units_row(units) else None
        return [Row(line, headings), *([Row(line + 1, below)] if below else [])]
    return []


def _is_sentence(headings: list[str], angular: bool) -> bool:
    """`Wykaz współrzędnych X Y punktów` mentions X and Y, but heads no columns."""
    first = headings[0]
    return not (role_of(first, angular=angular) or re.match(r"(?i)l\.?p|n|id|p|[xyb]$", first))

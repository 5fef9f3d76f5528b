"""Finding a table's header, which may stand under titles and take several rows."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from formats.sheets import Merged
from formats.tables.columns import Heading, guess_columns, names_units, unit_named
from formats.tables.model import Row, Vocabulary
from formats.workbooks import cell_text

#: The header begins within this many rows that hold anything.
HEADER_WITHIN = 30
_MOST_ROWS = 4
_VALUE = re.compile(r"[-+]?\d.*|\S*\d\S*", re.DOTALL)


class Header(NamedTuple):
    rows: list[Row]
    headings: list[str]
    #: The fields that the headings name, and their columns.
    columns: dict[str, int]


NO_HEADER = Header([], [], {})


class HeaderFinder:
    """Looks for the header among a table's first rows."""

    def __init__(
        self, rows: Sequence[Row], vocabulary: Vocabulary, merged: Sequence[Merged]
    ) -> None:
        self.rows, self.vocabulary, self.merged = rows, vocabulary, merged

    def at_line(self, line: int) -> Header:
        """The header that begins at the line which the user chose."""
        start = next((i for i, row in enumerate(self.rows) if row.line == line), None)
        return NO_HEADER if start is None else self._from(start)

    def likeliest(self) -> Header:
        """The header in which the vocabulary recognises most; failing that, the first full row."""
        early = self.rows[:HEADER_WITHIN]
        width = max(map(_filled, early), default=0)

        def score(header: Header) -> tuple[int, int, int, int]:
            filled = sum(map(bool, header.headings))
            known = len(header.columns) if filled > 1 or width <= 1 else 0
            # A title can pass for the top of the header below it, but adds nothing to it.
            loose = len(header.rows) > 1 and not self._belongs_above(*header.rows[:2])
            return known, min(filled, 3), -loose, -header.rows[0].line

        return max(map(self._from, range(len(early))), key=score, default=NO_HEADER)

    def holds_values(self, row: Row) -> bool:
        """Whether some cell is a figure, a date or an identifier rather than a heading."""
        return any(self._is_value(cell) for cell in row.cells)

    def _is_value(self, cell: Any) -> bool:
        if not isinstance(cell, str):
            return True
        if not _VALUE.fullmatch(cell) or unit_named(cell):
            return False
        return not guess_columns([cell], self.vocabulary)

    def _from(self, start: int) -> Header:
        header = self._joined([self.rows[start]])
        for row in self.rows[start + 1 : start + _MOST_ROWS]:
            if not (longer := self._continued(header, row)):
                break
            header = longer
        return header

    def _continued(self, header: Header, row: Row) -> Header | None:
        """The header with one more row, if that row is a part of it."""
        above = header.rows[-1]
        units = names_units(row.cells)
        if self._merged_down(above, row) and self._has_headings(header):
            return self._joined([*header.rows, row])
        if self.holds_values(header.rows[0]) or self.holds_values(row) or row.cells == above.cells:
            return None
        longer = self._joined([*header.rows, row])
        if (units and header.columns) or self._divides(above, row):
            return longer
        return longer if len(longer.columns) > len(header.columns) else None

    def _has_headings(self, header: Header) -> bool:
        return bool(header.columns) or not self.holds_values(header.rows[0])

    def _belongs_above(self, upper: Row, lower: Row) -> bool:
        names = [cell for cell in lower.cells if cell != ""]
        return (
            self._merged_down(upper, lower)
            or self._divides(upper, lower)
            or (_filled(upper) > 1 and len(set(names)) < len(names))  # X, Y, X, Y under two systems
            or names_units(names)
        )

    def _merged_down(self, upper: Row, lower: Row) -> bool:
        return any(m.top < upper.line and lower.line <= m.bottom + 1 for m in self._near(upper))

    def _near(self, row: Row) -> list[Merged]:
        return [m for m in self.merged if m.top < row.line <= m.bottom + 1]

    @staticmethod
    def _divides(upper: Row, lower: Row) -> bool:
        """Whether the lower row names the columns of a group, as merged cells leave it in a CSV."""
        width = max(len(upper.cells), len(lower.cells))
        pairs = [
            (a != "", b != "")
            for a, b in zip(_texts(upper, width), _texts(lower, width), strict=True)
        ]
        group = any(pairs[i : i + 2] == [(True, True), (False, True)] for i in range(width))
        return group and (True, False) in pairs

    def _joined(self, rows: list[Row]) -> Header:
        width = max(len(row.cells) for row in rows)
        grid = [_texts(row, width) for row in rows]
        grouped: set[int] = set()
        for level, row in enumerate(rows):
            for merged in self._near(row):
                if merged.top + 1 < rows[0].line and merged.left < width:
                    grid[level][merged.left] = self._text_at(merged)
        for level, row in enumerate(rows[:-1]):
            grouped |= self._spread(grid, level, row)
        if len(rows) == 1:
            headings = grid[0]
        else:
            columns = ([*dict.fromkeys(filter(None, parts))] for parts in zip(*grid, strict=True))
            headings = [Heading(parts, i in grouped) for i, parts in enumerate(columns)]
        return Header(rows, headings, guess_columns(headings, self.vocabulary))

    def _text_at(self, merged: Merged) -> str:
        row = next((row for row in self.rows[:HEADER_WITHIN] if row.line == merged.top + 1), None)
        return _texts(row, merged.left + 1)[merged.left] if row else ""

    def _spread(self, grid: list[list[str]], level: int, row: Row) -> set[int]:
        """Copy each group's name over its columns, and return those. Merged cells show its reach."""
        texts, spread = grid[level], set()
        ranges = self._near(row)
        for i in range(1, len(texts)):
            if texts[i] or not texts[i - 1]:
                continue
            if ranges:
                inside = any(m.left < i <= m.right for m in ranges)
            else:
                inside = all(any(below[j] for below in grid[level + 1 :]) for j in (i - 1, i))
            if inside:
                texts[i] = texts[i - 1]
                spread |= {i - 1, i}
        return spread


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _texts(row: Row, width: int) -> list[str]:
    texts = [" ".join(cell_text(cell).split()) for cell in row.cells]
    return texts + [""] * (width - len(texts))

"""The rows under a header: which are records, and which are passed over."""

from collections.abc import Iterable, Sequence
from typing import Any

from formats.messages import Message, excerpt, msg
from formats.sheets import Merged
from formats.tables import margins
from formats.tables.columns import guess_columns, heading_key
from formats.tables.header import Header, HeaderFinder
from formats.tables.model import PassedRow, Reason, Row
from formats.tables.values import figure_of
from formats.workbooks import cell_text

#: The fault of a row that is a header with other columns.
ANOTHER_TABLE = msg("another table begins here. Give it a sheet or a file of its own.")
#: The fault of a header whose columns stand twice, over other records.
TABLE_BESIDE = msg("two tables stand side by side. Put one under the other.")


class Body:
    """Sorts the rows under a header into records and rows that are passed over."""

    def __init__(
        self, header: Header, titles: list[Row], finder: HeaderFinder, keys: list[int]
    ) -> None:
        self.header, self.finder, self.keys = header, finder, keys
        self.rows: list[Row] = []
        self.passed = [_passed(row, Reason.TITLE) for row in titles]
        self.faults: list[tuple[int, Message]] = []
        #: What a printout repeats on each page.
        self.repeated = [row.cells for row in titles + header.rows]
        self.ordinals = [i for i, text in enumerate(header.headings) if heading_key(text) == "lp"]
        #: The columns that every record so far fills, and the first record since the last total.
        self.full: set[int] | None = None
        self.section = 0

    def read(self, rows: Sequence[Row], filled: Iterable[Row], merged: Sequence[Merged]) -> None:
        across = {m.top + 1 for m in merged if m.right - m.left > 1}
        for row, whole in zip(rows, filled, strict=True):
            if reason := self._reason(row, whole, across=row.line in across):
                self.passed.append(_passed(row, reason))
                if reason is Reason.TOTAL:
                    self.section = len(self.rows)
                continue
            self.rows.append(whole)
            cells = whole.cells
            columns = range(len(cells)) if self.full is None else self.full
            self.full = {i for i in columns if i < len(cells) and cells[i] != ""}
        self._drop_closing_words()
        if self._has_table_beside():
            self.faults.append((self.header.rows[0].line, TABLE_BESIDE))

    def _has_table_beside(self) -> bool:
        """Whether all the known headings stand again further right, over other numbers."""
        headings, known = self.header.headings, self.header.columns.values()
        if len(known) < 2 or not self.keys:
            return False
        key = self.keys[0]
        return any(
            all(headings[i + shift] == headings[i] for i in known)
            and any(
                row.cells[key + shift] not in ("", row.cells[key])
                for row in self.rows
                if key + shift < len(row.cells)
            )
            for shift in range(1, len(headings) - max(known))
        )

    def _reason(self, row: Row, whole: Row, *, across: bool) -> Reason | None:
        cells = row.cells
        if cells in self.repeated or self._numbers_columns(cells) or self._is_header(row):
            return Reason.HEADER
        if margins.is_total(cells, self.keys):
            return Reason.TOTAL
        if margins.is_footer(cells, self.keys):
            return Reason.FOOTER
        filled = len(cells) - cells.count("")
        if filled <= 2 and len(self.header.headings) > 1:
            if margins.is_caption(cells) or (
                across
                and filled == 1
                and (margins.is_prose(cells, self.keys) or margins.is_year(cells[-1]))
            ):
                return Reason.TITLE
            if filled == 1 and len(cells) - 1 in self.ordinals and not self._has_words(cells):
                return Reason.BLANK
        return Reason.TOTAL if self._is_unlabelled_total(row, whole) else None

    @staticmethod
    def _has_words(cells: list[Any]) -> bool:
        return figure_of(cell_text(cells[-1]).rstrip(".")) is None

    def _numbers_columns(self, cells: list[Any]) -> bool:
        """Whether the row is the 1, 2, 3… that forms print under their headings."""
        named = sum(map(bool, self.header.headings))
        if self.rows or not 2 < named <= len(cells):
            return False
        texts = [cell_text(cell).strip(".()-") for cell in cells if cell != ""]
        if len(texts) < named or texts != [str(n) for n in range(1, len(texts) + 1)]:
            return False
        self.repeated.append(cells)
        return True

    def _is_header(self, row: Row) -> bool:
        """Whether the row is the header again. One with other columns is noted as a fault."""
        if len(self.header.columns) < 2 or len(self.faults) > 20:
            return False
        if not all(type(cell) is str and not cell[:1].isdigit() for cell in row.cells):
            return False
        if any(any(map(str.isdigit, row.cells[i])) for i in self.keys if i < len(row.cells)):
            return False
        columns = guess_columns(row.cells, self.finder.vocabulary)
        if len(columns) < 2 or self.finder.holds_values(row):
            return False
        if columns == self.header.columns and all(
            heading_key(row.cells[i]) == heading_key(self.header.headings[i])
            for i in columns.values()
        ):
            return True
        self.faults.append((row.line, ANOTHER_TABLE))
        return False

    def _is_unlabelled_total(self, row: Row, whole: Row) -> bool:
        """A total has only sums and counts, and leaves empty a column that all records fill."""
        cells = whole.cells
        if not any(i >= len(cells) or cells[i] == "" for i in self.full or ()):
            return False
        if len(self.rows) < 2 or any(cell != "" and figure_of(cell) is None for cell in row.cells):
            return False
        sections = (self.rows[self.section :], self.rows)
        return any(
            margins.adds_up(row.cells, above) and not self._is_numbered(row.cells, above)
            for above in sections
        )

    def _is_numbered(self, cells: list[Any], above: list[Row]) -> bool:
        """Whether a figure in a key's column is a record's number: parcel 3 is no sum of 1 and 2.

        It is a count if it equals one and, where records have bare numbers too, a sum goes with it.
        """
        filled = [i for i, cell in enumerate(cells) if cell != ""]
        for key in set(self.keys).intersection(filled):
            numbers = [row.cells[key] for row in above if row.cells[key:] and row.cells[key] != ""]
            if figure_of(cells[key]) not in (len(above), len(numbers), len(set(numbers))):
                return True
            alone = not set(filled).difference(self.keys, self.ordinals)
            if alone and any(figure_of(number) is not None for number in numbers):
                return True
        return False

    def _drop_closing_words(self) -> None:
        """Words under the table, set off by an empty line, a total or a footer, are a footer too."""
        count = len(self.rows)
        start = count
        while start > 1 and margins.is_prose(self.rows[start - 1].cells, self.keys):
            start -= 1
        if start == count or margins.is_prose(self.rows[start - 1].cells, self.keys):
            return
        width = len(self.header.headings) or len(self.rows[0].cells)
        for at in range(start, count):
            row, before = self.rows[at], self.rows[at - 1]
            breaks = sum(cell.count("\n") for cell in before.cells if isinstance(cell, str))
            sparse = all(
                len(r.cells) - r.cells.count("") <= max(width // 2, 1)
                for r in self.rows[at : at + 50]
            )
            if row.line > before.line + breaks + 1 and sparse and count - at <= 50:
                self.passed += [_passed(row, Reason.FOOTER) for row in self.rows[at:]]
                del self.rows[at:]
                return


def _passed(row: Row, reason: Reason) -> PassedRow:
    text = " ".join(cell_text(cell)[:200] for cell in row.cells if cell != "")
    return PassedRow(row.line, reason, excerpt(text, 200))

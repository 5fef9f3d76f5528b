"""From a file's rows to a table: the header, the records, and what is neither."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from formats.messages import Message, excerpt, listing, msg
from formats.sheets import Merged, Sheet
from formats.tables import margins
from formats.tables.columns import guess_columns, heading_key
from formats.tables.from_sheet import sheet_rows
from formats.tables.header import NO_HEADER, Header, HeaderFinder
from formats.tables.model import PassedRow, Reason, Row, Table, Vocabulary
from formats.tables.values import figure_of
from formats.workbooks import cell_text

#: The fault of a row that is a header with other columns.
ANOTHER_TABLE = msg("another table begins here. Give it a sheet or a file of its own.")

_OBREB = "Obręb"
_OBREB_CAPTION = re.compile(
    r"(?:^|[,;]\s*)obr[eę]b(?:\s+ewid\w*\.?)?(?:\s+nr\.?)?[\s:]+(\w[^,;]*)", re.IGNORECASE
)
_MERGES_NEAR_HEADER = 2000


def find_table(
    rows: Sequence[Row],
    vocabulary: Vocabulary,
    *,
    key_fields: Collection[str] = (),
    header_line: int | None = None,
    optional_header: bool = False,
    merged: Sequence[Merged] = (),
    ragged: bool = False,
) -> Table:
    """Tell the header and the records from titles, totals and footers.

    `rows` are those that hold anything; they are not changed. `key_fields` are the fields that
    name a record, which helps to tell one from a total. The header is the early row, or rows, in
    which `vocabulary` recognises most, unless `header_line` gives its first line (0 for none).
    With `optional_header`, a row is the header only if it names two fields. `ragged` says that
    the rows are split text, where a row longer than the header is a fault.
    """
    last = header_line or (rows[:40][-1].line if rows else 0)
    early = [m for m in merged if m.top < last + 4][-_MERGES_NEAR_HEADER:]
    finder = HeaderFinder(rows, vocabulary, early)
    header = finder.likeliest() if header_line is None else finder.at_line(header_line)
    if optional_header and header_line is None and len(header.columns) < 2:
        header = NO_HEADER
    first = header.rows[0].line if header.rows else header_line or 0
    end = header.rows[-1].line if header.rows else first
    titles = list(rows[: _index(rows, first)])
    body = _Body(
        header, titles, finder, [header.columns[f] for f in key_fields if f in header.columns]
    )
    below = rows[_index(rows, end + 1) :]
    body.read(below, _filled_down(below, merged), merged)
    faults = body.faults + (_too_long(body.rows, header) if ragged else [])
    width = max(len(header.headings), *(len(row.cells) for row in body.rows), 0)
    table = Table(
        first,
        header.headings + [""] * (width - len(header.headings)),
        [_padded(row, width) for row in body.rows],
        [],
        "",
        msg("a table"),
        sorted(faults, key=lambda fault: fault[0]),
        passed=sorted(body.passed, key=lambda row: row.line),
    )
    if end > first:
        table.decisions.append(
            msg("the header takes lines %(first)s to %(last)s.", first=first, last=end)
        )
    return _with_obreb_of_captions(table, header, vocabulary)


def table_of_sheet(sheet: Sheet, vocabulary: Vocabulary, **options: Any) -> Table:
    """`find_table` for a sheet: its merged cells are filled, and its hidden rows are told of."""
    table = find_table(sheet_rows(sheet), vocabulary, merged=sheet.merged, **options)
    if hidden := [row.line for row in table.rows if row.line - 1 in sheet.hidden_rows]:
        note = msg("lines that the sheet hides are read too: %(lines)s.", lines=listing(hidden))
        table.decisions.append(note)
    description = msg("spreadsheet, sheet “%(sheet)s”", sheet=sheet.name)
    return replace(table, sheet=sheet.name, sheets=[sheet.name], description=description)


class _Body:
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
                across and filled == 1 and margins.is_prose(cells, self.keys)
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
        return any(margins.adds_up(row.cells, above) for above in sections)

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


def _index(rows: Sequence[Row], line: int) -> int:
    return bisect_left(rows, line, key=lambda row: row.line)


def _passed(row: Row, reason: Reason) -> PassedRow:
    text = " ".join(cell_text(cell)[:200] for cell in row.cells if cell != "")
    return PassedRow(row.line, reason, excerpt(text, 200))


def _padded(row: Row, width: int) -> Row:
    short = width - len(row.cells)
    return Row(row.line, row.cells + [""] * short) if short else row


def _filled_down(rows: Sequence[Row], merged: Sequence[Merged]) -> list[Row]:
    """The rows with each merged cell's value in all of its rows."""
    filled, lines = list(rows), [row.line for row in rows]
    reached: dict[int, int] = {}
    for top, left, bottom, _ in sorted(m for m in merged if m.bottom > m.top):
        at = bisect_left(lines, top + 1)
        if top <= reached.get(left, -1) or lines[at : at + 1] != [top + 1]:
            continue
        reached[left] = bottom
        if left >= len(rows[at].cells) or (value := rows[at].cells[left]) == "":
            continue
        for i in range(at + 1, bisect_right(lines, bottom + 1)):
            if filled[i] is rows[i]:
                filled[i] = Row(lines[i], list(rows[i].cells))
            cells = filled[i].cells
            cells += [""] * (left + 1 - len(cells))
            if cells[left] == "":
                cells[left] = value
    return filled


def _too_long(rows: list[Row], header: Header) -> list[tuple[int, Message]]:
    long = [row.line for row in rows if 0 < len(header.headings) < len(row.cells)]
    cause = msg("the row has more cells than the header. Is a separator inside a text not quoted?")
    return [(line, cause) for line in long if len(long) * 2 <= len(rows)]


def _with_obreb_of_captions(table: Table, header: Header, vocabulary: Vocabulary) -> Table:
    """Add a column for the obręb where only titles or captions name it: "Obręb: 0007"."""
    field = next(iter(guess_columns([_OBREB], vocabulary)), None)
    if field is None or field in header.columns or not header.rows:
        return table
    titles = (row for row in table.passed if row.reason in (Reason.TITLE, Reason.HEADER))
    found = {row.line: m[1].strip() for row in titles if (m := _OBREB_CAPTION.search(row.text))}
    if not found:
        return table
    lines, names = list(found), ["", *found.values()]
    rows = [Row(line, [*cells, names[bisect_left(lines, line)]]) for line, cells in table.rows]
    note = msg("the obręb is taken from the captions on lines %(lines)s.", lines=listing(lines))
    return replace(
        table, headings=[*table.headings, _OBREB], rows=rows, decisions=[*table.decisions, note]
    )

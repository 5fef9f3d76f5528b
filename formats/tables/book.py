"""A workbook's tables: which sheets hold one, and which go on from the sheet before."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from formats.messages import Refusal, excerpt, located, msg
from formats.sheets import Sheet
from formats.tables.columns import guess_columns
from formats.tables.from_sheet import choose_sheets, on_sheet, sheet_rows
from formats.tables.header import HEADER_WITHIN
from formats.tables.model import (
    MAX_COLUMNS,
    MAX_ROWS,
    Row,
    SheetChoice,
    Table,
    Tables,
    Vocabulary,
)
from formats.tables.structure import find_table, table_of_sheet
from formats.tables.values import figure_of

#: Of a table as wide as its widest row, since every row is given that many cells.
MAX_CELLS = 10_000_000
_SAMPLE_ROWS = HEADER_WITHIN + 20


def check_extent(grids: Sequence[Sequence[Sequence[Any]]], name: str) -> None:
    """Refuse tables that are together too large to hold, or empty."""
    extents = []
    for grid in grids:
        widths = [width for cells in grid if (width := _width(cells))]
        extents.append((len(widths), max(widths, default=0)))
    if sum(rows for rows, _ in extents) > MAX_ROWS or any(n > MAX_COLUMNS for _, n in extents):
        cause = msg(
            "the limit is %(rows)s rows of %(columns)s columns.", rows=MAX_ROWS, columns=MAX_COLUMNS
        )
        raise Refusal(located(cause, name))
    if sum(rows * columns for rows, columns in extents) > MAX_CELLS:
        cause = msg("the table has over %(limit)s cells. Split the file.", limit=MAX_CELLS)
        raise Refusal(located(cause, name))
    if not any(rows for rows, _ in extents):
        raise Refusal(located(msg("the file is empty."), name))


def _width(cells: Sequence[Any]) -> int:
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    return width


class Book:
    """A workbook's sheets, each known by the table in its first rows."""

    def __init__(
        self, sheets: list[Sheet], name: str, vocabulary: Vocabulary, options: dict[str, Any]
    ) -> None:
        self.sheets, self.name, self.vocabulary, self.options = sheets, name, vocabulary, options
        self.names = [sheet.name for sheet in sheets]
        self.samples = {sheet.name: self._sample(sheet) for sheet in sheets}
        self.fields = {
            title: guess_columns(table.headings, vocabulary).keys()
            for title, table in self.samples.items()
        }
        visible = (self.fields[sheet.name] for sheet in sheets if not sheet.hidden)
        self.most_fields = max(map(len, visible), default=0)

    def _sample(self, sheet: Sheet) -> Table:
        last = self.options["header_line"] or 0
        rows = [Row(n, cells[:MAX_COLUMNS]) for n, cells in sheet_rows(sheet, _SAMPLE_ROWS + last)]
        table = find_table(rows, self.vocabulary, merged=sheet.merged, **self.options)
        return replace(table, sheet=sheet.name)

    def likeliest(self) -> Sheet:
        if not self.sheets:
            raise Refusal(located(msg("the file is empty."), self.name))
        if not (visible := [sheet for sheet in self.sheets if not sheet.hidden]):
            cause = msg(
                "only hidden sheets hold anything. Show the one that you mean, and save again."
            )
            raise Refusal(located(cause, self.name))
        return max(
            visible, key=lambda s: (len(self.fields[s.name]), len(self.samples[s.name].rows))
        )

    def fits(self, table: Table) -> bool:
        fields, keys = self.fields[table.sheet], self.options.get("key_fields")
        named = any(field in fields for field in keys) if keys else bool(fields)
        return named and (len(fields) > 2 or len(fields) * 2 > self.most_fields)

    def read(self, chosen: Sequence[str], fits: Callable[[Table], bool]) -> Tables:
        for title in chosen:
            if title not in self.names:
                cause = msg("there is no sheet “%(sheet)s”.", sheet=excerpt(title))
                raise Refusal(located(cause, self.name))
        continued = self._continuations()
        fitting = {title for title in self.names if fits(self.samples[continued.get(title, title)])}
        if not chosen and not any(s.name in fitting and not s.hidden for s in self.sheets):
            fitting = {self.likeliest().name}
        sheets, notes = choose_sheets(self.sheets, lambda sheet: sheet.name in fitting, chosen)
        check_extent([sheet.rows for sheet in sheets], self.name)
        tables = [self._table(sheet, continued.get(sheet.name)) for sheet in sheets]
        for table in tables:
            notes += [on_sheet(n, table.sheet) if len(tables) > 1 else n for n in table.notes]
        read = {sheet.name for sheet in sheets}
        return Tables(
            tables, [SheetChoice(s.name, s.hidden, s.name in read) for s in self.sheets], notes
        )

    def _continuations(self) -> dict[str, str]:
        """For each sheet that goes on without a header, the sheet whose header serves it."""
        found: dict[str, str] = {}
        head = None
        for sheet in self.sheets if self.options["header_line"] is None else ():
            if sheet.hidden:
                continue
            if len(self.fields[sheet.name]) > 1:
                head = self.samples[sheet.name]
            elif head and any(
                _shape(row) in map(_shape, head.rows) for row in sheet_rows(sheet, 1)
            ):
                found[sheet.name] = head.sheet
        return found

    def _table(self, sheet: Sheet, head: str | None) -> Table:
        if head is None:
            return replace(
                table_of_sheet(sheet, self.vocabulary, **self.options), sheets=self.names
            )
        table = table_of_sheet(sheet, self.vocabulary, header_line=0)
        headings = self.samples[head].headings
        width = max(len(headings), len(table.headings))
        for row in table.rows:
            row.cells.extend([""] * (width - len(row.cells)))
        table.decisions.append(
            msg("it has no header, and takes that of “%(sheet)s”.", sheet=excerpt(head))
        )
        return replace(
            table, headings=headings + table.headings[len(headings) :], sheets=self.names
        )


def _shape(row: Row) -> list[str]:
    """What each cell is like, to tell whether a row could stand among others."""

    def kind(cell: Any) -> str:
        numbered = figure_of(cell) is not None or any(map(str.isdigit, str(cell)))
        return "number" if numbered else "words" if cell != "" else ""

    return [kind(cell) for cell in row.cells[: _width(row.cells)]]

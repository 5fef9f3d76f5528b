"""Reads records, all or none."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from formats.limits import check_size
from formats.messages import BadRow, Message, Problems, Refusal, excerpt, listing, located, msg
from formats.numbers import parse_decimal, parse_degrees
from formats.points import cells
from formats.points.rows import Ungrouped, bad_number, plain_number, ungrouped_note
from formats.records.blocks import tables_of
from formats.records.headers import DECIMAL, Header, header_notes, read_header
from formats.records.model import Column, NotedRecords, Record, Shape, expected, required
from formats.records.rows import Part, has_figures, sheet_part, text_part, texts_of
from formats.records.short_rows import ShortRow, confusable, doubts
from formats.sheets import Sheet
from formats.tables import (
    Reason,
    Row,
    Table,
    choose_sheets,
    heading_key,
    identifier_text,
    on_sheet,
    split_unit,
)
from formats.units import factor_to, scaled, stray_units, unit_in_title
from formats.workbooks import cell_text, is_date, is_workbook, number_as_date, read_sheets

MAX_BYTES = 5_000_000
_SAMPLE_ROWS = 60


def read_records(
    data: bytes,
    name: str,
    shapes: Sequence[Shape],
    limit: int,
    fault: Callable[[Record], Message | None] = lambda record: None,
) -> NotedRecords:
    """All records or a `Refusal`. Shapes differ in width; `fault` adds the caller's own checks."""
    check_size(data, name, MAX_BYTES)
    reader = _Reader(name, shapes, limit, fault)
    if is_workbook(data):
        sheets, notes = choose_sheets(read_sheets(data, name), lambda sheet: _fits(sheet, shapes))
        for note in notes:
            reader.note(note)
        for sheet in sheets:
            reader.read(sheet_part(sheet), sheet.name if len(sheets) > 1 else "")
    else:
        reader.read(text_part(data, name, min(map(required, shapes))), "")
    reader.doubt_short_rows()
    reader.problems.refuse_if_any()
    if not reader.found.rows:
        raise Refusal(located(expected(shapes), name), *reader.found.notes)
    return reader.found


def _fits(sheet: Sheet, shapes: Sequence[Shape]) -> bool:
    """Whether the sheet has figures, and no header of another kind of table above them."""
    part = sheet_part(sheet)
    table = next(tables_of(part, part.rows[:_SAMPLE_ROWS], shapes))
    if table.headings:
        return bool(table.rows)
    rows = [[text for text in texts_of(row.cells) if text] for row in table.rows]
    if any(len(row) > 1 and not any(map(str.isdigit, "".join(row))) for row in rows[:1]):
        return False
    narrowest = min(map(required, shapes))
    return has_figures(sheet) and any(len(row) >= narrowest for row in rows)


class _Reader:
    """Gathers the records of a file's parts, and accounts for every row that is not one."""

    def __init__(
        self,
        name: str,
        shapes: Sequence[Shape],
        limit: int,
        fault: Callable[[Record], Message | None],
    ) -> None:
        self.name, self.shapes, self.limit, self.fault = name, shapes, limit, fault
        self.problems = Problems(name)
        self.found = NotedRecords([], [])
        self.found.notes = []
        self.sheet = ""
        self.header: Header | None = None
        self.headings: list[str] = []
        self.ungrouped: list[str] = []
        #: The rows that would be of a wider shape, had they one cell more.
        self.short: list[ShortRow] = []

    def read(self, part: Part, sheet: str) -> None:
        """`sheet` is the part's name, if messages must give it."""
        self.sheet = sheet
        rows = [row for row in part.rows if not self._is_remark(row)]
        for number, table in enumerate(tables_of(part, rows, self.shapes)):
            try:
                self._take_header(table, new_page=number > 0)
            except BadRow as error:
                self._report(table.header_line, error.cause)
                continue
            self._tell_of_margins(table)
            self._read_rows(table.rows, spaced=part.spaced)
        hidden = part.sheet.hidden_rows if part.sheet else ()
        if lines := [row.line for row in rows if row.line - 1 in hidden]:
            self.note(
                msg("lines that the sheet hides are read too: %(lines)s.", lines=listing(lines))
            )
        self.found.skipped.sort()

    def doubt_short_rows(self) -> None:
        """Report the rows whose last cell may as well be a point as a figure."""
        for row, sure in doubts(self.short, self.found.rows):
            self.sheet = row.sheet
            if sure:
                self._report(row.line, row.fault)
            else:
                self.note(row.note)

    def note(self, cause: Message) -> None:
        if (note := located(self._placed(cause), self.name)) not in self.found.notes:
            self.found.notes.append(note)

    def _report(self, line: int, cause: Message) -> None:
        self.problems.add(line, self._placed(cause))

    def _placed(self, cause: Message) -> Message:
        return on_sheet(cause, self.sheet) if self.sheet else cause

    def _is_remark(self, row: Row) -> bool:
        text = " ".join(texts_of(row.cells))
        if not any(c.isalnum() or c == "°" for c in text) or text.startswith("sep="):
            return True
        if cells.is_comment(text) and DECIMAL.search(text):
            self.found.skipped.append((row.line, excerpt(text)))
        return cells.is_comment(text)

    def _take_header(self, table: Table, *, new_page: bool) -> None:
        """A sheet without a header goes on under the last. So does a page that drops its units."""
        headings = [*table.headings]
        while headings and not headings[-1]:
            headings.pop()
        if new_page and headings == [split_unit(text)[0] for text in self.headings]:
            return
        if headings:
            self.header, self.headings = read_header(headings, self.shapes), headings
        if self.header is None:
            forms = (" ".join(column.name for column in shape) for shape in self.shapes)
            self.note(msg("the columns are read so: %(columns)s.", columns=" / ".join(forms)))
        for note in header_notes(self.headings, self.header) if self.header else ():
            self.note(note)

    def _tell_of_margins(self, table: Table) -> None:
        quoted = (Reason.TITLE, Reason.FOOTER)
        for line, reason, text in table.passed:
            if line < table.header_line and not _is_title(text.split(), self.shapes):
                self._report(line, msg("a row with figures stands above the header."))
            elif reason in quoted and (cause := self._unit_ignored(text)):
                self._report(line, cause)
            elif reason in quoted:
                self.found.skipped.append((line, excerpt(text)))
        for note in replace(
            table, passed=[r for r in table.passed if r.reason not in quoted]
        ).notes:
            self.note(note)
        for line, cause in table.faults:
            self._report(line, cause)

    def _unit_ignored(self, title: str) -> Message | None:
        """The fault of a title that names a unit, where the headings name none."""
        return None if any(split_unit(text)[1] for text in self.headings) else unit_in_title(title)

    def _fault_of_title(self, texts: list[str]) -> Message | None:
        if len(self.shapes) > 1 and heading_key(texts[0]) == "lp":
            return expected(self.shapes)  # Numbered lengths would pass for angles.
        return self._unit_ignored(" ".join(texts))

    def _read_rows(self, rows: list[Row], *, spaced: bool) -> None:
        margin = 0 if self.header else min((_margin(row) for row in rows), default=0)
        units = {column.units[0] for shape in self.shapes for column in shape if column.units}
        usual = [*units] if len(units) == 1 else []  # Of several, one may be the wrong column's.
        before = len(self.found.rows)
        for line, row in rows:
            texts = texts_of(row[margin:])
            title = len(self.found.rows) == before and _is_title(texts, self.shapes)
            if cause := stray_units(texts, usual, headings=title):
                self._report(line, cause)
            elif title and (fault := self._fault_of_title(texts)):
                self._report(line, fault)
            elif title:
                self.found.skipped.append((line, excerpt(" ".join(texts))))
            elif not spaced and (lost := _lost_figure(texts, self.header)):
                self._report(line, msg("%(column)s is missing.", column=lost.name))
            else:
                self._add(line, row[margin : margin + len(texts)], spaced=spaced)

    def _add(self, line: int, row: list[Any], *, spaced: bool) -> None:
        try:
            record = _record(line, row, self.shapes, self.header)
        except BadRow as error:
            self._report(line, error.cause)
            return
        if wrong := self.fault(record):
            self._report(line, wrong)
        headed = self.header.shape if self.header else None
        if shapes := confusable(record, row, self.shapes, headed):
            self.short.append(ShortRow(self.sheet, line, cell_text(row[-1]), spaced, *shapes))
        self.ungrouped += [point for point in record.points if isinstance(point, Ungrouped)]
        if self.ungrouped:
            self.note(ungrouped_note(self.ungrouped[0]))
        self.found.rows.append(record)
        if len(self.found.rows) > self.limit:
            cause = msg("the file holds over %(limit)s rows, which is the limit.", limit=self.limit)
            raise Refusal(located(cause, self.name, line))


def _lost_figure(row: list[str], header: Header | None) -> Column | None:
    """The last column, if only it is empty: three points with no angle would pass for a length."""
    if header and len(row) == header.positions[-1] == len(header.shape) - 1 and row[-1].isdigit():
        return None if header.shape[-1].optional else header.shape[-1]
    return None


def _margin(row: Row) -> int:
    return next((i for i, cell in enumerate(row.cells) if cell != ""), 0)


def _is_title(row: list[str], shapes: Sequence[Shape]) -> bool:
    """A damaged record must not pass for one, so it needs a word first and no figure's looks."""
    text = " ".join(row)
    if DECIMAL.search(text) or not cells.is_prose(text):
        return False
    fits = any(required(shape) <= len(row) <= len(shape) for shape in shapes)
    return not (fits and any(c.isdigit() for c in row[-1]))


def _record(line: int, row: list[Any], shapes: Sequence[Shape], header: Header | None) -> Record:
    if header and header.positions[required(header.shape) - 1] < len(row) <= header.width:
        padded = row + [""] * header.width
        row, shapes = [padded[i] for i in header.positions], [header.shape]
        row = row[: len(texts_of(row))]
    elif header and len(shapes) == 1 and header.positions != list(range(header.width)):
        raise BadRow(msg("the row does not match the header."))
    elif header:
        shapes = [shape for shape in shapes if shape is not header.shape] or [
            header.shape[: header.width]
        ]
    if len(shapes) > 1 and len(row) == 4 and row[2] == "":
        row = [*row[:2], row[3]]  # A length in a sheet that also has a column for a third point.
    shape = next((s for s in shapes if required(s) <= len(row) <= len(s)), None)
    if shape is None:
        raise BadRow(msg("the row does not match the header.") if header else expected(shapes))
    pairs = list(zip(shape, row, strict=False))
    points = tuple(_point(cell, shape) for column, cell in pairs if column.span is None)
    factors = header.factors if header else {}
    figures = tuple(
        _figure(cell_text(cell), column, factors) for column, cell in pairs if column.span
    )
    if header and header.sexagesimal and header.shape is shape:
        angle = cell_text(pairs[-1][1])
        if (parse_decimal(angle) or 0) % 1:
            raise BadRow(
                msg(
                    "“%(text)s” may be decimal degrees, or degrees and minutes. "
                    "Write it as 90°30′00″, or head the column [°].",
                    text=excerpt(angle),
                )
            )
    if len(set(points)) < len(points):
        raise BadRow(msg("the same point stands twice in the row."))
    return Record(line, points, figures)


def _point(cell: Any, shape: Shape) -> str:
    if is_date(cell):
        raise BadRow(number_as_date(cell_text(cell)))
    if not (number := identifier_text(cell)):
        raise BadRow(expected([shape]))
    if fault := bad_number(number):
        raise BadRow(fault)
    return plain_number(cell if isinstance(cell, cells.Quoted) else number)


def _figure(cell: str, column: Column, factors: Mapping[str, float]) -> float:
    assert column.span
    value, factor = parse_decimal(cell), factors.get(column.name, 1.0)
    if value is None and column.units[:1] == ("g",):
        value, factor = parse_degrees(cell), factor_to("g", "[deg]")
    if value is None:
        raise BadRow(
            msg(
                "%(column)s is “%(text)s”, which is not a number.",
                column=column.name,
                text=excerpt(cell),
            )
        )
    value, (least, greatest) = scaled(value, factor), column.span
    if not least <= value <= greatest:
        raise BadRow(
            msg(
                "%(column)s is %(value)s, outside the range from %(least)s to %(greatest)s %(unit)s.",
                column=column.name,
                value=excerpt(cell) if factor == 1 else value,
                least=least,
                greatest=greatest,
                unit=column.units[0],
            )
        )
    return value

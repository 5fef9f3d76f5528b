"""Point lists in spreadsheets."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, takewhile

import numpy as np

from formats.messages import BadRow, Message, Refusal, excerpt, listing, located, msg
from formats.numbers import parse_decimal
from formats.points import cells
from formats.points.collector import Collector, no_points, too_many
from formats.points.headings import vocabulary
from formats.points.heights import UnnamedColumn
from formats.points.layout import Layout, detect_layout, names_coordinates
from formats.points.model import Fault, PointList, ReadOptions
from formats.points.rows import Point, parse_row
from formats.sheets import CellError, Sheet
from formats.spreadsheet.grid import address
from formats.tables import (
    Reason,
    Row,
    Table,
    choose_sheets,
    identifier_text,
    on_sheet,
    sheet_rows,
    table_of_sheet,
)
from formats.workbooks import cell_text, is_date, number_as_date, read_sheets

_SAMPLE_ROWS = 50


def read_sheet_points(data: bytes, name: str, options: ReadOptions) -> PointList:
    """The points of the chosen sheets, or else of every visible sheet that holds points."""
    book = read_sheets(data, name)
    sheets, notes = _sheets_to_read(book, name, options)
    lists: list[PointList] = []
    above: Table | None = None
    for sheet in sheets:
        table = _table(sheet, options, above)
        above = table if table.header_line else above
        sheet.rows.clear()  # Each row is let go as it becomes a point.
        collector = Collector(name, options, sheet.name if len(sheets) > 1 else "")
        try:
            lists.append(_read_table(table, collector))
        except Refusal as refusal:
            if not options.list_faults or len(book) == 1:
                raise
            lists.append(_refused(name, refusal))  # The user can still choose other sheets.
    points = lists[0] if len(lists) == 1 else _joined(lists, sheets, options)
    points.notes[:0] = [located(note, name) for note in notes]
    points.sheets = {sheet.name: any(sheet is read for read in sheets) for sheet in book}
    return points


def _refused(name: str, refusal: Refusal) -> PointList:
    faults = [Fault("", 0, said.values["cause"]) for said in refusal.messages]
    x, y, h = np.empty((3, 0))
    return PointList(name, [], x, y, h, np.empty(0, np.int64), [], faults=faults)


def _sheets_to_read(
    book: list[Sheet], name: str, options: ReadOptions
) -> tuple[list[Sheet], list[Message]]:
    for title in set(options.sheets) - {sheet.name for sheet in book}:
        raise Refusal(located(msg("there is no sheet “%(sheet)s”.", sheet=excerpt(title)), name))
    ranks = {sheet.name: _likeness(sheet, options) for sheet in book if not sheet.hidden}
    best = max(ranks.values(), default=0)
    fitting = [title for title, rank in ranks.items() if rank == best][: None if best else 1]
    sheets, notes = choose_sheets(book, lambda sheet: sheet.name in fitting, options.sheets)
    if not sheets:
        raise Refusal(*no_points(name).messages, *(located(note, name) for note in notes))
    return sheets, notes


def _likeness(sheet: Sheet, options: ReadOptions) -> int:
    """2 if the sheet surely holds points, 1 if its figures could be small coordinates, else 0."""
    rows = [_texts(row) for row in sheet_rows(sheet, 2 * _SAMPLE_ROWS)]
    named = any(names_coordinates(row, angular=options.angular) for row in rows)
    if options.angular:
        rows = [[cells.degrees_cell(cell) for cell in row] for row in rows]
    rows = [row for row in rows if cells.has_coordinates(row)]
    large = any(sum(abs(parse_decimal(cell) or 0) > 100_000 for cell in row) > 1 for row in rows)
    return 2 if large or (named and rows) else int(named or bool(rows))


def _table(sheet: Sheet, options: ReadOptions, above: Table | None) -> Table:
    """A sheet without a header goes on with that of the sheet `above`, if it is as wide."""
    words = vocabulary(angular=options.angular)
    table = table_of_sheet(
        sheet, words, key_fields=["number"], header_line=options.header_line, optional_header=True
    )
    if options.header_line or names_coordinates(table.headings, angular=options.angular):
        return table
    if table.header_line:
        table = table_of_sheet(sheet, words, header_line=0)
    if above and len(above.headings) == len(table.headings):
        note = msg("it has no header, and takes that of “%(sheet)s”.", sheet=excerpt(above.sheet))
        return replace(table, headings=above.headings, decisions=[*table.decisions, note])
    return table


def _read_table(table: Table, collector: Collector) -> PointList:
    """Uses up the table's rows."""
    options = collector.options
    _tell_of_margins(table, collector)
    rows = table.rows
    titles = [*takewhile(lambda row: _is_title(_texts(row)), rows)]
    for row in titles:
        collector.add_title(row.line, " ".join(_texts(row)).strip(), _texts(row))
    del rows[: len(titles)]
    texts_of = _degree_texts if options.angular else _texts
    first = [texts_of(row) for row in rows[:_SAMPLE_ROWS]]
    sample = [texts for texts in first if cells.has_coordinates(texts)] or first
    header = table.headings if any(table.headings) else []
    try:
        layout = detect_layout(header, sample, angular=options.angular) if sample else Layout()
    except BadRow as error:
        raise collector.refusal(error.cause, table.header_line or None) from None
    layout = _with_heights_judged(layout.read_with(options), map(texts_of, rows), collector)
    rows.reverse()
    while rows:
        texts = texts_of(row := rows.pop())
        if _is_comment(texts):
            collector.add_title(row.line, " ".join(texts))
        else:
            collector.add_row(row.line, " ".join(texts), _point(row, texts, layout))
    return collector.finish(layout, [table.description])


def _tell_of_margins(table: Table, collector: Collector) -> None:
    """Titles and footers are quoted, as in a text file. A point above the header is a fault."""
    quoted = (Reason.TITLE, Reason.FOOTER)
    for line, reason, text in table.passed:
        above = line < table.header_line and collector.options.header_line is None
        if above and not cells.is_prose(text) and cells.holds_point(text):
            collector.add_fault(line, msg("a point stands above the header."))
        elif reason in quoted:
            collector.add_title(line, text)
    for note in replace(table, passed=[r for r in table.passed if r.reason not in quoted]).notes:
        collector.note(note)
    for line, cause in table.faults:  # Another table: what follows would be read by this header.
        raise collector.refusal(cause, line)


def _with_heights_judged(layout: Layout, rows: Iterable[list[str]], collector: Collector) -> Layout:
    column = UnnamedColumn(layout)
    for texts in rows if column.column is not None else ():
        column.see(texts)
    for note in column.notes():
        collector.note(note)
    return replace(layout, h=None) if column.holds_codes else layout


def _point(row: Row, texts: list[str], layout: Layout) -> Point | Message:
    for column in (layout.number, layout.x, layout.y, layout.h):
        if column is not None and column < len(texts) and type(row.cells[column]) is CellError:
            cell = address(row.line - 1, column)
            return msg("the cell %(cell)s holds a formula's error.", cell=cell)
    if layout.number < len(texts):
        number = row.cells[layout.number % len(texts)]
        if is_date(number):
            return number_as_date(cell_text(number))
        try:
            texts[layout.number] = identifier_text(number)
        except BadRow as error:
            return error.cause
    return parse_row(texts, layout, heights=True)


def _texts(row: Row) -> list[str]:
    return cells.trimmed([cell_text(value) for value in row.cells])


def _degree_texts(row: Row) -> list[str]:
    return [cells.degrees_cell(text) for text in _texts(row)]


def _is_comment(row: list[str]) -> bool:
    return "".join(row).startswith(("#", "//")) and not cells.is_error("".join(row))


def _is_title(row: list[str]) -> bool:
    return _is_comment(row) or cells.is_prose(" ".join(row))


def _joined(lists: list[PointList], sheets: list[Sheet], options: ReadOptions) -> PointList:
    name, titles = lists[0].name, [sheet.name for sheet in sheets]
    if sum(map(len, lists)) > options.max_points:
        raise too_many(name, options.max_points)
    refuse_versions(lists, titles, options)
    x, y, h, lines = (
        np.concatenate([getattr(part, field) for part in lists])
        for field in ("x", "y", "h", "lines")
    )
    return PointList(
        name,
        [number for part in lists for number in part.numbers],
        x,
        y,
        h,
        lines,
        [rest for part in lists for rest in part.rest],
        [
            on_sheet(said, title)
            for part, title in zip(lists, titles, strict=True)
            for said in part.description[1:]
        ],
        [note for part in lists for note in part.notes],
        faults=[fault for part in lists for fault in part.faults],
        sheet_starts=[*zip(accumulate(map(len, lists), initial=0), titles, strict=False)],
    )


def refuse_versions(lists: list[PointList], titles: list[str], options: ReadOptions) -> None:
    """Sheets with mostly the same numbers are one list in two systems or versions, not its parts."""
    seen: set[str] = set()
    for part in lists:
        repeated = len(seen.intersection(part.numbers))
        if repeated * 2 > len(part) and not (options.sheets or options.list_faults):
            cause = msg(
                "several sheets hold points (%(sheets)s) with the same numbers. "
                "Save the one you mean as a file of its own, or hide the others.",
                sheets=listing(titles),
            )
            raise Refusal(located(cause, part.name))
        seen.update(part.numbers)

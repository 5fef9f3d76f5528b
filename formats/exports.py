"""Tables out to XLSX and CSV. Users' text stays text: it never becomes a formula or a link."""

import csv
import datetime
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import xlsxwriter

Rows = Iterable[Sequence[object]]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
#: Excel shows no earlier date, and programs disagree about the two months before this one.
_FIRST_MONTH = (1900, 3)


class FormSheet(NamedTuple):
    name: str
    titles: Sequence[str]
    header: Sequence[str]
    #: In characters.
    widths: Sequence[float]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]


def to_xlsx(
    header: Sequence[str],
    rows: Rows,
    choices: Mapping[int, list[str]] | None = None,
    more: Iterable[tuple[str, Sequence[str], Rows]] = (),
) -> bytes:
    """`choices` gives columns a drop-down list. `more` are further sheets: name, header, rows."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True}) as book:
        _add_sheet(book, None, header, rows, choices)
        for sheet in more:
            _add_sheet(book, *sheet)
    return buffer.getvalue()


def _add_sheet(
    book: xlsxwriter.Workbook,
    name: str | None,
    header: Sequence[str],
    rows: Rows,
    choices: Mapping[int, list[str]] | None = None,
) -> None:
    sheet = book.add_worksheet(name)
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
    bold = book.add_format({"bold": True})
    widths = [len(heading) for heading in header]
    for column, heading in enumerate(header):
        sheet.write_string(0, column, heading, bold)
    count = 0
    for count, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if _is_blank(value):
                continue
            if isinstance(value, datetime.date) and (value.year, value.month) < _FIRST_MONTH:
                sheet.write_string(count, column, _csv_cell(value))
            elif isinstance(value, datetime.datetime):
                value = value.replace(tzinfo=None, microsecond=0)
                sheet.write_datetime(count, column, value, moment)
            elif isinstance(value, datetime.date):
                sheet.write_datetime(count, column, value, day)
            elif isinstance(value, int | float | Decimal):
                sheet.write_number(count, column, value)
            else:
                sheet.write_string(count, column, str(value))
            widths[column] = max(widths[column], len(str(value)))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 3, 60))
    for column, source in (choices or {}).items():
        sheet.data_validation(
            1, column, max(count, 1), column, {"validate": "list", "source": source}
        )
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, count, len(header) - 1)


def form_to_xlsx(sheets: Sequence[FormSheet]) -> bytes:
    """Official lists, laid out to be read and printed."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        cell = book.add_format({"border": 1, "text_wrap": True, "valign": "top"})
        head = book.add_format(
            {"border": 1, "text_wrap": True, "bold": True, "align": "center", "valign": "vcenter"}
        )
        for form in sheets:
            sheet, top = book.add_worksheet(form.name), len(form.titles) + 1
            sheet.set_landscape()
            sheet.set_paper(9)  # A4
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(top)
            for column, width in enumerate(form.widths):
                sheet.set_column(column, column, width)
            lines = [
                *(([title], bold) for title in form.titles),
                ([], None),
                (form.header, head),
                *((row, cell) for row in form.rows),
                *(([note], None) for note in ["", *form.notes]),
            ]
            for line, (texts, style) in enumerate(lines):
                for column, text in enumerate(texts):
                    sheet.write_string(line, column, text, style)
    return buffer.getvalue()


def to_csv(header: Sequence[str], rows: Rows) -> bytes:
    """As Polish Excel opens it: UTF-8 with a mark, semicolons, decimal commas."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=";")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def _is_blank(value: object) -> bool:
    return value is None or value == "" or (isinstance(value, float) and not math.isfinite(value))


def _csv_cell(value: object) -> str:
    if _is_blank(value):
        return ""
    if isinstance(value, datetime.datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, int | float | Decimal):
        return str(value).replace(".", ",")
    text = str(value)
    return "'" + text if text.startswith(_FORMULA_STARTS) else text

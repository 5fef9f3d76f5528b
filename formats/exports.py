"""Tables out to XLSX and CSV. Users' text stays text: it never becomes a formula or a link."""

import csv
import datetime
import io
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import xlsxwriter

Rows = Iterable[Sequence[object]]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_xlsx(
    header: Sequence[str], rows: Rows, choices: Mapping[int, list[str]] | None = None
) -> bytes:
    """`choices` gives columns a drop-down list."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        bold = book.add_format({"bold": True})
        widths = [len(heading) for heading in header]
        for column, heading in enumerate(header):
            sheet.write_string(0, column, heading, bold)
        count = 0
        for count, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                if value is None or value == "":
                    continue
                if isinstance(value, datetime.datetime):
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
    return buffer.getvalue()


def to_csv(header: Sequence[str], rows: Rows) -> bytes:
    """As Polish Excel opens it: UTF-8 with a mark, semicolons, decimal commas."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=";")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def _csv_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, int | float | Decimal):
        return str(value).replace(".", ",")
    text = str(value)
    return "'" + text if text.startswith(_FORMULA_STARTS) else text

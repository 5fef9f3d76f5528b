"""Workbooks of several sheets, for the tests of imports."""

import io

import xlsxwriter


def workbook(sheets, hidden=()):
    """An XLSX file from `{name: rows}`."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
            if name in hidden:
                sheet.hide()
            else:
                sheet.activate()
    return buffer.getvalue()

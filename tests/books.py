"""Made-up workbooks, as untidy as a test needs them."""

import io

import xlsxwriter


def workbook(sheets, *, hidden=(), merged=None):
    """`sheets` maps names to rows; `merged` maps names to ranges such as "A1:B1"."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(
        output, {"in_memory": True, "default_date_format": "dd.mm.yyyy"}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in (merged or {}).get(name, ()):
                sheet.merge_range(cells, "")
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    if value != "":
                        sheet.write(line, column, value)
            if name in hidden:
                sheet.hide()
            else:
                sheet.activate()
    return output.getvalue()

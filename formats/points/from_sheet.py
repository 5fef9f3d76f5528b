"""Point lists in spreadsheets."""

from formats.messages import msg
from formats.points import cells
from formats.points.collector import Collector
from formats.points.layout import Layout, detect_layout, names_coordinates
from formats.points.model import PointList, ReadOptions
from formats.points.rows import Point, parse_row
from formats.workbooks import Sheet, cell_text, is_date, number_as_date, only_sheet, read_workbook

_SAMPLE_ROWS = 50


def read_sheet_points(data: bytes, name: str, options: ReadOptions) -> PointList:
    sheet = _sheet_with_points(read_workbook(data, name), name)
    collector = Collector(name, options)
    rows = [_texts(values) for values in sheet.rows]
    start = 0
    header: list[str] = []
    while start < len(rows) and (_is_comment(rows[start]) or cells.is_prose(" ".join(rows[start]))):
        collector.add_title(start + 1, " ".join(rows[start]))
        if names_coordinates(rows[start], angular=options.angular):
            header = rows[start]
            collector.mark_header(" ".join(header))
        start += 1
    sample = [row for row in rows[start : start + _SAMPLE_ROWS] if cells.has_coordinates(row)]
    layout = detect_layout(header, sample, angular=options.angular) if sample else Layout()
    for index in range(start, len(rows)):
        text = " ".join(rows[index])
        if _is_comment(rows[index]):
            collector.add_title(index + 1, text)
            continue
        row = parse_row(rows[index], layout, heights=not options.ignore_heights)
        if isinstance(row, Point) and is_date(sheet.rows[index][layout.number]):
            row = number_as_date(row.number)
        collector.add_row(index + 1, text, row)
    return collector.finish(layout, [msg("spreadsheet, sheet “%(sheet)s”", sheet=sheet.name)])


def _texts(values: list[object]) -> list[str]:
    return cells.trimmed([cell_text(value) for value in values])


def _is_comment(row: list[str]) -> bool:
    return "".join(row).startswith(("#", "//"))


def _sheet_with_points(sheets: list[Sheet], name: str) -> Sheet:
    filled = [s for s in sheets if any(cells.has_coordinates(_texts(row)) for row in s.rows)]
    return only_sheet(filled or sheets[:1], name)

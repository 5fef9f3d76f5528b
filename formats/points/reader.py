"""Reads a point list, whole or not at all."""

from formats.limits import check_size
from formats.points.from_sheet import read_sheet_points
from formats.points.from_text import read_text_points
from formats.points.model import MAX_BYTES, PointList, ReadOptions
from formats.workbooks import is_workbook


def read_points(data: bytes, name: str, options: ReadOptions | None = None) -> PointList:
    """Read text or a spreadsheet. Raises `Refusal` naming each line that is wrong."""
    check_size(data, name, MAX_BYTES)
    read = read_sheet_points if is_workbook(data) else read_text_points
    return read(data, name, options or ReadOptions())

"""Point lists: `nr X Y [H] [rest]`, as surveyors' programs and spreadsheets save them."""

from formats.points.model import MAX_BYTES, MAX_POINTS, PointList, ReadOptions
from formats.points.reader import read_points
from formats.points.writer import write_points

__all__ = ["MAX_BYTES", "MAX_POINTS", "PointList", "ReadOptions", "read_points", "write_points"]

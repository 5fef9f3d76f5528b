"""A sheet to print: the map at a true scale, with its frame, grid, legend and title block."""

from maps.drawing.sheet.assembly import Listed, print_sheet
from maps.drawing.sheet.layout import PAPERS, Layout
from maps.drawing.sheet.title_block import Caption

__all__ = ["PAPERS", "Caption", "Layout", "Listed", "print_sheet"]

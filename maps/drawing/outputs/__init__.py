"""A picture as a file: `png`, `pdf` and `dxf`. SVG, which screens use too, is `maps.drawing.svg`."""

from maps.drawing.outputs.png import to_png

__all__ = ["to_png"]

"""A picture as a file. SVG, which the screen uses too, is in `maps.drawing.svg`."""

from maps.drawing.outputs.png import to_png

__all__ = ["to_png"]

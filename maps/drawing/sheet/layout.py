"""Where each part of a sheet goes. Boxes here are in millimetres from the bottom left corner."""

from dataclasses import dataclass

from maps.drawing.objects import Box
from maps.drawing.picture import Pen

#: The shorter and the longer side.
PAPERS = {"A4": (210, 297), "A3": (297, 420), "A2": (420, 594), "A1": (594, 841)}

INK, GREY = "#000000", "#555555"
THICK, THIN = Pen(INK, 0.5), Pen(INK, 0.18)
#: What printers cannot reach.
MARGIN = 10
#: Around the map, for the grid's coordinates.
BAND = 5
#: Between a rule and the text beside it.
PADDING = 3
TITLE_HEIGHT = 66


@dataclass(frozen=True)
class Layout:
    """The legend and the title block stand right of the map in landscape, and below it otherwise."""

    paper: str
    landscape: bool

    @property
    def size(self) -> complex:
        short, long = PAPERS[self.paper]
        return complex(long, short) if self.landscape else complex(short, long)

    @property
    def border(self) -> Box:
        return Box(0, 0, self.size.real, self.size.imag).grown(-MARGIN)

    @property
    def title_block(self) -> Box:
        border = self.border
        width = {"A4": 72, "A3": 80}.get(self.paper, 95)
        return border._replace(west=border.east - width, north=border.south + TITLE_HEIGHT)

    @property
    def legend(self) -> Box:
        border, title = self.border, self.title_block
        if self.landscape:
            return border._replace(west=title.west, south=title.north)
        return border._replace(east=title.west, north=title.north)

    @property
    def map(self) -> Box:
        border, title = self.border, self.title_block
        if self.landscape:
            return border._replace(east=title.west).grown(-BAND)
        return border._replace(south=title.north).grown(-BAND)

    def ground(self, centre: complex, scale: float) -> Box:
        """What the map's frame holds around that place, in metres."""
        half = complex(self.map.width, self.map.height) * scale / 2000
        low, high = centre - half, centre + half
        return Box(low.real, low.imag, high.real, high.imag)

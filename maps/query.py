"""What the map's script says in an address: the scenes, the layers and the part of the ground."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from formats.gml.systems import EPSG
from maps.drawing.layers import LAYERS
from maps.drawing.objects import Box

#: No coordinate of any Polish system comes near it, in metres.
_FAR = 1e9
EVERYWHERE = Box(-_FAR, -_FAR, _FAR, _FAR)


@dataclass(frozen=True)
class MapQuery:
    """Reads a query string. A value that makes no sense counts as absent."""

    values: Mapping[str, str]

    def text(self, name: str) -> str:
        return "".join(filter(str.isprintable, self.values.get(name, "")[:300])).strip()

    def whole(self, name: str, limit: int = 10**9) -> int | None:
        figures = self.figures(name, 1)
        return int(figures[0]) if figures and abs(figures[0]) <= limit else None

    def figures(self, name: str, count: int) -> list[float] | None:
        try:
            found = [float(word) for word in self.text(name).split(",")]
        except ValueError:
            return None
        sane = all(math.isfinite(figure) and abs(figure) <= _FAR for figure in found)
        return found if sane and len(found) == count else None

    @property
    def scenes(self) -> list[str]:
        return [name for name in self.text("scenes").split(",") if name]

    @property
    def layers(self) -> list[str] | None:
        """None for all of them."""
        if "layers" not in self.values:
            return None
        return [key for key in self.text("layers").split(",") if key in LAYERS]

    @property
    def system(self) -> str:
        """ "" for data whose system is not known."""
        return system if (system := self.text("system")) in EPSG else ""

    @property
    def box(self) -> Box:
        """Given as west, south, east, north."""
        figures = self.figures("box", 4)
        return Box(*figures) if figures else EVERYWHERE

    @property
    def at(self) -> complex | None:
        """Given as surveyors do: X, which is north, then Y."""
        figures = self.figures("at", 2)
        return complex(figures[1], figures[0]) if figures else None

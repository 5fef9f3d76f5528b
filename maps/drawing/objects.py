"""What the renderer takes.

A place is a complex number, east + north·j, in metres. Shapely's geometries have x east and y north.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from shapely import Geometry


class Box(NamedTuple):
    """A rectangle of ground, in the order of Shapely's `bounds`."""

    west: float
    south: float
    east: float
    north: float

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    def grown(self, margin: float) -> "Box":
        return Box(self.west - margin, self.south - margin, self.east + margin, self.north + margin)

    def meets(self, other: "Box") -> bool:
        """Whether the two overlap or touch."""
        across = self.west <= other.east and other.west <= self.east
        return across and self.south <= other.north and other.south <= self.north


class Label(NamedTuple):
    """Where a file places one of an object's labels."""

    at: complex
    #: Which point of the text sits there, as on a number pad: 1 is bottom left, 5 the middle.
    justification: int = 5
    #: The baseline's direction in radians, anticlockwise from east.
    angle: float = 0.0
    #: The far end of its leader.
    leader: complex | None = None
    size: float = 1.0
    #: "" to have it built from the object's attributes.
    text: str = ""


class Presentation(NamedTuple):
    """How a file wants an object shown: its PrezentacjaGraficzna, or several of them together."""

    #: Turns the symbol: radians, clockwise from north.
    angle: float = 0.0
    size: float = 1.0
    labels: tuple[Label, ...] = ()


@dataclass(slots=True)
class MapObject:
    """The current version of an object, in the terms of the 2021 model whatever its file's."""

    id: int
    #: The class whose symbol it takes, such as `OT_Komunikacja`; its own name if none corresponds.
    type: str
    #: The code of its kind within the class, such as `j`; "" if the class has no kinds.
    kind: str
    geometry: Geometry
    #: Simple attributes by their 2021 names, such as `srednica`. Repeated ones are joined by commas.
    #: A `GES_Rzedna` has, as `rodzajSieci`, the network of the object that names it.
    values: dict[str, str] = field(default_factory=dict)
    presentation: Presentation | None = None
    #: `poliliniaKierunkowa`'s vertices, and each `poczatekGorySkarpy` and `koniecGorySkarpy`.
    guides: dict[str, list[complex]] = field(default_factory=dict)

"""The objects of a made-up map, and the site that collects them.

A place is a complex number, east + north·j, in metres.
"""

import cmath
import itertools
import math
import random
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import shapely
from shapely import Geometry

#: The three states of the data: as the county issued it, and as each round delivers it.
ISSUED, FIRST, SECOND = 0, 1, 2


class Caption(NamedTuple):
    """Where one of an object's labels stands."""

    at: complex
    #: The baseline's direction. The text is turned so that it does not stand on its head.
    along: complex = 1
    justification: int = 5
    leader: complex | None = None

    @property
    def angle(self) -> float:
        return cmath.phase(self.along if self.along.real >= 0 else -self.along) % math.tau


@dataclass(eq=False)
class Thing:
    """One version of an object of the 2021 model."""

    number: int
    type: str
    #: By attribute: a text, a number, a geometry, a linked Thing, a group's dict, or a list of these.
    values: dict[str, Any]
    captions: list[Caption] = field(default_factory=list)
    #: The direction of a point symbol's x axis.
    turned: complex | None = None
    #: The state in which this version first appears, and that in which the object is removed.
    since: int = ISSUED
    removed: int | None = None
    before: "Thing | None" = None

    @property
    def geometry(self) -> Any:
        return self.values.get("geometria")

    @property
    def place(self) -> complex:
        return place_of(self.geometry.centroid)

    def labelled(self, *captions: Caption) -> "Thing":
        self.captions += captions
        return self


@dataclass
class Parcel:
    outline: Geometry
    #: Its parts, each with its land use (OFU). What they leave has the use `rest`.
    uses: list[tuple[Geometry, str]]
    rest: str
    #: Where its number stands.
    caption: Caption | None = None
    buildings: list[Thing] = field(default_factory=list)
    #: The parcel that it was divided from, whose number it shares.
    sister: "Parcel | None" = None


class Site:
    def __init__(self, centre: complex, seed: int, *, registered: bool) -> None:
        self.centre = centre
        self.chance = random.Random(seed)  # noqa: S311 - nothing secret
        #: Whether its buildings are in EGiB. If not, BDOT500 holds them.
        self.registered = registered
        self.things: list[Thing] = []
        self._numbers = itertools.count()
        self.parcels: list[Parcel] = []
        #: How far each side boundary, known by its front corner, is fenced already.
        self.fenced: dict[complex, complex] = {}

    def add(self, type_name: str, geometry: Geometry | None, **values: Any) -> Thing:
        thing = Thing(next(self._numbers), type_name, {"geometria": geometry, **values})
        self.things.append(thing)
        return thing

    def parcel(self, outline: Geometry, rest: str, caption: Caption | None = None) -> Parcel:
        self.parcels.append(Parcel(outline, [], rest, caption))
        return self.parcels[-1]

    def paving(self, kind: str, outline: Geometry, surface: str) -> Thing:
        return self.add(
            "OT_Komunikacja", outline, rodzajObiektu=kind, rodzajNawierzchni=surface, polozenie="0"
        )

    def cover(self, kind: str, geometry: Geometry) -> Thing:
        return self.add("OT_ZagospodarowanieTerenu", geometry, rodzajObiektu=kind)

    def slope(self, top: list[complex], foot: list[complex], kind: str = "k") -> None:
        ends = {"poczatekGorySkarpy": point(top[0]), "koniecGorySkarpy": point(top[-1])}
        self.add("OT_Skarpa", area(top + foot[::-1]), rodzajSkarpy=kind, **ends)

    def ground(self, at: complex) -> float:
        """The terrain's height: a shallow valley east of the centre."""
        away = at - self.centre
        return 196.4 + math.hypot(away.real - 78, 40) / 75 + away.imag / 190

    def height(self, at: complex, kind: str = "n", above: float = 0) -> None:
        level = self.ground(at) + above + self.chance.uniform(-0.04, 0.04)
        value = f"{level:.1f}" if kind == "n" else f"{level:.2f}"
        thing = self.add("OT_Rzedna", point(at), rodzajRzednej=kind, rzedna=value)
        thing.labelled(Caption(at + 0.35 + 0.15j, justification=1))


def point(at: complex) -> Any:
    return shapely.Point(at.real, at.imag)


def line(places: Iterable[complex]) -> Any:
    return shapely.LineString([(at.real, at.imag) for at in places])


def area(*rings: Iterable[complex]) -> Any:
    outer, *holes = ([(at.real, at.imag) for at in ring] for ring in rings)
    return shapely.Polygon(outer, holes)


def place_of(geometry: Any) -> complex:
    return complex(geometry.x, geometry.y)


def unit(direction: complex) -> complex:
    return direction / abs(direction)


def areas_of(geometry: Geometry, least: float = 1.0) -> list[Any]:
    """The polygons of an overlay's result, without its slivers."""
    parts = shapely.get_parts(shapely.set_precision(geometry, 0.01))
    return [part for part in parts if part.area >= least and part.area / part.length > 0.1]

"""What the tables of symbols are written in. Sizes are millimetres of paper at 1:500."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from maps.drawing.colours import BLACK
from maps.drawing.symbols.signs import SPOT, THIN, Sign

Values = Mapping[str, str]


@dataclass(frozen=True)
class Stroke:
    """One thing that is drawn along a line or an outline, or over an area."""


@dataclass(frozen=True)
class Line(Stroke):
    width: float = THIN
    #: The lengths of dash and gap.
    dashes: tuple[float, float] | None = None
    #: Lies on a white line, so that it stays legible on an edge that it shares.
    underlaid: bool = False


@dataclass(frozen=True)
class Pipe(Stroke):
    """A network's line: dashed if planned, and two lines at its true width above 750 mm."""

    width: float = THIN
    doubles: bool = True


@dataclass(frozen=True)
class Band(Stroke):
    """Two lines, one on each side."""

    apart: float = 1
    closed: bool = False


@dataclass(frozen=True)
class Marks(Stroke):
    """A sign repeated along the line, with its x along it."""

    sign: Sign
    every: float
    #: How far from the start the first one is; half an interval if not given.
    first: float | None = None
    at_end: bool = False


@dataclass(frozen=True)
class Ends(Stroke):
    """A sign on each end of the line, with its x pointing outwards."""

    sign: Sign


@dataclass(frozen=True)
class Middle(Stroke):
    """A sign halfway along the line, with its x along it."""

    sign: Sign


@dataclass(frozen=True)
class Spans(Stroke):
    """Signs on each straight span, pointing from both of its ends to its middle."""

    sign: Sign
    every: float


@dataclass(frozen=True)
class Inset(Stroke):
    """Another stroke, on a line that runs inside the area's outline."""

    by: float
    stroke: Stroke = field(default_factory=Line)


@dataclass(frozen=True)
class Corners(Stroke):
    """A square inside each of the area's corners."""

    side: float


@dataclass(frozen=True)
class Centre(Stroke):
    """A sign in the middle of the area."""

    sign: Sign


@dataclass(frozen=True)
class Pattern(Stroke):
    """Signs that take turns along rows fixed to the ground. Every other row is shifted by half."""

    signs: tuple[Sign, ...]
    #: From a sign to the next one like it.
    across: float
    #: From row to row.
    up: float


@dataclass(frozen=True)
class Fill(Stroke):
    """The area in the object's colour."""


@dataclass(frozen=True)
class Slope(Stroke):
    """Long and short strokes that fall from the area's top edge."""


@dataclass(frozen=True)
class Steps(Stroke):
    """Strokes across the area, square to its guide line."""

    every: float = 1


@dataclass(frozen=True)
class Wall(Stroke):
    """Pairs of strokes across the area, at 45° to its guide line."""

    every: float = 11
    apart: float = 1


class Rank(IntEnum):
    """Which of two labels keeps a place that both want: the earlier."""

    DISTRICT = 0
    PARCEL = 1
    BUILDING = 2
    ADDRESS = 3
    CONTOUR = 4
    OTHER = 5
    HEIGHT = 6
    PIPE = 7
    POINT_NUMBER = 8


class Caption(NamedTuple):
    """An object's label."""

    #: Or what builds it from the attributes. A line break parts the two rows of a fraction.
    text: str | Callable[[Values], str]
    #: Of its capitals.
    height: float = 1.5
    rank: Rank = Rank.OTHER
    #: The denominator of the first scale that leaves it out.
    until: float = 1500
    #: Written even if the file presents the object without a label.
    needed: bool = False
    areas_only: bool = False
    #: Placed automatically, it keeps off buildings.
    outdoors: bool = False
    #: How many rows off its usual place it stands, since the areas of several classes often coincide.
    row: int = 0


class Variant(NamedTuple):
    """How an object with certain attributes is drawn."""

    #: In Polish, to follow the object's name in a legend.
    title: str
    #: The attributes that choose it, or an example of those that pass `test`.
    values: Values
    #: None if the strokes or the colour themselves heed these attributes.
    symbol: "Symbol | None" = None
    test: Callable[[Values], bool] | None = None

    def fits(self, values: Values) -> bool:
        if self.test:
            return self.test(values)
        return all(values.get(name) == value for name, value in self.values.items())


@dataclass(frozen=True)
class Symbol:
    """How one kind of object is drawn, in whichever geometry it comes."""

    #: The geometries that the sheet of symbols shows: P a point, L a line, A an area.
    forms: str
    line: tuple[Stroke, ...] = (Line(),)
    #: As the line, if not given.
    area: tuple[Stroke, ...] | None = None
    point: Sign = SPOT
    caption: Caption | None = None
    colour: str | Callable[[Values], str] = BLACK
    #: Instead of `line`, for a line of several parts.
    parts: tuple[Stroke, ...] | None = None
    #: Joins each of a multipoint's points to every other.
    legs: Line | None = None
    #: A multipoint has one sign, at its centre.
    once: bool = False
    #: The first that fits is drawn instead.
    variants: tuple[Variant, ...] = ()


#: Symbols by class and kind. The kind is "" in a class that has one symbol.
Table = dict[str, dict[str, Symbol]]

PLAIN = (Line(),)
MEDIUM = (Line(0.25),)
BOLD = (Line(0.35),)
DASHED = (Line(dashes=(2, 1)),)

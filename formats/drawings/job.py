"""What every format's rewriter takes and gives."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from formats.drawings.crs import Crs
from formats.messages import Message, Problems, Refusal, excerpt, located, msg

MAX_BYTES = 200_000_000
#: How a DXF file that is not text begins.
BINARY_DXF = b"AutoCAD Binary DXF"
#: A drawing's points, as east + 1j·north.
Points = NDArray[np.complex128]


@dataclass(frozen=True)
class Job:
    name: str
    #: Gives NaN for a point that it does not cover.
    move: Callable[[Points], Points]
    source: Crs
    target: Crs

    def refusal(self, cause: Message, where: str = "") -> Refusal:
        return Refusal(located(cause, f"{self.name}, {where}" if where else self.name))

    def damaged(self, kind: str, where: str = "") -> Refusal:
        cause = msg("this is not valid %(format)s: it is damaged or cut off.", format=kind)
        return self.refusal(cause, where)

    def check_system(self, declared: str, where: str = "") -> None:
        if not self.source.agrees_with(declared):
            cause = msg(
                "the file declares the system “%(declared)s”, "
                "but the transformation starts from %(system)s.",
                declared=excerpt(declared),
                system=self.source.name,
            )
            raise self.refusal(cause, where)

    def attempt(self, points: Points) -> Points:
        moved = np.full(len(points), np.nan, np.complex128)
        finite = np.isfinite(points)
        if finite.any():
            with np.errstate(all="ignore"):
                moved[finite] = self.move(points[finite])
        return moved

    def place(self, points: Points, owners: list[str]) -> Points:
        """Move all of the points, or refuse with the names of the objects that own them."""
        moved = self.attempt(points)
        outside = np.flatnonzero(~np.isfinite(moved))
        if not len(outside):
            return moved
        first = {owners[index]: points[index] for index in outside[::-1]}
        faults = [*reversed(first.items())][: Problems.LIMIT + 1]
        swapped = self.attempt(np.array([complex(z.imag, z.real) for _, z in faults]))
        problems = Problems(self.name)
        for (owner, z), other in zip(faults, swapped, strict=True):
            cause = msg(
                "east %(east)s, north %(north)s lies outside the area "
                "that the fit points and the system cover.",
                east=float(z.real),
                north=float(z.imag),
            )
            if np.isfinite(other):
                cause = msg("the axes look swapped: a drawing must have east first, then north.")
            problems.add(None, located(cause, owner))
        raise Refusal(*problems.messages)


@dataclass
class Rewritten:
    data: bytes
    #: The number of objects moved, by layer and kind.
    objects: Counter[tuple[str, str]]
    points: int
    #: Parts of the input that the result lacks.
    left_out: list[str] = field(default_factory=list)
    #: Layouts whose viewports still look at the old place.
    layouts: list[str] = field(default_factory=list)
    #: Files that came with the drawing but are no data, such as Thumbs.db or a read-me.
    passed_over: list[str] = field(default_factory=list)


def immovable(kind: str) -> Message:
    return msg(
        "%(kind)s cannot be transformed. Remove it, or break it into simple objects.",
        kind=excerpt(kind),
    )


def bounds(points: Points) -> tuple[float, float, float, float]:
    """West, south, east and north."""
    x, y = points.real, points.imag
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())

"""Streets and plots, each with coordinates of its own in which its contents are laid out."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from config.demo.village.site import area, line, place_of, unit


class Street:
    """An axis. A place is given by its chainage and its offset to the left, in metres."""

    def __init__(
        self,
        origin: complex,
        heading: Callable[[float], float],
        start: float,
        end: float,
        *,
        step: float = 10,
        offsets: Mapping[str, float] | None = None,
    ) -> None:
        """`origin` is at chainage 0. `heading` gives radians, anticlockwise from east."""
        self.start, self.end, self._step = start, end, step
        #: The offset of the frontage ("front"), the kerb ("kerb") and each network, by its letter.
        self.offsets = dict(offsets or {})
        first, last = math.floor(start / step) - 2, math.ceil(end / step) + 2
        self._axis = {0: origin}
        for n in range(last):
            self._axis[n + 1] = self._axis[n] + cmath.rect(step, heading((n + 0.5) * step))
        for n in range(0, first, -1):
            self._axis[n - 1] = self._axis[n] - cmath.rect(step, heading((n - 0.5) * step))
        self._left = {n: cmath.rect(1, heading(n * step)) * 1j for n in self._axis}

    def at(self, chainage: float, offset: float = 0) -> complex:
        whole, share = divmod(chainage / self._step, 1)
        a, b = (self._axis[n] + offset * self._left[n] for n in (int(whole), int(whole) + 1))
        return a + share * (b - a)

    def along(self, chainage: float) -> complex:
        return unit(self.at(chainage + 0.5) - self.at(chainage - 0.5))

    def run(self, start: float, end: float, offset: float) -> list[complex]:
        """The vertices of a line parallel to the axis."""
        bends = (n * self._step for n in sorted(self._axis))
        between = [each for each in bends if start + 0.05 < each < end - 0.05]
        return [self.at(each, offset) for each in (start, *between, end)]

    def strip(self, start: float, end: float, right: float, left: float) -> Any:
        return area(self.run(start, end, right) + self.run(start, end, left)[::-1])

    def meets(self, at: complex, direction: complex, offset: float) -> float:
        """The chainage at which a straight line crosses the parallel at that offset."""
        low, high = self.start - self._step, self.end + self._step

        def side(chainage: float) -> bool:
            return ((self.at(chainage, offset) - at) / direction).imag > 0

        first = side(low)
        while high - low > 0.001:
            middle = (low + high) / 2
            low, high = (middle, high) if side(middle) == first else (low, middle)
        return low


@dataclass
class Plot:
    """A plot on a street. In it, y runs away from the street and x across, both from mid-front."""

    street: Street
    #: 1 on the street's left, -1 on its right.
    side: int
    #: The two front corners by rising chainage, and the rear corner behind each.
    front: tuple[complex, complex]
    rear: tuple[complex, complex]
    #: Whether x rises with the chainage (1) or against it (-1).
    hand: int = 1
    #: The left end and the y of the house's front wall, once it has a house.
    wall: tuple[float, float] | None = None
    #: The x of the driveway's edges, once it has one.
    drive: tuple[float, float] | None = None
    inward: complex = field(init=False)
    across: complex = field(init=False)

    def __post_init__(self) -> None:
        self.inward = unit(sum(unit(b - a) for a, b in zip(self.front, self.rear, strict=True)))
        self.across = self.inward * -1j * self.side * self.hand

    @property
    def outline(self) -> Any:
        return area([*self.front, *self.rear[::-1]])

    @property
    def width(self) -> float:
        return min(abs(((b - a) / self.across).real) for a, b in (self.front, self.rear))

    @property
    def depth(self) -> float:
        return min(((corner - self.at(0, 0)) / self.inward).real for corner in self.rear)

    def at(self, x: float, y: float) -> complex:
        return sum(self.front) / 2 + x * self.across + y * self.inward

    def ring(self, *corners: tuple[float, float]) -> Any:
        return area(self.at(x, y) for x, y in corners)

    def box(self, x: float, y: float, width: float, depth: float) -> Any:
        return self.ring((x, y), (x + width, y), (x + width, y + depth), (x, y + depth))

    def on_front(self, x: float) -> complex:
        a, b = self.front
        return (a + b) / 2 + x * (b - a) / ((b - a) / self.across).real

    def chainage(self, x: float, offset: float) -> float:
        return self.street.meets(self.at(x, 0), self.inward, offset)

    def on_street(self, x: float, offset: float) -> complex:
        """Where the plot's line of that x, carried into the street, reaches an offset."""
        return self.street.at(self.chainage(x, offset), offset)

    def behind(self, depth: float) -> tuple[complex, complex]:
        """The points of the two side boundaries at that distance from the front, or their ends."""
        a, b = (
            place_of(line(ends).interpolate(depth))
            for ends in zip(self.front, self.rear, strict=True)
        )
        return a, b

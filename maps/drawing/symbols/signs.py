"""Signs: the small drawings that stand on a point, or repeat along a line or over an area.

Sizes are millimetres of paper at 1:500. A place is x + y·j, with x right and y up from the point.
"""

import cmath
import math
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

THIN = 0.18
_ARC_STEP = 15


class Paint(Enum):
    LINE = "a thin line"
    WHITE = "a thin line, white inside"
    SOLID = "filled with the object's colour"
    BLANK = "white, without a line"


class Figure(NamedTuple):
    paint: Paint
    paths: tuple[tuple[complex, ...], ...] = ()
    #: Centres and radii.
    circles: tuple[tuple[complex, float], ...] = ()


@dataclass(frozen=True)
class Sign:
    """Figures, from the bottom up. `a + b` draws b over a."""

    figures: tuple[Figure, ...] = ()

    def __add__(self, other: "Sign") -> "Sign":
        return Sign(self.figures + other.figures)

    def moved(self, by: complex = 0, turn: complex = 1) -> "Sign":
        """Multiplied by `turn`, which turns and scales it about its point, and then shifted."""
        return Sign(
            tuple(
                Figure(
                    paint,
                    tuple(tuple(at * turn + by for at in path) for path in paths),
                    tuple((at * turn + by, radius * abs(turn)) for at, radius in circles),
                )
                for paint, paths, circles in self.figures
            )
        )

    def with_mirror(self) -> "Sign":
        """Together with the reflection of its lines in the upright axis."""
        return self + Sign(
            tuple(
                Figure(paint, tuple(tuple(-at.conjugate() for at in path) for path in paths))
                for paint, paths, _ in self.figures
            )
        )

    def around(self, times: int) -> "Sign":
        """Repeated evenly around its point."""
        turns = (cmath.rect(1, math.tau * step / times) for step in range(times))
        return sum((self.moved(turn=turn) for turn in turns), Sign())

    @cached_property
    def corners(self) -> tuple[complex, complex]:
        """The bottom left and the top right of the rectangle that holds it."""
        places = [at for figure in self.figures for path in figure.paths for at in path]
        for figure in self.figures:
            places += [at + r * way for at, r in figure.circles for way in (1 + 1j, -1 - 1j)]
        xs, ys = [at.real for at in places] or [0], [at.imag for at in places] or [0]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    @cached_property
    def reach(self) -> float:
        """A distance from its point that no part exceeds."""
        low, high = self.corners
        return math.hypot(max(-low.real, high.real), max(-low.imag, high.imag))

    def centred(self) -> "Sign":
        return self.moved(-sum(self.corners) / 2)


def line(*places: complex, paint: Paint = Paint.LINE) -> Sign:
    return Sign((Figure(paint, paths=(places,)),))


def circle(diameter: float, at: complex = 0, paint: Paint = Paint.LINE) -> Sign:
    return Sign((Figure(paint, circles=((at, diameter / 2),)),))


def disc(diameter: float, at: complex = 0) -> Sign:
    return circle(diameter, at, Paint.SOLID)


def ring(diameter: float) -> Sign:
    """A circle that hides the lines which run to its middle."""
    return circle(diameter, paint=Paint.WHITE)


def box(width: float, height: float, paint: Paint = Paint.WHITE) -> Sign:
    corner = complex(width, height) / 2
    other = corner.conjugate()
    return line(corner, -other, -corner, other, corner, paint=paint)


def arc(centre: complex, radius: float, start: float, end: float) -> Sign:
    """Part of a circle between two angles, in degrees anticlockwise from the right."""
    steps = math.ceil(abs(end - start) / _ARC_STEP)
    angles = (math.radians(start + (end - start) * step / steps) for step in range(steps + 1))
    return line(*(centre + cmath.rect(radius, angle) for angle in angles))


def curve(start: complex, pull: complex, end: complex) -> Sign:
    """A curve that leaves `start` towards `pull`, and comes from there to `end`."""
    parts = (step / 8 for step in range(9))
    return line(*((1 - t) ** 2 * start + 2 * t * (1 - t) * pull + t**2 * end for t in parts))


def star(diameter: float, waist: float) -> Sign:
    """Five-pointed, with one point down."""
    radii = (diameter / 2, waist / 2)
    places = [cmath.rect(radii[step % 2], math.radians(36 * step - 90)) for step in range(10)]
    return line(*places, places[0])


NOTHING = Sign()
#: A dot of 0.18 with its outline of 0.18.
DOT = disc(2 * THIN)
SPOT = disc(0.8)

"""Turned rectangles, and a quick way to tell whether one overlaps any of many."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from maps.drawing.geometry import clipped
from maps.drawing.objects import Box


class Frame(NamedTuple):
    centre: complex
    #: The direction of its width, of length one.
    way: complex
    half_width: float
    half_height: float

    def place(self, across: float, up: float) -> complex:
        """A place in it, from -1 to 1 each way."""
        return self.centre + self.way * complex(across * self.half_width, up * self.half_height)

    def outline(self) -> list[complex]:
        """Its corners, and the middles of its long sides."""
        return [self.place(across, up) for across in (-1, 0, 1) for up in (-1, 1)]

    def run_through(self, places: list[complex]) -> Iterator[list[complex]]:
        """The pieces of a line that run through the frame, about along its width."""
        box = Box(
            -self.half_width, -0.8 * self.half_height, self.half_width, 0.8 * self.half_height
        )
        for start, end in pairwise((at - self.centre) / self.way for at in places):
            step = end - start
            if abs(step.imag) < 0.4 * abs(step.real) and (part := clipped(start, end, box)):
                yield [self.centre + (start + step * fraction) * self.way for fraction in part]

    def overlaps(self, other: "Frame") -> bool:
        centre, way, width, height = self
        other_centre, other_way, other_width, other_height = other
        turn = other_way / way
        cos, sin = abs(turn.real), abs(turn.imag)
        seen = (other_centre - centre) / way
        back = seen / turn
        return (
            abs(seen.imag) < height + other_width * sin + other_height * cos
            and abs(seen.real) < width + other_width * cos + other_height * sin
            and abs(back.real) < other_width + width * cos + height * sin
            and abs(back.imag) < other_height + width * sin + height * cos
        )


class Frames:
    """Frames, filed by the squares of a grid that they touch."""

    #: A square keeps no more than this, by when it is full many times over.
    _MOST = 200

    def __init__(self, side: float) -> None:
        self._side = side
        self._squares: dict[tuple[int, int], list[Frame]] = defaultdict(list)

    def _keys(self, frame: Frame) -> list[tuple[int, int]]:
        centre, way, width, height = frame
        cos, sin, side = abs(way.real), abs(way.imag), self._side
        across, up = width * cos + height * sin, width * sin + height * cos
        columns = range(
            int((centre.real - across) // side), int((centre.real + across) // side) + 1
        )
        rows = range(int((centre.imag - up) // side), int((centre.imag + up) // side) + 1)
        return [(column, row) for column in columns for row in rows]

    def add(self, frame: Frame) -> None:
        for key in self._keys(frame):
            if len(square := self._squares[key]) < self._MOST:
                square.append(frame)

    def hit(self, frame: Frame) -> bool:
        squares = self._squares
        for key in self._keys(frame) if squares else ():
            for other in squares.get(key, ()):
                if frame.overlaps(other):
                    return True
        return False

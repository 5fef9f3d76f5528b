"""Where a label may stand if its file does not say: the places to try, the best first.

`size` is half the label's width + half its height·j, and `gap` a millimetre of the tables, in metres.
"""

import cmath
import math
from collections.abc import Iterator
from heapq import nlargest
from itertools import islice, pairwise

from maps.drawing.frames import Frame
from maps.drawing.geometry import Area, Track, unit, vertices
from maps.drawing.objects import Box

#: A long line is labelled about this often, in millimetres, and no more times than this in one box.
_REPEAT = 110
_MOST = 200
#: An area is large if it has room for its label this many times. So many of its runs are tried.
_LARGE, _RUNS = 60, 8
#: Around a point: right and above first, as on a drawn map.
_SIDES = (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j, 1j, -1j)
_LEVEL = (1, -1)
_COMPASS = (1j, -1j, 1, -1, *(cmath.rect(1, math.radians(45 + 90 * turn)) for turn in range(4)))


def upright(way: complex) -> complex:
    """The direction, or its opposite, in which a text reads from the bottom or the right."""
    return way if (way * (1 - 0.02j)).real > 0 else -way


def beside(taken: Frame, size: complex, gap: float, *, level: bool = False) -> Iterator[Frame]:
    """Around the frame of a sign or of a small object; if `level`, straight beside it first."""
    cos, sin = abs(taken.way.real), abs(taken.way.imag)
    across = taken.half_width * cos + taken.half_height * sin + size.real + 0.25 * gap
    up = taken.half_width * sin + taken.half_height * cos + size.imag + 0.25 * gap
    for side in (*_LEVEL, *_SIDES) if level else (*_SIDES, *_LEVEL):
        rise = min(up, size.imag + 0.2 * gap) if side.real else up
        centre = taken.centre + complex(side.real * across, side.imag * rise)
        yield Frame(centre, 1, size.real, size.imag)


def on_line(
    track: Track, size: complex, gap: float, box: Box, *, spare: float, clear: float
) -> Iterator[list[Frame]]:
    """The places for each of a line's labels in the box: on straight stretches, `clear` of it.

    A line has none unless it is `spare` times as long as the label.
    """
    half = size.real
    if track.length < 2 * half * spare:
        return
    every = track.length / max(1, round(track.length / (_REPEAT * gap)))
    for station in islice(track.stations(box, every / 2, every), _MOST):
        frames = []
        for shift in (0, -1, 1):
            middle = station + shift * (half + 4 * gap)
            if not half <= middle <= track.length - half:
                continue
            start, end = track.at(middle - half)[0], track.at(middle + half)[0]
            if abs(end - start) > 2 * half * 0.985:
                way = upright(unit(end - start))
                chord = (start + end) / 2
                bulge = ((track.at(middle)[0] - chord) / way).imag
                for side in (1, -1):
                    aside = side * (size.imag + clear + max(0, side * bulge))
                    frames.append(Frame(chord + 1j * way * aside, way, half, size.imag))
        if frames:
            yield frames


def inside(area: Area, size: complex) -> Frame | None:
    """The label wholly inside the area: level if it fits so, else along the nearest side."""
    if area.size < 4 * size.real * size.imag:
        return None
    level = Frame(area.middle, 1, size.real, size.imag)
    if all(area.contains(level.outline())):
        return level
    others = [
        lengthwise(area, area.middle, size),
        level._replace(centre=area.inner),
        lengthwise(area, area.inner, size),
    ]
    return next(iter(fitting(area, others)), None)


def by_border(area: Area, size: complex, row: int) -> list[Frame]:
    """Inside a large area, along the longest straight runs of its outline and `row` rows from it.

    A district's name stands there, because its village usually stands in its middle.
    """
    if area.size < _LARGE * 4 * size.real * size.imag:
        return []
    outline = vertices(area.polygon.exterior.simplify(size.imag / 2, preserve_topology=False))
    inwards = 1j if area.inside_is_left(area.rings[0]) else -1j
    frames = []
    for start, end in nlargest(_RUNS, pairwise(outline), key=lambda run: abs(run[1] - run[0])):
        way = unit(end - start)
        centre = (start + end) / 2 + way * inwards * size.imag * (2.2 + 2.6 * row)
        frames.append(Frame(centre, upright(way), size.real, size.imag))
    return fitting(area, frames)


def lengthwise(area: Area, at: complex, size: complex) -> Frame:
    """At a place, parallel to the area's side that is nearest, favouring the long sides."""

    def remoteness(edge: tuple[complex, complex]) -> float:
        start, end = edge
        part = min(1, max(0, ((at - start) / (end - start)).real))
        return abs(start + part * (end - start) - at) / min(abs(end - start), 2 * size.real)

    start, end = min(pairwise(area.rings[0].places), key=remoteness)
    return Frame(at, upright(unit(end - start)), size.real, size.imag)


def fitting(area: Area, frames: list[Frame]) -> list[Frame]:
    inner = area.contains([at for frame in frames for at in frame.outline()])
    return [frame for index, frame in enumerate(frames) if all(inner[6 * index : 6 * index + 6])]


def lowered(area: Area, frame: Frame, rows: int) -> Frame:
    """So many rows lower, if that is still inside the area."""
    lower = frame._replace(centre=frame.place(0, -2.4 * rows))
    return lower if rows and fitting(area, [lower]) else frame


def nearby(area: Area, first: Frame, gap: float) -> Iterator[Frame]:
    """A frame, and then those a line or a word away from it that are inside the area."""
    yield first
    across, up = 2 * first.half_width + gap, 2 * first.half_height + gap
    shifts = (up * 1j, -up * 1j, across, -across, up * 2j, -up * 2j)
    yield from fitting(
        area, [first._replace(centre=first.centre + first.way * by) for by in shifts]
    )


def farther(area: Area, first: Frame, distance: float) -> list[Frame]:
    """Frames inside the area, at a distance all around a frame."""
    centres = (first.centre + first.way * way * distance for way in _COMPASS)
    return fitting(area, [first._replace(centre=centre) for centre in centres])

"""The grid of coordinates: crosses on the map, and their figures in the band around it."""

import math
from itertools import pairwise, product

import numpy as np

from maps.drawing.objects import Box
from maps.drawing.outputs.pdf import Page
from maps.drawing.picture import Pen, Picture
from maps.drawing.sheet.layout import BAND, THIN
from maps.drawing.sheet.words import spaced

_ARM, _TICK, _FIGURES = 2.5, 2, 1.7
#: Half the length of a coordinate's figures, with room to spare.
_CLEAR = 9
_BLANK = Pen("", 0, fill="#ffffff")


def round_length(at_most: float) -> float:
    """The longest of 1, 2, 2.5, 5, 10, 20, 25, 50 … metres that is no longer than that."""
    power = 10 ** math.floor(math.log10(at_most))
    return max(step * power for step in (1, 2, 2.5, 5) if step * power <= at_most)


def draw_grid(page: Page, frame: Box, picture: Picture) -> None:
    """Crosses stand 100 mm apart at the usual scales. Two of them carry their coordinates."""
    ground, scale = picture.box, picture.scale
    step, factor = round_length(scale / 10), 1000 / scale

    def lines(low: float, high: float, start: float) -> dict[float, float]:
        """Each grid line's place on paper, and its coordinate."""
        values = (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))
        return {start + (value - low) * factor: value for value in values}

    columns = lines(ground.west, ground.east, frame.west)
    rows = lines(ground.south, ground.north, frame.south)
    lift = (BAND - _FIGURES) / 2
    for x, east in columns.items():
        for y, inward in ((frame.south, 1j), (frame.north, -1j)):
            page.draw(THIN, [complex(x, y), complex(x, y) + inward * _TICK])
        if frame.west + _CLEAR - BAND < x < frame.east - _CLEAR + BAND:
            for y in (frame.south - BAND, frame.north):
                page.text(spaced(east), complex(x, y + lift), _FIGURES, "middle")
    for y, north in rows.items():
        for x, along in ((frame.west, 1), (frame.east, -1)):
            page.draw(THIN, [complex(x, y), complex(x + along * _TICK, y)])
        if frame.south + _CLEAR < y < frame.north - _CLEAR:
            for x in (frame.west, frame.east + BAND):
                at = complex(x - lift, y)
                page.text(spaced(north), at, _FIGURES, "middle", angle=math.pi / 2)

    inner = frame.grown(-_ARM)
    crosses = [
        complex(x, y)
        for x, y in product(columns, rows)
        if inner.west < x < inner.east and inner.south < y < inner.north
    ]
    for at in crosses:
        page.draw(THIN, [at - _ARM, at + _ARM], [at - _ARM * 1j, at + _ARM * 1j])
    middle = complex(frame.west + frame.east, frame.south + frame.north) / 2
    clutter = _clutter(picture, [complex(columns[at.real], rows[at.imag]) for at in crosses])
    busy, half = dict(zip(crosses, clutter, strict=True)), len(crosses) // 2
    # The figures hide what is beneath them, so each half of the map names its emptiest cross.
    for some in filter(None, (crosses[:half], crosses[half:][::-1])):
        at = min(some, key=busy.__getitem__)
        _name_cross(page, at, rows[at.imag], columns[at.real], middle - at)


def _clutter(picture: Picture, places: list[complex]) -> list[int]:
    """About how many lines and texts pass where each place's figures could stand."""
    spans = [pair for shape in picture.shapes for path in shape.paths for pair in pairwise(path)]
    spans += [(text.at, text.at) for text in picture.texts]
    ends = np.array(spans, complex).reshape(-1, 2)
    (west, east), (south, north) = np.sort(ends.real).T, np.sort(ends.imag).T
    across, up = 2 * _CLEAR * picture.scale / 1000, 6 * picture.scale / 1000
    beside = (((west < z.real + across) & (east > z.real - across), z.imag) for z in places)
    return [int((near & (south < y + up) & (north > y - up)).sum()) for near, y in beside]


def _name_cross(page: Page, at: complex, north: float, east: float, inward: complex) -> None:
    """Write on the side that faces the middle of the map, where there is always room."""
    side, anchor = (1, "start") if inward.real > 0 else (-1, "end")
    top = 3.2 if inward.imag > 0 else -2.4
    for text, rise in ((f"X = {spaced(north)}", top), (f"Y = {spaced(east)}", top - 2.3)):
        start = at + complex(side, rise)
        west, east_end = sorted(
            (start.real, start.real + side * page.document.text_width(text, 1.5))
        )
        page.rectangle(_BLANK, Box(west, start.imag, east_end, start.imag + 1.5).grown(0.4))
        page.text(text, start, 1.5, anchor)

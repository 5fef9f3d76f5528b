"""Draws objects as a base map. The one renderer behind the screen, paper and the command line."""

import logging
from collections.abc import Iterable
from itertools import combinations

from maps.drawing import painting
from maps.drawing.canvas import POINTS, Brush, Canvas, unit_at
from maps.drawing.colours import NO_SOURCE, SOURCE_COLOURS
from maps.drawing.frames import Frame
from maps.drawing.geometry import Parts, Track, distinct
from maps.drawing.labels import Labels, direction, multiplier
from maps.drawing.objects import Box, MapObject, Presentation
from maps.drawing.picture import Picture
from maps.drawing.symbols import UNKNOWN_SYMBOL, look_up, variant_of
from maps.drawing.symbols.vocabulary import Symbol

logger = logging.getLogger(__name__)

#: Millimetres of the tables around a box within which objects bear on its picture.
REACH = 40.0
#: A multipoint of more points than this is no pole, and they are not joined.
_MOST_LEGS = 12
_UPRIGHT = Presentation()


def is_known(type_name: str, kind: str) -> bool:
    """Whether the tables have a symbol for this class and kind."""
    return look_up(type_name, kind)[1] is not UNKNOWN_SYMBOL


def surroundings(box: Box, scale: float) -> Box:
    """The ground whose objects bear on the box's picture."""
    return box.grown(REACH * unit_at(scale))


def draw(
    objects: Iterable[MapObject],
    box: Box,
    scale: float,
    *,
    by_source: bool = False,
    extract: bool = False,
) -> Picture:
    """All the objects, as far as they show in the box, at 1:`scale`.

    Neighbouring boxes agree at their seam if each is given all objects of its `surroundings`.
    An `extract` has no neighbours, and numbers each parcel in the part that it shows.
    With `by_source`, an object's colour tells its `zrodlo`.
    """
    canvas = Canvas(box, scale)
    labels = Labels(canvas, surroundings(box, scale), extract=extract)
    found = [(*look_up(item.type, item.kind), item) for item in objects]
    # From the top down, so that the uppermost of the outlines on an edge takes it.
    for depth, symbol, item in sorted(found, key=lambda row: (row[0], row[2].id)):
        try:
            symbol = variant_of(symbol, item.values)
            brush = Brush(canvas, item, depth, _colour(symbol, item, by_source))
            parts = Parts(item.geometry)
            signs = _paint_points(brush, symbol, parts.points)
            _paint_strokes(brush, symbol, parts)
            labels.add(brush, symbol, parts, signs)
        except Exception:
            logger.exception("Object %s of class %s was not drawn whole", item.id, item.type)
    texts = labels.texts()
    return Picture(box, scale, canvas.shapes(), texts)


def _colour(symbol: Symbol, item: MapObject, by_source: bool) -> str:
    if by_source and symbol is not UNKNOWN_SYMBOL:
        return SOURCE_COLOURS.get(item.values.get("zrodlo", ""), NO_SOURCE)
    return symbol.colour if isinstance(symbol.colour, str) else symbol.colour(item.values)


def _paint_strokes(brush: Brush, symbol: Symbol, parts: Parts) -> None:
    for track in parts.lines:
        for stroke in symbol.parts if symbol.parts and len(parts.lines) > 1 else symbol.line:
            painting.along(stroke, brush, track)
    for area in parts.areas:
        for stroke in symbol.area or symbol.line:
            painting.over(stroke, brush, area)


def _paint_points(brush: Brush, symbol: Symbol, points: list[complex]) -> list[Frame]:
    """Draws the signs, and returns the frames that they take."""
    if not points:
        return []
    if symbol.legs and len(points) <= _MOST_LEGS:
        for pair in combinations(points, 2):
            if len(leg := distinct(list(pair))) > 1:
                brush.line(Track(leg), symbol.legs)
    if symbol.once:
        points = [sum(points) / len(points)]
    presentation = brush.item.presentation or _UPRIGHT
    way, size = direction(-presentation.angle), multiplier(presentation.size)
    brush.signs(symbol.point, ((at, way * size) for at in points), POINTS)
    low, high = (corner * size * brush.canvas.unit for corner in symbol.point.corners)
    half = (high - low) / 2
    return [Frame(at + way * (low + half), way, half.real, half.imag) for at in points]

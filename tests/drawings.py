"""Made-up objects for the renderer, and ways to read its pictures."""

from itertools import count, pairwise

import shapely

from maps.drawing.objects import Box, MapObject
from maps.drawing.renderer import draw

BOX = Box(-50, -50, 50, 50)
POINT = shapely.Point(0, 0)
LINE = shapely.LineString([(-30, 0), (30, 0)])
AREA = shapely.box(-20, -10, 20, 10)

_ids = count(1)


def thing(name, geometry, *, presentation=None, guides=None, **values):
    """An object of a class, or of `class/kind`."""
    type_name, _, kind = name.partition("/")
    return MapObject(next(_ids), type_name, kind, geometry, values, presentation, guides or {})


def drawn(*objects, scale=500, box=BOX, **options):
    return draw(objects, box, scale, **options)


def words(picture):
    return [text.text for text in picture.texts]


def colours(picture):
    inks = {ink for shape in picture.shapes for ink in (shape.pen.colour, shape.pen.fill)}
    return (inks | {text.colour for text in picture.texts}) - {"", "#ffffff"}


def paths(picture):
    return [path for shape in picture.shapes for path in shape.paths]


def circles(picture):
    return [circle for shape in picture.shapes for circle in shape.circles]


def line_of(path):
    return shapely.LineString([(at.real, at.imag) for at in path])


def length(picture):
    return sum(abs(b - a) for path in paths(picture) for a, b in pairwise(path))

"""Draws objects as a base map."""

from collections.abc import Iterable

import shapely

from maps.drawing.layers import LAYERS, layer_of
from maps.drawing.objects import Box, MapObject
from maps.drawing.picture import Pen, Picture, Shape

#: Millimetres of paper around a box within which objects bear on its picture.
REACH = 30.0


def is_known(type_name: str, kind: str) -> bool:
    return layer_of(type_name, {}) != "unknown"


def draw(
    objects: Iterable[MapObject], box: Box, scale: float, *, by_source: bool = False
) -> Picture:
    picture, mm = Picture(box, scale), scale / 1000
    for item in objects:
        pen = Pen(LAYERS[layer_of(item.type, item.values)].colour, 0.18 * mm)
        shape = Shape(pen, [], [], item.type)
        whole = item.geometry.boundary if item.geometry.area else item.geometry
        for part in shapely.get_parts(shapely.clip_by_rect(whole, *box.grown(mm))):
            path = [complex(x, y) for x, y in shapely.get_coordinates(part)]
            if len(path) == 1:
                shape.circles.append((path[0], mm / 2))
            else:
                shape.paths.append(path)
        picture.shapes.append(shape)
    return picture

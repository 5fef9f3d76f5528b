"""A sample of each symbol, with its name."""

from collections.abc import Iterable
from typing import NamedTuple

from shapely import LineString

from maps.drawing.layers import layer_of
from maps.drawing.objects import Box, MapObject
from maps.drawing.picture import Picture
from maps.drawing.renderer import draw

#: The width and height of a sample, in millimetres.
SAMPLE = (24.0, 12.0)


class Entry(NamedTuple):
    title: str
    layer: str
    picture: Picture


def entries(present: Iterable[tuple[str, str, int]] | None = None) -> list[Entry]:
    line, box = LineString([(1, 3), (11, 3)]), Box(0, 0, 12, 6)
    return [
        Entry(name, layer_of(name, {}), draw([MapObject(0, name, kind, line)], box, 500))
        for name, kind, _ in present or [("EGB_DzialkaEwidencyjna", "", 2)]
    ]

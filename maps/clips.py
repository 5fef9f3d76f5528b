"""A small picture of the map around one place, for a protocol."""

from collections.abc import Sequence
from itertools import count

from shapely import Geometry

from maps.drawing.marks import highlight
from maps.drawing.objects import Box
from maps.drawing.outputs import to_png
from maps.index import MapIndex, picture_of

DPI = 250
#: The share of the clip's width and height that the geometry may take.
_FILL = 0.8


def clip_png(
    indexes: Sequence[MapIndex],
    geometry: Geometry,
    *,
    width_mm: float = 80,
    height_mm: float = 55,
    mark: str = "",
) -> tuple[bytes, int]:
    """The map with the geometry highlighted in its middle, and the denominator of its scale.

    The scale is the largest of 1:500, 1:1000, 1:2000, 1:5000 and so on that shows all of it.
    """
    around = Box(*geometry.bounds)
    needed = max(around.width / width_mm, around.height / height_mm) * 1000 / _FILL
    scales = (step * 10**power for power in count() for step in (500, 1000, 2000))
    scale = next(scale for scale in scales if not scale < needed)
    centre = complex(around.west + around.east, around.south + around.north) / 2
    half = complex(width_mm, height_mm) * scale / 2000
    low, high = centre - half, centre + half
    picture = picture_of(
        indexes, Box(low.real, low.imag, high.real, high.imag), scale, extract=True
    )
    highlight(picture, geometry, mark=mark)
    return to_png(picture, DPI), scale

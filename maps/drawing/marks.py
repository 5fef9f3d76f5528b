"""Marks that point at a place on a printed map: a defect, a finding, a control point."""

import shapely
from shapely import Geometry

from maps.drawing.objects import Box
from maps.drawing.picture import Pen, Picture, Shape, Text

#: By the tones that badges have: the colour of the outline, and of the tint beneath the map.
TONES = {
    "bad": ("#c4162a", "#ffdcd6"),
    "warn": ("#a85c00", "#ffe9b8"),
    "good": ("#1a7340", "#d5f2dc"),
    "busy": ("#1c5bb8", "#d9e8ff"),
    "idle": ("#59626e", "#e6e8eb"),
}
#: Sizes in millimetres of paper: of the ring around a point, and of a mark's capitals.
RING, LETTERS = 2.5, 2.2
_WHITE = "#ffffff"


def highlight(picture: Picture, geometry: Geometry, tone: str = "bad", mark: str = "") -> None:
    """Outline the geometry over the map, tint it beneath the map, and write `mark` beside it."""
    mm = picture.scale / 1000
    colour, tint = TONES.get(tone, TONES["busy"])
    parts = _parts(geometry, picture.box.grown(2 * RING * mm))
    if not parts:
        return
    rings: list[tuple[complex, float]] = []
    areas: list[list[complex]] = []
    lines: list[list[complex]] = []
    for part in parts:
        west, south, east, north = part.bounds
        if max(east - west, north - south) < RING * mm:  # Too small to see by its own outline.
            rings.append((complex(west + east, south + north) / 2, RING * mm))
        else:
            (areas if part.geom_type == "Polygon" else lines).extend(_paths(part))
    beneath = [Shape(Pen("", 0, fill=tint), areas, rings), Shape(Pen(tint, 3 * mm), lines, [])]
    picture.shapes[:0] = [shape for shape in beneath if shape.paths or shape.circles]
    picture.shapes.append(Shape(Pen(colour, 0.5 * mm), areas + lines, rings))
    if mark:
        corners = [centre + radius * (0.7 + 0.7j) for centre, radius in rings]
        corners += [place for path in areas + lines for place in path]
        _tag(picture, max(corners, key=lambda z: z.real + z.imag), mark, colour)


def _parts(geometry: Geometry, box: Box) -> list[Geometry]:
    """The single points, lines and areas of the geometry that lie in the box."""
    if not shapely.box(*box).covers(geometry.envelope):
        geometry = shapely.make_valid(geometry).intersection(shapely.box(*box))
    parts = [geometry]
    while any(hasattr(part, "geoms") for part in parts):
        parts = list(shapely.get_parts(parts))
    return [part for part in parts if not part.is_empty]


def _paths(part: Geometry) -> list[list[complex]]:
    lines = (
        shapely.get_rings(shapely.orient_polygons(part)) if part.geom_type == "Polygon" else [part]
    )
    return [[complex(x, y) for x, y in shapely.get_coordinates(line).tolist()] for line in lines]


def _tag(picture: Picture, corner: complex, mark: str, colour: str) -> None:
    """White letters on a coloured plate, to the upper right of `corner` but inside the picture."""
    mm, box = picture.scale / 1000, picture.box
    width, height = (len(mark) * LETTERS * 0.95 + 1.8) * mm, (LETTERS + 1.8) * mm
    west = max(box.west, min(corner.real, box.east - width - mm))
    south = max(box.south, min(corner.imag, box.north - height - mm))
    start = complex(west, south)
    plate = [start + step for step in (0, width, complex(width, height), height * 1j, 0)]
    picture.shapes.append(Shape(Pen(colour, 0.35 * mm, fill=colour), [plate], []))
    # The map's texts lie above all shapes, and would be written across the plate.
    covered = Box(west, south, west + width, south + height).grown(mm)
    picture.texts[:] = [
        text
        for text in picture.texts
        if text.colour == _WHITE
        or not (covered.west < text.at.real < covered.east)
        or not (covered.south < text.at.imag < covered.north)
    ]
    at = start + complex(width / 2, 0.9 * mm)
    picture.texts.append(Text(mark, at, LETTERS * mm, "middle", 0, _WHITE))

"""A finding's sketch: its shapes for the map and, where no map can be drawn, the parts of an SVG."""

import math
from typing import Any

import shapely
from shapely.geometry import shape

from maps.systems import moved

WIDTH, HEIGHT = 520, 360
_ORDER = ("context", "subject", "fault")


def shapes_of(sketch: list[list[Any]], role: str) -> shapely.Geometry | None:
    """The sketch's parts of that role as one geometry, or None if it has none."""
    shapes = [shape(geometry) for its_role, _, geometry in sketch if its_role == role]
    if len(shapes) > 1:
        return shapely.multipolygons(shapely.get_parts(shapes))
    return shapes[0] if shapes else None


def in_system(
    geometry: shapely.Geometry | None, source: str, target: str
) -> shapely.Geometry | None:
    """None also for a geometry whose system is unknown, or does not reach the target's."""
    return moved(geometry, source, target) if source else None


def drawing(sketch: list[list[Any]]) -> dict[str, Any] | None:
    parts = [(role, label, shape(geometry)) for role, label, geometry in sketch]
    parts = sorted(
        (part for part in parts if not part[2].is_empty), key=lambda part: _ORDER.index(part[0])
    )
    if not parts:
        return None
    framed = [geometry for role, _, geometry in parts if role != "context"] or [
        part[2] for part in parts
    ]
    west, south, east, north = shapely.total_bounds(framed)
    scale = 0.8 * min(WIDTH / max(east - west, 5), HEIGHT / max(north - south, 5))
    centre, view = (
        [(west + east) / 2, (south + north) / 2],
        shapely.box(20, 20, WIDTH - 20, HEIGHT - 30),
    )
    paths = []
    labels: list[tuple[str, int, int]] = []
    for role, label, geometry in parts:
        drawn = shapely.transform(
            geometry, lambda points: (points - centre) * [scale, -scale] + [WIDTH / 2, HEIGHT / 2]
        )
        paths.append((role, _path(drawn)))
        visible = shapely.make_valid(drawn).intersection(view)
        if label and not visible.is_empty:
            spot = visible.representative_point()
            if all(abs(spot.x - x) > 45 or abs(spot.y - y) > 13 for _, x, y in labels):
                labels.append((label, round(spot.x), round(spot.y)))
    metres = 10 ** math.floor(math.log10(150 / scale))
    return {
        "paths": paths,
        "labels": labels,
        "metres": f"{metres:g}",
        "bar": round(20 + metres * scale),
    }


def _path(geometry: shapely.Geometry) -> str:
    path = ""
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        outline = part.buffer(4) if part.geom_type == "Point" else part
        for line in shapely.get_rings(outline) if outline.geom_type == "Polygon" else [outline]:
            path += "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(line))
    return path

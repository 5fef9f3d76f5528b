"""A finding's small map, as the parts of an SVG."""

import math
from typing import Any

import shapely
from shapely.geometry import shape

WIDTH, HEIGHT = 520, 360
_ORDER = ("context", "subject", "fault")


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

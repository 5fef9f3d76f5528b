"""The county's outline, and the obręby of a file, as small SVG drawings."""

import math
from typing import Any

import numpy as np
import shapely

from core.services.files import DamagedFile
from formats.boundary import GEOGRAPHIC
from formats.districts import Territory
from projects.models import Project
from projects.services.setup import load_outline

_SIZE = 300
#: A sketch of obręby: its width, height and margin, and the width of a letter of its labels.
_WIDTH, _HEIGHT, _MARGIN, _LETTER = 900, 400, 12, 8


def outline_drawing(project: Project) -> dict[str, str] | None:
    try:
        boundary = load_outline(project.outline)
    except DamagedFile:  # It is logged, and an ornament must not take the status page down.
        return None
    if boundary is None:
        return None
    rings = [np.array(ring)[:, ::-1] * [1, -1] for ring in boundary.rings]
    if boundary.system == GEOGRAPHIC:
        rings = [ring * [math.cos(math.radians(rings[0][0, 1])), 1] for ring in rings]
    corner, extent = np.concatenate(rings).min(axis=0), np.ptp(np.concatenate(rings), axis=0)
    scale = _SIZE / extent.max()
    paths = []
    for ring in rings:
        points = dict.fromkeys(f"{x:.1f} {y:.1f}" for x, y in (ring - corner) * scale)
        paths.append(f"M{' '.join(points)}Z")
    width, height = extent * scale + 4
    return {"path": "".join(paths), "box": f"-2 -2 {width:.0f} {height:.0f}"}


def territory_drawing(territory: Territory) -> dict[str, Any] | None:
    """For `projects/territory_sketch.html`. An obręb is labelled if its name fits in it."""
    if not (drawn := [found for found in territory.districts if found.geometry]):
        return None
    west, south, east, north = shapely.total_bounds([found.geometry for found in drawn])
    across = math.cos(math.radians(north)) if territory.system == GEOGRAPHIC else 1
    scale = min(_WIDTH / ((east - west) * across), _HEIGHT / (north - south))
    middle, stretch = [(west + east) / 2, (south + north) / 2], [scale * across, -scale]
    shapes = []
    for found in drawn:
        shape = shapely.transform(found.geometry, lambda points: (points - middle) * stretch)
        rings = shapely.get_rings(shapely.get_parts(shape.simplify(0.4)))
        lines = (" ".join(f"{x:.1f} {y:.1f}" for x, y in ring.coords) for ring in rings)
        centre, name = shape.representative_point(), found.name or found.number
        shapes.append(
            {
                "path": "".join(f"M{line}Z" for line in lines),
                "name": name,
                "partial": bool(found.parcels),
                "x": f"{centre.x:.0f}",
                "y": f"{centre.y + 4:.0f}",
                "fits": math.sqrt(shape.area) > _LETTER * len(name),
            }
        )
    width, height = _WIDTH + 2 * _MARGIN, _HEIGHT + 2 * _MARGIN
    return {
        "box": f"{-width // 2} {-height // 2} {width} {height}",
        "shapes": shapes,
        "labelled": [shape for shape in shapes if shape["fits"]],
    }

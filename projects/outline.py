"""The county's outline as a small SVG path."""

import math

import numpy as np

from core.services.files import DamagedFile
from formats.boundary import GEOGRAPHIC
from projects.models import Project
from projects.services.setup import load_outline

_SIZE = 300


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

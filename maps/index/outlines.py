"""Many geometries' outlines at once, as segments and as points along them."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from maps.drawing.objects import Box

Points = NDArray[np.float64]
Numbers = NDArray[np.int64]


def segments_of(geometries: Sequence[shapely.Geometry]) -> tuple[Points, Points, Numbers]:
    """Starts, ends and the number of each one's geometry. A run ends with a segment of no length."""
    runs, owners = np.array(geometries, dtype=object), np.arange(len(geometries))
    while True:
        holed = shapely.get_num_interior_rings(runs) > 0
        several = shapely.get_type_id(runs) >= shapely.GeometryType.MULTIPOINT
        plain = ~(holed | several)
        if plain.all():
            break
        rings, of_ring = shapely.get_rings(runs[holed], return_index=True)
        parts, of_part = shapely.get_parts(runs[several], return_index=True)
        owners = np.concatenate([owners[plain], owners[holed][of_ring], owners[several][of_part]])
        runs = np.concatenate([runs[plain], rings, parts])
    starts, of_run = shapely.get_coordinates(runs, return_index=True)
    following = np.arange(len(starts))
    following[:-1] += of_run[1:] == of_run[:-1]
    return starts, starts[following], owners[of_run]


def clipped(starts: Points, ends: Points, box: Box) -> tuple[Points, Points]:
    """The part of each segment inside the box. One that misses it shrinks to its start."""
    span = ends - starts
    safe = np.where(span == 0, 1e-12, span)
    first, second = (box[:2] - starts) / safe, (box[2:] - starts) / safe
    enters = np.minimum(first, second).max(axis=1).clip(0, None)
    leaves = np.maximum(first, second).min(axis=1).clip(None, 1)
    missed = enters > leaves
    enters[missed] = leaves[missed] = 0
    return starts + span * enters[:, None], starts + span * leaves[:, None]


def samples_along(
    starts: Points, ends: Points, step: float, most: int
) -> tuple[Points, Points, Numbers]:
    """Easts and norths at most `step` apart along each axis, and how many each segment gave.

    The step grows if there would be many more than `most`.
    """
    span = ends - starts
    lengths = np.abs(span).max(axis=1)
    counts = (lengths / max(step, lengths.sum() / most)).astype(np.int64) + 1
    along = np.arange(counts.sum(), dtype=np.float64)
    along -= np.repeat(np.cumsum(counts) - counts, counts)
    east, north = (
        np.repeat(span[:, axis] / counts, counts) * along + np.repeat(starts[:, axis], counts)
        for axis in (0, 1)
    )
    return east, north, counts

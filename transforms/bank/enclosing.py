"""Choosing the fit points around a job."""

import numpy as np
import shapely
from numpy.typing import NDArray

from transforms.annex5.checks import MIN_FIT_POINTS
from transforms.geodesy.arrays import Complexes


def enclosing(job: Complexes, candidates: Complexes) -> NDArray[np.intp] | None:
    """The candidates within the smallest distance of the job at which they surround it.

    A wider choice does no harm (Annex 5, § 2.1). None if even all of them do not surround it.
    """
    area = _hull(job)
    distances = shapely.distance(area, shapely.points(candidates.real, candidates.imag))
    order = np.argsort(distances, kind="stable")

    def enough(count: int) -> bool:
        hull = _hull(candidates[order[:count]])
        return bool(count >= MIN_FIT_POINTS and hull.area and hull.buffer(1e-3).covers(area))

    low, high = max(MIN_FIT_POINTS, int((distances == 0).sum())), len(order)
    if not high or not enough(high):
        return None
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle + 1, high)
    return np.sort(order[:high])


def _hull(z: Complexes) -> shapely.Geometry:
    # A line through the points has their hull, and is far quicker to build than so many points.
    closed = np.append(z, z[:1])
    return shapely.linestrings(closed.real, closed.imag).convex_hull

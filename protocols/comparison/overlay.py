"""Cutting parcels by contours, or buildings by parcels, all at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

#: Below this, in m², a piece is the arithmetic's noise along a shared edge.
NOISE = 1e-6
_DIRECTIONS = 16


class Piece(NamedTuple):
    label: str
    area: float
    geometry: shapely.Geometry


class Layer:
    """Valid, non-empty polygons with their labels, indexed."""

    def __init__(self, labels: Sequence[str], geometries: Sequence[shapely.Geometry]) -> None:
        self.labels = labels
        self.geometries = np.array(geometries, dtype=object)
        self.tree = shapely.STRtree(self.geometries)

    @property
    def extents(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each polygon's least and greatest reach in several directions.

        Fields are long and slanting, so their boxes meet far more often than they do.
        """
        points, owners = shapely.get_coordinates(self.geometries, return_index=True)
        starts = np.searchsorted(owners, np.arange(len(self.labels)))
        low, high = np.empty((2, len(starts), _DIRECTIONS))
        for n, angle in enumerate(np.linspace(0, np.pi, _DIRECTIONS, endpoint=False)):
            reach = points[:, 0] * np.cos(angle) + points[:, 1] * np.sin(angle)
            low[:, n] = np.minimum.reduceat(reach, starts)
            high[:, n] = np.maximum.reduceat(reach, starts)
        return low, high


def repaired(geometry: shapely.Geometry) -> shapely.Geometry:
    """An invalid outline as the polygons that it encloses; perhaps empty."""
    if geometry.is_valid:
        return geometry
    return polygons_of(shapely.make_valid(geometry))


def polygons_of(geometry: shapely.Geometry) -> shapely.Geometry:
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def overlay(subjects: Layer, cutters: Layer) -> list[list[Piece]]:
    """For each subject, its pieces."""
    left, right = cutters.tree.query(subjects.geometries)
    (low, high), (start, end) = subjects.extents, cutters.extents
    meeting = ((high[left] > start[right]) & (end[right] > low[left])).all(1)
    left, right = left[meeting], right[meeting]
    pieces = _intersections(subjects.geometries[left], cutters.geometries[right])
    areas = shapely.area(pieces)
    found: list[list[Piece]] = [[] for _ in subjects.labels]
    kept = areas > NOISE
    for i, j, area, piece in zip(
        left[kept].tolist(), right[kept].tolist(), areas[kept].tolist(), pieces[kept], strict=True
    ):
        found[i].append(Piece(cutters.labels[j], area, piece))
    return found


def _intersections(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    """Cutting is dear, and in many pairs one lies within the other."""
    pieces = np.full(len(a), None, dtype=object)
    todo = np.arange(len(a))
    for inner, outer in ((a, b), (b, a)):
        box, around = shapely.bounds(inner[todo]), shapely.bounds(outer[todo])
        fits = todo[(box[:, :2] >= around[:, :2]).all(1) & (box[:, 2:] <= around[:, 2:]).all(1)]
        within = fits[shapely.covers(outer[fits], inner[fits])]
        pieces[within] = inner[within]
        todo = np.setdiff1d(todo, within, assume_unique=True)
    pieces[todo] = shapely.intersection(a[todo], b[todo])
    return pieces

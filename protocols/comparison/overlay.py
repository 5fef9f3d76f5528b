"""Cutting parcels by contours, or buildings by parcels, all at once."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from protocols.comparison.shared_areas import shared_areas

#: Below this, in m², a piece is the arithmetic's noise along a shared edge.
NOISE = 1e-6


class Piece(NamedTuple):
    label: str
    area: float
    subject: shapely.Geometry
    cutter: shapely.Geometry

    @property
    def geometry(self) -> shapely.Geometry:
        """Cut out on demand: that is dear, and only the few pieces in question need it."""
        return polygons_of(self.subject.intersection(self.cutter))


class Layer:
    """Valid, non-empty polygons with their labels, indexed."""

    def __init__(self, labels: Sequence[str], geometries: Sequence[shapely.Geometry]) -> None:
        self.labels = labels
        self.geometries = np.array(geometries, dtype=object)
        self.tree = shapely.STRtree(self.geometries)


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
    areas = shared_areas(subjects.geometries, cutters.geometries, left, right)
    kept = areas > NOISE
    left, right = left[kept], right[kept]
    labels = [cutters.labels[j] for j in right.tolist()]
    columns = labels, areas[kept].tolist(), subjects.geometries[left], cutters.geometries[right]
    pieces = list(map(Piece, *columns))
    bounds = np.searchsorted(left, np.arange(len(subjects.labels) + 1)).tolist()
    return [pieces[start:end] for start, end in pairwise(bounds)]

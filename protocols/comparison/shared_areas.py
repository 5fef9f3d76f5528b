"""The area that two polygons share, for many pairs at once and without building the piece.

A polygon is the signed sum of the trapezoids under its edges. So the area common to two is the
signed sum, over pairs of their edges, of the area under the lower of the two. This needs no
topology, so holes, several parts and shared edges are no special cases.
"""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[Any]

#: Beyond so many pairs of edges in one pair of polygons, GEOS's indexed overlay is faster.
_MAX_EDGE_PAIRS = 6_000
#: Pairs of edges worked on at a time; this bounds the memory.
_BATCH = 30_000


class Edges:
    """The polygons' edges, each from west to east, grouped by polygon."""

    def __init__(self, polygons: Array) -> None:
        parts, part_owner = shapely.get_parts(polygons, return_index=True)
        rings, ring_part = shapely.get_rings(parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        is_shell = np.diff(ring_part, prepend=-1) != 0
        ring_sign = np.where(shapely.is_ccw(rings) == is_shell, -1.0, 1.0)
        kept = (ring[:-1] == ring[1:]) & (points[:-1, 0] != points[1:, 0])
        start, end, ring = points[:-1][kept], points[1:][kept], ring[:-1][kept]
        eastward = start[:, 0] < end[:, 0]
        self.west, self.y = np.where(eastward, start.T, end.T)
        self.east = np.maximum(start[:, 0], end[:, 0])
        self.slope = (end[:, 1] - start[:, 1]) / (end[:, 0] - start[:, 0])
        self.sign = np.where(eastward, 1, -1) * ring_sign[ring]
        self.count = np.bincount(part_owner[ring_part[ring]], minlength=len(polygons))
        self.first = np.cumsum(self.count) - self.count
        self.bounds = shapely.bounds(polygons)

    def facing(self, own: Array, other: "Edges", theirs: Array) -> tuple[Array, Array]:
        """For pairs of polygons, our edges that lie above or below theirs, and how many each has."""
        edges, pair = _ranges(self.first[own], self.count[own])
        west, east = other.bounds[theirs, 0][pair], other.bounds[theirs, 2][pair]
        kept = (self.west[edges] < east) & (west < self.east[edges])
        return edges[kept], np.bincount(pair[kept], minlength=len(own))


def shared_areas(subjects: Array, cutters: Array, left: Array, right: Array) -> Array:
    """For each n, the area of `subjects[left[n]]` within `cutters[right[n]]`."""
    areas = np.zeros(len(left))
    if not len(left):
        return areas
    a, b = Edges(subjects), Edges(cutters)
    for pairs in _batches(np.arange(len(left)), a.count[left] + b.count[right]):
        i, i_count = a.facing(left[pairs], b, right[pairs])
        j, j_count = b.facing(right[pairs], a, left[pairs])
        i_first, j_first = np.cumsum(i_count) - i_count, np.cumsum(j_count) - j_count
        work = i_count * j_count
        large = pairs[work > _MAX_EDGE_PAIRS]
        areas[large] = shapely.area(
            shapely.intersection(subjects[left[large]], cutters[right[large]])
        )
        small = np.flatnonzero(work <= _MAX_EDGE_PAIRS)
        for batch in _batches(small, work[small]):
            own, pair = _ranges(i_first[batch], i_count[batch])
            other, of_own = _ranges(j_first[batch][pair], j_count[batch][pair])
            stacked, terms = _trapezoids(a, b, i[own][of_own], j[other])
            areas[pairs[batch]] = np.bincount(pair[of_own[stacked]], terms, minlength=len(batch))
    return areas


def _batches(items: Array, work: Array) -> list[Array]:
    return np.split(items, np.flatnonzero(np.diff(np.cumsum(work) // _BATCH)) + 1)


def _ranges(first: Array, count: Array) -> tuple[Array, Array]:
    """The ranges one after another, and for each item the number of its range."""
    owner = np.repeat(np.arange(len(count)), count)
    return np.arange(len(owner)) + (first - np.cumsum(count) + count)[owner], owner


def _trapezoids(a: Edges, b: Edges, i: Array, j: Array) -> tuple[Array, Array]:
    """Which pairs of edges lie one above the other, and what each adds to the common area."""
    stacked = np.flatnonzero((a.west[i] < b.east[j]) & (b.west[j] < a.east[i]))
    i, j = i[stacked], j[stacked]
    west = np.maximum(a.west[i], b.west[j])
    width = np.minimum(a.east[i], b.east[j]) - west
    # min(p, q) = (p + q - |p - q|) / 2. Over closed rings the terms in p and in q alone cancel,
    # which leaves only differences, and so no rounding from coordinates in the millions.
    start = (a.y[i] - b.y[j]) + a.slope[i] * (west - a.west[i]) - b.slope[j] * (west - b.west[j])
    end = start + (a.slope[i] - b.slope[j]) * width
    spread = abs(start) + abs(end)
    crossing = start * end < 0
    spread[crossing] = (start[crossing] ** 2 + end[crossing] ** 2) / spread[crossing]
    return stacked, a.sign[i] * b.sign[j] * spread * width / -4

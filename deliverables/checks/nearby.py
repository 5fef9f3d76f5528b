"""Finding which geometries lie near one another, in time that grows with their number alone."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

Geometries = NDArray[Any]
Indices = NDArray[np.intp]
#: Rows of east, north.
Points = NDArray[np.float64]

#: In metres. Coordinates are rounded to centimetres, so a junction may miss its line by this much.
JOINED = 0.015
#: Larger geometries are cut up, so that each of their neighbours is compared with a small piece.
_LINE_PIECE, _AREA_PIECE = 32, 256
#: Of geometries with one extent, only so many are searched.
_COPIES = 8
#: The pairs that a search may look at: for each geometry, and besides.
_PAIRS_EACH, _PAIRS_FREE = 200, 200_000
_LINE, _POLYGON = 1, 3


class Crowded(Exception):
    """So many geometries lie on one another that their pairs cannot all be looked at."""

    def __init__(self, east: float, north: float) -> None:
        self.point = east, north


class Pieces(NamedTuple):
    shapes: Geometries
    #: For each shape, the position of the geometry that it is a piece of.
    owners: Indices


def array_of(geometries: Sequence[Geometry | None]) -> Geometries:
    return np.fromiter(geometries, dtype=object, count=len(geometries))


def close_pairs(
    these: Geometries, those: Geometries, distance: float | None
) -> tuple[Indices, Indices]:
    """Positions in `these` and in `those` of each two that are within `distance`, in the order of
    `these`. With None, it is enough that their extents meet.
    """
    found = [np.empty((2, 0), np.intp)]
    if len(these) and len(those):
        kept = _without_piles(those)
        tree = shapely.STRtree(those[kept])
        allowance = _PAIRS_FREE + _PAIRS_EACH * (len(these) + len(those))
        # Even if every pair were close, one step's pairs would fit in memory.
        step = max(20_000_000 // len(kept), 16)
        for start in range(0, len(these), step):
            boxes = shapely.bounds(these[start : start + step]) + (distance or 0) * np.array(
                [-1, -1, 1, 1]
            )
            this, that = tree.query(shapely.box(*boxes.T))
            if (allowance := allowance - len(this)) < 0:
                raise Crowded(
                    *boxes[np.bincount(this).argmax()].reshape(2, 2).mean(axis=0).tolist()
                )
            this, that = this + start, kept[that]
            if distance is not None:
                close = shapely.dwithin(these[this], those[that], distance)
                this, that = this[close], that[close]
            found.append(np.stack([this, that]))
    this, that = np.concatenate(found, axis=1)
    return this, that


def _without_piles(geometries: Geometries) -> Indices:
    boxes = shapely.bounds(geometries).round(3)
    order = np.lexsort(boxes.T)
    kept = np.ones(len(order), dtype=bool)
    kept[_COPIES:] = (boxes[order[_COPIES:]] != boxes[order[:-_COPIES]]).any(axis=1)
    return np.sort(order[kept])


def is_near(points: Points, geometries: Geometries, distance: float) -> NDArray[np.bool_]:
    """For each point, whether any of the geometries is within `distance`."""
    near = np.zeros(len(points), dtype=bool)
    near[close_pairs(shapely.points(points), geometries, distance)[0]] = True
    return near


def parts_of(geometries: Geometries) -> Pieces:
    """Single points, lines and polygons. Those that are single already are not copied."""
    several = shapely.get_type_id(geometries) > _POLYGON
    parts, owners = shapely.get_parts(geometries[several], return_index=True)
    return Pieces(
        np.concatenate([geometries[~several], parts]),
        np.concatenate([np.flatnonzero(~several), np.flatnonzero(several)[owners]]),
    )


def lines_of(geometries: Geometries) -> Pieces:
    """The single lines among the geometries, but for those of no length."""
    parts, owners = parts_of(geometries)
    kept = (shapely.get_type_id(parts) == _LINE) & (shapely.length(parts) > 0)
    return Pieces(parts[kept], owners[kept])


def rings_of(geometries: Geometries) -> Pieces:
    parts, owners = parts_of(geometries)
    rings, polygons = shapely.get_rings(parts, return_index=True)
    return Pieces(rings, owners[polygons])


def short_lines(lines: Geometries) -> Pieces:
    """Single lines or rings, the long ones cut into pieces of a few segments."""
    long = shapely.get_num_coordinates(lines) > _LINE_PIECE + 1
    shapes, owners = list(lines[~long]), np.flatnonzero(~long).tolist()
    for index in np.flatnonzero(long).tolist():
        points = shapely.get_coordinates(lines[index])
        for start in range(0, len(points) - 1, _LINE_PIECE):
            shapes.append(shapely.linestrings(points[start : start + _LINE_PIECE + 1]))
            owners.append(index)
    return Pieces(array_of(shapes), np.array(owners, dtype=np.intp))


def small_areas(geometries: Geometries) -> Pieces:
    """The valid polygons among the geometries, the large ones cut into tiles."""
    parts, owners = parts_of(geometries)
    kept = (shapely.get_type_id(parts) == _POLYGON) & shapely.is_valid(parts)
    parts, owners = parts[kept], owners[kept]
    large = shapely.get_num_coordinates(parts) > _AREA_PIECE
    shapes, whose = list(parts[~large]), owners[~large].tolist()
    for polygon, owner in zip(parts[large], owners[large].tolist(), strict=True):
        tiles = list(_tiles(polygon))
        shapes += tiles
        whose += [owner] * len(tiles)
    return Pieces(array_of(shapes), np.array(whose, dtype=np.intp))


def _tiles(polygon: Geometry) -> Iterator[Geometry]:
    west, south, east, north = polygon.bounds
    if shapely.get_num_coordinates(polygon) <= _AREA_PIECE or max(east - west, north - south) < 1:
        yield polygon
        return
    x, y = (west + east) / 2, (south + north) / 2
    if east - west > north - south:
        halves = shapely.box([west, x], south, [x, east], north)
    else:
        halves = shapely.box(west, [south, y], east, [y, north])
    for part in shapely.get_parts(shapely.intersection(polygon, halves)):
        if part.area:
            yield from _tiles(part)


class Segments(NamedTuple):
    """The straight stretches of lines or rings, in their order."""

    starts: Points
    ends: Points
    owners: Indices

    @property
    def lengths(self) -> NDArray[np.float64]:
        lengths: NDArray[np.float64] = np.hypot(*(self.ends - self.starts).T)
        return lengths

    def longer_than(self, length: float) -> "Segments":
        kept = self.lengths > length
        return Segments(self.starts[kept], self.ends[kept], self.owners[kept])

    def extremes(self) -> tuple[Indices, Indices]:
        """The positions of each line's first segment, and of its last."""
        return (
            np.flatnonzero(np.diff(self.owners, prepend=-1)),
            np.flatnonzero(np.diff(self.owners, append=-1)),
        )


def segments_of(lines: Geometries) -> Segments:
    points, owners = shapely.get_coordinates(lines, return_index=True)
    inside = owners[:-1] == owners[1:]
    return Segments(points[:-1][inside], points[1:][inside], owners[1:][inside])

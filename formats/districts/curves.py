"""Well-known binary with curved types, which Shapely does not read.

QGIS saves a layer of a WFS as a MultiSurface even if it has no arc.
"""

import struct
from itertools import chain

import numpy as np
import shapely
from shapely import Geometry

from formats.gml import arcs

_LINE, _POLYGON, _ARCS, _COMPOUND, _CURVE_POLYGON = 2, 3, 8, 9, 10
_COLLECTIONS = (6, 7, 12)

#: East + north·i.
Path = list[complex]


def polygons_of(wkb: bytes) -> Geometry | None:
    """With arcs as short chords. None for points and lines; `ValueError` if it is damaged."""
    try:
        polygons = _Reader(wkb).polygons()
    except (struct.error, LookupError, RecursionError, ArithmeticError):
        raise ValueError from None
    return shapely.MultiPolygon(polygons) if polygons else None


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0
        self._order, self._width = "<", 2

    def polygons(self) -> list[Geometry]:
        kind = self._kind()
        if kind in _COLLECTIONS:
            return [polygon for _ in range(self._count()) for polygon in self.polygons()]
        if kind not in (_POLYGON, _CURVE_POLYGON):
            return []
        read = self._points if kind == _POLYGON else self._curve
        rings = [[(z.real, z.imag) for z in read()] for _ in range(self._count())]
        return [shapely.Polygon(rings[0], rings[1:])] if rings else []

    def _curve(self) -> Path:
        kind = self._kind()
        if kind == _COMPOUND:
            return list(chain.from_iterable(self._curve() for _ in range(self._count())))
        if kind not in (_LINE, _ARCS):
            raise ValueError
        points = self._points()
        if kind == _LINE:
            return points
        triples = (points[at : at + 3] for at in range(0, len(points) - 2, 2))
        return [point for three in triples for point in arcs.through(*three) or three]

    def _kind(self) -> int:
        self._order = "><"[self._data[self._at]]
        self._at += 1
        extra, kind = divmod(self._count(), 1000)  # The thousands stand for Z and M.
        self._width = (2, 3, 3, 4)[extra]
        return kind

    def _count(self) -> int:
        self._at += 4
        return struct.unpack_from(f"{self._order}I", self._data, self._at - 4)[0]

    def _points(self) -> Path:
        count = self._count() * self._width
        figures = np.frombuffer(self._data, f"{self._order}f8", count, self._at)
        self._at += figures.nbytes
        points: Path = (figures[:: self._width] + 1j * figures[1 :: self._width]).tolist()
        return points

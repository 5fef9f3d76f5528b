"""Well-known binary, changed in place so that Z, M and arcs stay as they are."""

import cmath
import math
import struct

import numpy as np
from numpy.typing import NDArray

_POINT, _LINE, _ARCS = 1, 2, 8
_RINGED = (3, 17)
_NAMES = {
    1: "Point",
    2: "LineString",
    3: "Polygon",
    4: "MultiPoint",
    5: "MultiLineString",
    6: "MultiPolygon",
    7: "GeometryCollection",
    8: "CircularString",
    9: "CompoundCurve",
    10: "CurvePolygon",
    11: "MultiCurve",
    12: "MultiSurface",
    15: "PolyhedralSurface",
    16: "TIN",
    17: "Triangle",
}
_MAX_DEPTH = 32


class Shape:
    """The geometry that fills `data` from `start`. Raises `ValueError` if it is damaged."""

    def __init__(self, data: bytearray, start: int) -> None:
        self._data, self._at = data, start
        #: Writable views of X and Y, and whether they describe arcs.
        self._runs: list[tuple[NDArray[np.float64], bool]] = []
        try:
            self.kind = self._geometry(0)
        except (struct.error, LookupError) as error:
            raise ValueError from error
        if self._at != len(data):
            raise ValueError

    def points(self) -> list[complex]:
        return [complex(x, y) for run, _ in self._runs for x, y in run.tolist()]

    def replace(self, points: NDArray[np.complex128]) -> None:
        for run, _ in self._runs:
            run[:, 0], run[:, 1] = points[: len(run)].real, points[: len(run)].imag
            points = points[len(run) :]

    def outline(self) -> NDArray[np.complex128]:
        """Points with the same bounds as the shape, whose arcs may bulge past its vertices."""
        points = self.points()
        for run in (run for run, curved in self._runs if curved):
            z = [complex(x, y) for x, y in run.tolist()]
            for index in range(0, len(z) - 2, 2):
                points += _extremes(*z[index : index + 3])
        return np.array(points)

    def _geometry(self, depth: int) -> str:
        if depth > _MAX_DEPTH:
            raise ValueError
        order = "><"[self._data[self._at]]
        self._at += 1
        code = self._count(order)
        # ISO adds thousands for Z and M; older writers set the two highest bits.
        extra, kind = divmod(code & 0x3FFF_FFFF, 1000)
        width = (2, 3, 3, 4)[extra] + (code >> 30).bit_count()
        name = _NAMES[kind]
        if kind == _POINT:
            self._run(order, 1, width)
            if np.isnan(self._runs[-1][0]).all():  # An empty point.
                self._runs.pop()
        elif kind in (_LINE, _ARCS):
            self._run(order, self._count(order), width, curved=kind == _ARCS)
        else:
            for _ in range(self._count(order)):
                if kind in _RINGED:
                    self._run(order, self._count(order), width)
                else:
                    self._geometry(depth + 1)
        return name

    def _count(self, order: str) -> int:
        self._at += 4
        return struct.unpack_from(f"{order}I", self._data, self._at - 4)[0]

    def _run(self, order: str, count: int, width: int, *, curved: bool = False) -> None:
        figures = np.frombuffer(self._data, f"{order}f8", count * width, self._at)
        self._runs.append((figures.reshape(count, width)[:, :2], curved))
        self._at += figures.nbytes


def _extremes(start: complex, middle: complex, end: complex) -> list[complex]:
    """Those of its circle's east, north, west and south points that an arc passes."""
    a, b = middle - start, end - start
    cross = (a.conjugate() * b).imag
    if b and abs(cross) < 1e-6 * abs(b):
        return []
    centre = (abs(a) ** 2 * b - abs(b) ** 2 * a) / (2j * cross) if b else a / 2
    points = [centre + cmath.rect(abs(centre), turn * math.pi / 2) for turn in range(4)]
    return [start + z for z in points if (z.conjugate() * b).imag * cross >= 0]

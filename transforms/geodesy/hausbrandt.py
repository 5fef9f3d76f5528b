"""Hausbrandt's corrections (Annex 5, § 4.2, eq. 13): residuals spread by inverse squared distance.

Every fit point counts for every point, but not each pair needs computing. Over a small tile of
points, the summed weights of distant fit points are so smooth that their values on a 12 x 12
Chebyshev grid give them everywhere to about ten digits. Only the near fit points are then summed
point by point, from plain differences, which lose no digits next to a fit point.
"""

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from transforms.geodesy.arrays import Complexes, Floats, in_blocks, plane

_TILE_POINTS = 4096
#: A fit point is distant from this many half-widths of the tile on.
_DISTANT = 4.0
_NODES = chebyshev.chebpts1(12)
_GRID = (_NODES[:, np.newaxis] + 1j * _NODES).ravel()
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
#: Weights computed at a time: few enough to stay in a core's cache.
_CACHED_WEIGHTS = 50_000


def hausbrandt(points: Complexes, fit_points: Complexes, residuals: Complexes) -> Complexes:
    """The correction of each point, in metres. On a fit point it is that point's residual."""
    values = np.column_stack([residuals.real, residuals.imag, np.ones(len(residuals))])
    tiles = _tiles(points, np.arange(len(points)))
    result = np.empty_like(points)

    def work(part: slice) -> None:
        for tile in tiles[part]:
            x, y, weights = _tile_sums(points[tile], fit_points, values).T
            result[tile] = plane(x, y) / weights

    in_blocks(len(tiles), 4, work)
    return result


def _tiles(points: Complexes, indices: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """Halve the points across their longer side until each part is small."""
    if len(points) <= _TILE_POINTS:
        return [indices] if len(indices) else []
    along = points.real if np.ptp(points.real) > np.ptp(points.imag) else points.imag
    halves = np.split(np.argpartition(along, len(points) // 2), [len(points) // 2])
    return [tile for half in halves for tile in _tiles(points[half], indices[half])]


def _tile_sums(points: Complexes, fit_points: Complexes, values: Floats) -> Floats:
    x, y = points.real, points.imag
    centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
    half_width = max(np.ptp(x), np.ptp(y), 1.0) / 2
    points, fit_points = (points - centre) / half_width, (fit_points - centre) / half_width
    distant = np.abs(fit_points) >= _DISTANT
    if len(points) <= len(_GRID) or np.count_nonzero(distant) <= len(_GRID):
        return _sums(points, fit_points, values)
    size = len(_NODES)
    on_grid = _sums(_GRID, fit_points[distant], values[distant]).reshape(size, size, 3)
    coefficients = np.einsum(
        "ia,jb,abk->ijk", _TO_COEFFICIENTS, _TO_COEFFICIENTS, on_grid, optimize=True
    )
    by_y = chebyshev.chebvander(points.real, size - 1) @ coefficients.reshape(size, -1)
    far = np.einsum(
        "nj,njk->nk", chebyshev.chebvander(points.imag, size - 1), by_y.reshape(-1, size, 3)
    )
    sums: Floats = far + _sums(points, fit_points[~distant], values[~distant])
    return sums


def _sums(points: Complexes, fit_points: Complexes, values: Floats) -> Floats:
    """For each point, Σ value / d² over the fit points."""
    sums = np.empty((len(points), values.shape[1]))
    fit_x, fit_y = fit_points.real.copy(), fit_points.imag.copy()
    rows = max(_CACHED_WEIGHTS // max(len(fit_points), 1), 1)
    for start in range(0, len(points), rows):
        part = points[start : start + rows, np.newaxis]
        squares, across = part.real - fit_x, part.imag - fit_y
        squares *= squares
        across *= across
        squares += across
        squares += 1e-100  # On a fit point, its weight outweighs all others and stays finite.
        np.matmul(np.divide(1.0, squares, out=squares), values, out=sums[start : start + rows])
    return sums

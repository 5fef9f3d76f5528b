"""Hausbrandt's corrections (Annex 5, § 4.2, eq. 13): residuals spread by inverse squared distance."""

import numpy as np

from transforms.geodesy.arrays import Complexes, Floats, in_blocks, plane

#: Weights in one block: 800 kB, which stays in a core's cache between the three passes over it.
_CACHED_WEIGHTS = 100_000
_POINTS_PER_TASK = 8192
#: The relative error allowed in a squared distance taken from the product form.
_TOLERATED_ERROR = 1e-8


def hausbrandt(points: Complexes, fit_points: Complexes, residuals: Complexes) -> Complexes:
    """The correction of each point, in metres, from all fit points. On a fit point it is that
    point's residual.

    Squared distances come from one matrix product, |p|² - 2p·q + |q|². That form loses digits
    where p is next to q, so such points are found by their large weights and done again from
    plain differences.
    """
    centre = fit_points.mean()
    q = fit_points - centre
    right = np.stack([np.ones(len(q)), -2 * q.real, -2 * q.imag, np.abs(q) ** 2])
    # The last column sums the weights. A negative or infinite weight is caught with the large ones:
    # rounding moves a squared distance far less than `closest`, so its reciprocal dominates the sum.
    values = np.stack([residuals.real, residuals.imag, np.ones(len(q))], axis=1)
    closest = 8 * np.finfo(float).eps * right[3].max() / _TOLERATED_ERROR
    rows = max(_CACHED_WEIGHTS // len(q), 8)
    result = np.empty_like(points)

    def work(task: slice) -> None:
        p = points[task] - centre
        left = np.stack([np.abs(p) ** 2, p.real, p.imag, np.ones(len(p))], axis=1)
        sums = np.empty((len(p), 3))
        buffer = np.empty((rows, len(q)))
        for start in range(0, len(p), rows):
            part = left[start : start + rows]
            weights = np.matmul(part, right, out=buffer[: len(part)])
            np.reciprocal(weights, out=weights)
            np.matmul(weights, values, out=sums[start : start + rows])
        near = np.flatnonzero(~((sums[:, 2] > 0) & (sums[:, 2] * closest < 1)))
        for start in range(0, len(near), rows):
            chosen = near[start : start + rows]
            sums[chosen] = _exact_weights(points[task][chosen], fit_points) @ values
        result[task] = plane(sums[:, 0], sums[:, 1]) / sums[:, 2]

    in_blocks(len(points), _POINTS_PER_TASK, work)
    return result


def _exact_weights(points: Complexes, fit_points: Complexes) -> Floats:
    difference = points[:, np.newaxis] - fit_points
    return 1 / np.maximum(difference.real**2 + difference.imag**2, 1e-40)

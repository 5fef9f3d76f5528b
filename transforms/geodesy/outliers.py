"""Misidentified points among the pairs of a conformal fit (Annex 5, § 5.1, case b).

A trimmed fit finds a core of sound points. The others are then let back in for as long as the
fit to the points accepted so far predicts them.
"""

import math

import numpy as np
from numpy.typing import NDArray

from transforms.geodesy.arrays import Complexes, Floats
from transforms.geodesy.degrees import fits_by_degree, recommend
from transforms.geodesy.polynomial import PolynomialFit

#: The share of the points that must be sound.
CORE = 0.7
#: The nominal chance that a list with only normal errors has a point named.
FALSE_ALARM = 0.002
#: A smaller miss, in metres, is never a blunder: catalogues are kept to the centimetre.
LEAST_BLUNDER = 0.02

_PAIRS, _TRIMMINGS, _ROUNDS = 200, 5, 30

Mask = NDArray[np.bool_]


def find_outliers(source: Complexes, target: Complexes) -> list[int]:
    """Their positions, the worst first. Needs four or more distinct points."""
    size = math.ceil(CORE * len(source))
    kept = _smallest(similarity_misses(source, target), size)
    for _ in range(_TRIMMINGS):
        fit = _models(source[kept], target[kept])[0]
        kept = _smallest(np.abs(target - fit(source)), size)
    for _ in range(_ROUNDS):
        models = _models(source[kept], target[kept])
        accepted = np.any([_predicted(fit, source, target, kept) for fit in models], axis=0)
        if (accepted == kept).all() or accepted.sum() < 3:
            break
        kept = accepted
    misses = np.abs(target - models[0](source))
    return [i for i in np.argsort(-misses, kind="stable").tolist() if not kept[i]]


def similarity_misses(source: Complexes, target: Complexes) -> Floats:
    """Each point's miss under the best of many similarities through two points (least quantile)."""
    count, random = len(source), np.random.default_rng(0)
    first = random.integers(count, size=_PAIRS)
    second = (first + random.integers(1, count, size=_PAIRS)) % count
    rank = math.ceil(CORE * count) - 1

    def misses(a: int, b: int) -> Floats:
        factor = (target[b] - target[a]) / (source[b] - source[a])
        return np.abs(target - target[a] - factor * (source - source[a]))

    return min(map(misses, first, second), key=lambda miss: np.partition(miss, rank)[rank])


def _smallest(values: Floats, count: int) -> Mask:
    chosen = np.zeros(len(values), bool)
    chosen[np.argsort(values, kind="stable")[:count]] = True
    return chosen


def _models(source: Complexes, target: Complexes) -> list[PolynomialFit]:
    """The recommended degree and the next two, lest the edge be blamed for too low a degree."""
    if fits := fits_by_degree(source, target):
        return fits[recommend(fits).degree - 1 :][:3]
    return [PolynomialFit.of(source, target, 1)]


def _predicted(fit: PolynomialFit, source: Complexes, target: Complexes, kept: Mask) -> Mask:
    """Tests each point against the fit and the error of the other kept points (an F-test)."""
    misses, q = np.abs(target - fit(source)), fit.cofactors(source)
    spread = np.maximum(np.where(kept, 1 - q, 1 + q), 1e-12)
    squares = misses**2 / spread
    others = fit.mt**2 * fit.redundancy - np.where(kept, squares, 0)
    redundancy = fit.redundancy - kept
    limit = others * ((len(source) / FALSE_ALARM) ** (1 / np.maximum(redundancy, 1)) - 1)
    small = np.where(kept, misses / spread, misses) <= LEAST_BLUNDER
    return (squares <= limit) | small | (redundancy == 0)

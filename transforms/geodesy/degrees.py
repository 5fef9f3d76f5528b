"""The choice of a conformal polynomial's degree (Annex 5, § 5.2)."""

import math

from formats.parlok import MAX_DEGREE
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.polynomial import PolynomialFit, sound_fit

#: An error has fallen if it loses this share and this many metres, and chance is unlikely.
FALL, LEAST_FALL, SIGNIFICANCE = 0.05, 0.0001, 0.01


def fits_by_degree(source: Complexes, target: Complexes) -> list[PolynomialFit]:
    """Degrees 1, 2, … for as long as the points hold them."""
    fits = []
    for degree in range(1, MAX_DEGREE + 1):
        if (fit := sound_fit(source, target, degree)) is None:
            break
        fits.append(fit)
    return fits


def recommend(fits: list[PolynomialFit]) -> PolynomialFit:
    """The lowest degree that no higher one improves on. The very next one may add nothing."""
    return next(
        fit for i, fit in enumerate(fits) if not any(_improves(f, fit) for f in fits[i + 1 :])
    )


def _improves(higher: PolynomialFit, lower: PolynomialFit) -> bool:
    return (
        _falls(lower.mt, higher.mt)
        and _falls(lower.cross_validated(), higher.cross_validated())
        and _chance(higher, lower) < SIGNIFICANCE
    )


def _falls(before: float, after: float) -> bool:
    return before - after > max(FALL * before, LEAST_FALL)


def _chance(higher: PolynomialFit, lower: PolynomialFit) -> float:
    """The F-test's p-value. Both degrees of freedom are even, which makes it a finite sum."""
    r = higher.redundancy
    x = higher.mt**2 * r / (lower.mt**2 * lower.redundancy)
    added = range(higher.degree - lower.degree)
    return x**r * sum(math.comb(r + j - 1, j) * (1 - x) ** j for j in added)

"""Polynomials of the plane, fitted by least squares (Annex 5, § 5.2; G-2, § 91).

Points are centred and scaled into the unit circle, and the system is solved by singular values:
normal equations would square its condition number.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from transforms.geodesy.arrays import Complexes, Floats, plane

#: A fit is unusable where it magnifies its points' errors more than this inside their hull.
MAX_AMPLIFICATION = 5.0

_BLOCK = 16_384
_SINGULAR = 1e-10


class Undetermined(ValueError):
    """The points are too few, or so placed that they do not fix every coefficient."""


def term_count(degree: int, conformal: bool = True) -> int:
    """Complex coefficients: G-2's u/2, and the fewest points that fix them."""
    return degree + 1 if conformal else (degree + 1) * (degree + 2) // 2


def points_needed(degree: int, conformal: bool = True) -> int:
    """Twice the bare minimum. With fewer, the residuals say little about the fit."""
    return 2 * term_count(degree, conformal)


@dataclass(frozen=True)
class Basis:
    """The terms zᵏ, or uⁱ·vʲ if not conformal, of z = u + iv = (point − centre)·scale."""

    centre: complex
    scale: float
    degree: int
    conformal: bool

    @classmethod
    def around(cls, points: Complexes, degree: int, conformal: bool) -> "Basis":
        """Centre and scale are rounded so that a report can print them exactly."""
        centre = complex(points.mean().round(5))
        reach = max(float(np.abs(points - centre).max()), 1.0)
        return cls(centre, float(f"{0.99 / reach:.2e}"), degree, conformal)

    @property
    def powers(self) -> list[tuple[int, int]]:
        """Of u and v in each term; of z and nothing, if conformal."""
        totals = range(self.degree + 1)
        return [(n - j, j) for n in totals for j in range(1 if self.conformal else n + 1)]

    def __call__(self, points: Complexes) -> Complexes:
        z, size = (points - self.centre) * self.scale, self.degree + 1
        if self.conformal:
            return np.vander(z, size, increasing=True)
        u, v = (np.vander(part, size, increasing=True) for part in (z.real, z.imag))
        i, j = np.transpose(self.powers)
        return (u[:, i] * v[:, j]).astype(np.complex128)


@dataclass(frozen=True, eq=False)
class PolynomialFit:
    basis: Basis
    target_centre: complex
    coefficients: Complexes
    #: R, such that R·Rᴴ is the coefficients' cofactor matrix.
    root: Complexes
    source: Complexes
    #: Given minus computed, in metres.
    residuals: Complexes

    @classmethod
    def of(
        cls, source: Complexes, target: Complexes, degree: int, conformal: bool = True
    ) -> "PolynomialFit":
        if len(source) <= term_count(degree, conformal):
            raise Undetermined
        basis, centre = Basis.around(source, degree, conformal), complex(target.mean().round(5))
        design = basis(source)
        left, singular, right = np.linalg.svd(design, full_matrices=False)
        if singular[-1] < _SINGULAR * singular[0]:
            raise Undetermined
        root = right.conj().T / singular
        coefficients = root @ (left.conj().T @ (target - centre))
        residuals = target - centre - design @ coefficients
        return cls(basis, centre, coefficients, root, source, residuals)

    def __call__(self, z: Complexes) -> Complexes:
        return self.target_centre + np.concatenate(
            [self.basis(part) @ self.coefficients for part in _blocks(z)]
        )

    def judged_on(self, source: Complexes, target: Complexes) -> "PolynomialFit":
        """The same polynomial, with the residuals and errors that these points give it."""
        return replace(self, source=source, residuals=target - self(source))

    @property
    def degree(self) -> int:
        return self.basis.degree

    @property
    def redundancy(self) -> int:
        """In points: G-2's n − u/2."""
        return len(self.source) - len(self.coefficients)

    @property
    def mt(self) -> float:
        """The transformation error of a point, in metres."""
        return float(np.linalg.norm(self.residuals)) / math.sqrt(self.redundancy)

    @property
    def mo(self) -> float:
        """The unit error of a coordinate, in metres."""
        return self.mt / math.sqrt(2)

    @property
    def coefficient_errors(self) -> Floats:
        """The standard error of each coefficient's real part, which is also the imaginary's."""
        return self.mo * np.linalg.norm(self.root, axis=1)

    def cofactors(self, z: Complexes) -> Floats:
        """q at each point, so that mx = my = mo·√q. On a fit point it is its leverage."""
        return np.concatenate(
            [np.linalg.norm(self.basis(part) @ self.root, axis=1) ** 2 for part in _blocks(z)]
        )

    def cross_validated(self) -> float:
        """The RMS miss, in metres, of each point by the fit to all the others."""
        freedom = np.maximum(1 - self.cofactors(self.source), 1e-12)
        return float(np.sqrt(np.mean(np.abs(self.residuals / freedom) ** 2)))

    def amplification(self) -> float:
        """The largest √q in the fit points' hull, sampled along its edge and on a grid."""
        hull = shapely.linestrings(self.source.real, self.source.imag).convex_hull
        edge = plane(*shapely.get_coordinates(hull.segmentize(hull.length / 200)).T)
        x1, y1, x2, y2 = hull.bounds
        x, y = np.meshgrid(np.linspace(x1, x2, 30), np.linspace(y1, y2, 30))
        inside = plane(x, y)[shapely.intersects_xy(hull, x, y)]
        return math.sqrt(self.cofactors(np.concatenate([edge, inside])).max())


def sound_fit(
    source: Complexes, target: Complexes, degree: int, conformal: bool = True
) -> PolynomialFit | None:
    """The fit, if the points are numerous and spread enough to hold it all over their hull."""
    if len(source) < points_needed(degree, conformal):
        return None
    try:
        fit = PolynomialFit.of(source, target, degree, conformal)
    except Undetermined:
        return None
    return fit if fit.amplification() <= MAX_AMPLIFICATION else None


def _blocks(z: Complexes) -> list[Complexes]:
    return np.array_split(z, len(z) // _BLOCK + 1)

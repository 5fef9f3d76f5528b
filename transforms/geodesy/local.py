"""Local systems, tied to the empirical "1965" by conformal polynomials (Annex 5, § 5.2)."""

from dataclasses import dataclass

import numpy as np

from formats.parlok import Direction, ParLok
from transforms.geodesy.arrays import Complexes, horner

#: The two directions are fitted separately. A larger gap between them means a mistyped figure.
MAX_ROUND_TRIP = 0.005


@dataclass(frozen=True)
class ConformalPolynomial:
    """Z = Zo + Σ cᵢ·((z - zo)·s)ⁱ: Annex 5, § 5.2, eq. 5."""

    source: complex
    target: complex
    direction: Direction

    def __call__(self, z: Complexes) -> Complexes:
        return self.target + horner(self.direction.coefficients, self.normalised(z))

    def normalised(self, z: Complexes) -> Complexes:
        return (z - self.source) * self.direction.scale

    def derivative(self, z: Complexes) -> Complexes:
        slopes = [power * c for power, c in enumerate(self.direction.coefficients)][1:]
        return horner(slopes, self.normalised(z)) * self.direction.scale


class LocalSystem:
    """Each direction gives NaN outside the system's area, or where the two disagree.

    The scale s is chosen so that |z| < 1 over the whole system; the square around that circle
    is taken as its area.
    """

    def __init__(self, parameters: ParLok) -> None:
        self.parameters = p = parameters
        self.outward = ConformalPolynomial(p.centre_local, p.centre_1965, p.to_1965)
        self.inward = ConformalPolynomial(p.centre_1965, p.centre_local, p.to_local)

    def to_1965(self, z: Complexes) -> Complexes:
        moved = self.outward(z)
        moved[~(self._covers(z) & (np.abs(self.inward(moved) - z) <= MAX_ROUND_TRIP))] = np.nan
        return moved

    def from_1965(self, z: Complexes) -> Complexes:
        moved = self.inward(z)
        moved[~(self._covers(moved) & (np.abs(self.outward(moved) - z) <= MAX_ROUND_TRIP))] = np.nan
        return moved

    def disagreement(self) -> float:
        """The worst round trip in metres, on a circle at half the system's reach."""
        circle = np.exp(2j * np.pi * np.arange(16) / 16) * 0.5 / self.outward.direction.scale
        z = (self.outward.source + circle).astype(complex)
        with np.errstate(all="ignore"):
            return float(np.abs(self.inward(self.outward(z)) - z).max())

    def _covers(self, z: Complexes) -> np.ndarray:
        w = self.outward.normalised(z)
        return (np.abs(w.real) <= 1) & (np.abs(w.imag) <= 1)

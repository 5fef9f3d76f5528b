"""The Helmert transformation of the plane (Annex 5, § 4.2, eq. 5-12)."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from transforms.geodesy.arrays import Complexes


@dataclass(frozen=True)
class Helmert:
    source_centre: complex
    target_centre: complex
    c: float
    s: float

    @classmethod
    def fit(cls, source: Complexes, target: Complexes) -> "Helmert":
        """The least-squares fit on at least two distinct points: eq. 5-8."""
        source_centre, target_centre = complex(source.mean()), complex(target.mean())
        z, w = source - source_centre, target - target_centre
        weight = float(np.sum(z.real**2 + z.imag**2))
        if not weight > 0:
            raise ValueError("Helmert's transformation needs two distinct points")
        factor = complex(np.sum(w * z.conj())) / weight
        return cls(source_centre, target_centre, factor.real, -factor.imag)

    def __call__(self, z: Complexes) -> Complexes:
        """Eq. 9."""
        return self.target_centre + complex(self.c, -self.s) * (z - self.source_centre)

    @property
    def scale(self) -> float:
        return math.hypot(self.c, self.s)

    @property
    def rotation(self) -> float:
        """In grads: eq. 12."""
        return cmath.phase(complex(self.c, self.s)) * 200 / math.pi


def transformation_error(residuals: Complexes, *, spent: int = 0) -> float:
    """In metres. Annex 5 (eq. 11) divides by n; G-2 (§ 90) by n - 2, which is `spent=2`."""
    return math.sqrt(float(np.sum(np.abs(residuals) ** 2)) / (len(residuals) - spent))

"""The global correction between the empirical and the mathematical "1965" (Annex 5, eq. 2a).

The coefficients are R. J. Kadaj's (2003), a file per zone in `corrections/`. Each direction gives
`s x1 y1 x2 y2`, then rows `i j a b`, for

    u = (X - x1)·s,  v = (Y - y1)·s,  X' = x2 + Σ a·uⁱ·vʲ,  Y' = y2 + Σ b·uⁱ·vʲ.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from transforms.geodesy.arrays import Complexes, Floats, plane

#: Inside a zone the correction is at most 1.03 m; just outside, the polynomial explodes.
MAX_CORRECTION = 1.2
MAX_ROUND_TRIP = 0.005

_CACHED_POINTS = 2048


@dataclass(frozen=True, eq=False)
class Polynomial:
    scale: float
    source: complex
    target: complex
    #: Row 2i holds the a of uⁱ, and row 2i + 1 its b, by powers of v.
    matrix: Floats

    def __call__(self, z: Complexes) -> Complexes:
        offset = (z - self.source) * self.scale
        size = self.matrix.shape[1]
        sums = np.empty((2, len(z)))
        for start in range(0, len(z), _CACHED_POINTS):
            part = offset[start : start + _CACHED_POINTS]
            powers = np.empty((size, 2, len(part)))
            powers[0], powers[1] = 1, (part.real, part.imag)
            known = 2
            while known < size:  # Each step doubles the powers that are known.
                step = min(known - 1, size - known)
                np.multiply(
                    powers[1 : 1 + step], powers[known - 1], out=powers[known : known + step]
                )
                known += step
            by_u = (self.matrix @ powers[:, 1]).reshape(size, 2, -1)
            np.einsum("ikn,in->kn", by_u, powers[:, 0], out=sums[:, start : start + len(part)])
        return plane(*sums) + self.target


@dataclass(frozen=True)
class GlobalCorrection:
    """Each direction gives NaN for a point outside the area where the correction holds."""

    forward: Polynomial
    backward: Polynomial

    def to_mathematical(self, z: Complexes) -> Complexes:
        return _guarded(z, self.forward, self.backward)

    def to_empirical(self, z: Complexes) -> Complexes:
        return _guarded(z, self.backward, self.forward)


def _guarded(z: Complexes, there: Polynomial, back: Polynomial) -> Complexes:
    moved = there(z)
    sound = (np.abs(moved - z) <= MAX_CORRECTION) & (np.abs(back(moved) - z) <= MAX_ROUND_TRIP)
    moved[~sound] = np.nan
    return moved


@cache
def global_correction(zone: int) -> GlobalCorrection:
    text = files(__package__).joinpath(f"corrections/zone{zone}.txt").read_text("ascii")
    forward, backward = text.split("[to-mathematical]")[1].split("[to-empirical]")
    return GlobalCorrection(_polynomial(forward), _polynomial(backward))


def _polynomial(section: str) -> Polynomial:
    scale, x1, y1, x2, y2, *terms = map(float, section.split())
    i, j, a, b = np.reshape(terms, (-1, 4)).T
    rows, columns = 2 * i.astype(int), j.astype(int)
    matrix = np.zeros((rows.max() + 2, columns.max() + 1))
    matrix[rows, columns], matrix[rows + 1, columns] = a, b
    return Polynomial(scale, complex(x1, y1), complex(x2, y2), matrix)

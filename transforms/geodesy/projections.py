"""The Gauss-Krüger and quasi-stereographic projections.

Both follow R. Kadaj, "Wzory na układy": ellipsoid, Lagrange's sphere, Mercator's plane,
Gauss-Krüger's plane and, for the quasi-stereographic one, a complex tangent. The step between the
two planes uses Krüger's trigonometric series, which unlike Kadaj's power series is not confined
to 6° from the meridian. Sines come from tangents, which NumPy computes several times faster.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Protocol

import numpy as np

from transforms.geodesy.arrays import Complexes, Floats, horner, plane
from transforms.geodesy.ellipsoids import Ellipsoid, Geodetic

# Taylor series of tan(w)/w and arctan(w)/w in w². Within 700 km of the centre |w| < 0.06.
_TAN = (1, 1 / 3, 2 / 15, 17 / 315, 62 / 2835, 1382 / 155925)
_ARCTAN = (1, -1 / 3, 1 / 5, -1 / 7, 1 / 9, -1 / 11)


class Projection(Protocol):
    @property
    def ellipsoid(self) -> Ellipsoid: ...

    def project(self, position: Geodetic) -> Complexes: ...

    def unproject(self, z: Complexes) -> Geodetic: ...

    def derivative(self, position: Geodetic) -> Complexes:
        """Its modulus is the linear scale, and minus its argument the convergence (Kadaj, eq. 6)."""


@dataclass(frozen=True)
class _Series:
    """Coefficients of sin 2x, sin 4x, sin 6x and sin 8x, and the radius of Lagrange's sphere."""

    radius: float
    to_gauss: tuple[float, ...]
    to_mercator: tuple[float, ...]
    to_latitude: tuple[float, ...]


@cache
def _series(ellipsoid: Ellipsoid) -> _Series:
    """Krüger (1912), to the fourth power of n. What is left out is about a micrometre."""
    n = ellipsoid.n
    return _Series(
        radius=ellipsoid.a / (1 + n) * (1 + n**2 / 4 + n**4 / 64),
        to_gauss=(
            n / 2 - 2 / 3 * n**2 + 5 / 16 * n**3 + 41 / 180 * n**4,
            13 / 48 * n**2 - 3 / 5 * n**3 + 557 / 1440 * n**4,
            61 / 240 * n**3 - 103 / 140 * n**4,
            49561 / 161280 * n**4,
        ),
        to_mercator=(
            -(n / 2 - 2 / 3 * n**2 + 37 / 96 * n**3 - n**4 / 360),
            -(n**2 / 48 + n**3 / 15 - 437 / 1440 * n**4),
            -(17 / 480 * n**3 - 37 / 840 * n**4),
            -4397 / 161280 * n**4,
        ),
        to_latitude=(
            2 * n - 2 / 3 * n**2 - 2 * n**3 + 116 / 45 * n**4,
            7 / 3 * n**2 - 8 / 5 * n**3 - 227 / 45 * n**4,
            56 / 15 * n**3 - 136 / 35 * n**4,
            4279 / 630 * n**4,
        ),
    )


def _in_powers_of_cosine(c: tuple[float, ...]) -> tuple[float, ...]:
    """Σ cₖ·sin 2kx is sin 2x times this polynomial in cos 2x."""
    return c[0] - c[2], 2 * c[1] - 4 * c[3], 4 * c[2], 8 * c[3]


def _double_angle(tangent: Floats) -> tuple[Floats, Floats]:
    """sin 2x and cos 2x from tan x."""
    twice_cos2 = 2 / (1 + tangent * tangent)
    return tangent * twice_cos2, twice_cos2 - 1


def _add_sines(zeta: Complexes, coefficients: tuple[float, ...]) -> Complexes:
    sin, cos = _double_angle(np.tan(zeta.real.copy()))
    twice = 2 * zeta.imag
    sinh, cosh = np.sinh(twice), np.cosh(twice)
    total = horner(_in_powers_of_cosine(coefficients), plane(cos * cosh, -sin * sinh))
    total *= plane(sin * cosh, cos * sinh)
    total += zeta
    return total


@dataclass(frozen=True)
class GaussKruger:
    """Kadaj, tables 2 and 4. `meridian` is in degrees; `origin` is the false X + iY."""

    ellipsoid: Ellipsoid
    meridian: float
    scale: float = 1.0
    origin: complex = 0j

    def project(self, position: Geodetic) -> Complexes:
        series = _series(self.ellipsoid)
        zeta = _add_sines(self._mercator(position), series.to_gauss)
        return zeta * (self.scale * series.radius) + self.origin

    def unproject(self, z: Complexes) -> Geodetic:
        series = _series(self.ellipsoid)
        zeta = _add_sines(
            (z - self.origin) * (1 / (self.scale * series.radius)), series.to_mercator
        )
        tan_xi = np.tan(zeta.real.copy())
        tan_l = np.sinh(zeta.imag.copy()) * np.sqrt(1 + tan_xi * tan_xi)
        tan_phi = tan_xi / np.sqrt(1 + tan_l * tan_l)
        sin, cos = _double_angle(tan_phi)
        c0, c1, c2, c3 = _in_powers_of_cosine(series.to_latitude)
        b = np.arctan(tan_phi) + sin * (c0 + cos * (c1 + cos * (c2 + cos * c3)))
        # Tangents repeat every 180°, so far-off input could otherwise land in Poland.
        b[~((zeta.real > 0) & (zeta.real < math.pi / 2))] = np.nan
        return Geodetic(np.tan(b), np.arctan(tan_l) + math.radians(self.meridian))

    def derivative(self, position: Geodetic) -> Complexes:
        series = _series(self.ellipsoid)
        zeta = self._mercator(position)
        cos = np.cos(zeta)
        c1, c2, c3, c4 = (2 * k * c for k, c in enumerate(series.to_gauss, 1))
        # 1 + Σ 2k·cₖ·cos 2kζ, in powers of cos 2ζ.
        powers = (1 - c2 + c4, c1 - 3 * c3, 2 * c2 - 8 * c4, 4 * c3, 8 * c4)
        parallel = self.ellipsoid.a / np.sqrt(1 + (1 - self.ellipsoid.e2) * position.tan_b**2)
        return horner(powers, 2 * cos * cos - 1) * cos * (self.scale * series.radius / parallel)

    def _mercator(self, position: Geodetic) -> Complexes:
        """Transverse Mercator coordinates on Lagrange's sphere of radius 1."""
        e = math.sqrt(self.ellipsoid.e2)
        tan_b = position.tan_b
        sec_b = np.sqrt(1 + tan_b * tan_b)
        shift = e * np.arctanh(e * tan_b / sec_b)
        tan_phi = tan_b * np.cosh(shift) - sec_b * np.sinh(shift)
        tan_l = np.tan(position.lon - math.radians(self.meridian))
        tan_xi = tan_phi * np.sqrt(1 + tan_l * tan_l)
        return plane(np.arctan(tan_xi), np.arcsinh(tan_l / np.sqrt(1 + tan_xi * tan_xi)))


@dataclass(frozen=True)
class QuasiStereographic:
    """Kadaj, eq. 12-19 and table 5. The main point is in degrees; `origin` is its X + iY."""

    ellipsoid: Ellipsoid
    latitude: float
    meridian: float
    scale: float
    origin: complex

    @cached_property
    def _gauss(self) -> GaussKruger:
        """Gauss-Krüger coordinates from the main point, in diameters of the tangent sphere."""
        main = Geodetic.from_degrees(np.array([self.latitude]), np.array([self.meridian]))
        arc = GaussKruger(self.ellipsoid, self.meridian).project(main)[0].real
        return GaussKruger(self.ellipsoid, self.meridian, 1 / self._diameter, -arc / self._diameter)

    @cached_property
    def _diameter(self) -> float:
        e2 = self.ellipsoid.e2
        sin_b = math.sin(math.radians(self.latitude))
        return 2 * self.ellipsoid.a * math.sqrt(1 - e2) / (1 - e2 * sin_b**2)

    def project(self, position: Geodetic) -> Complexes:
        w = self._gauss.project(position)
        return w * horner(_TAN, w * w) * (self.scale * self._diameter) + self.origin

    def unproject(self, z: Complexes) -> Geodetic:
        w = (z - self.origin) * (1 / (self.scale * self._diameter))
        w[np.abs(w) > 0.1] = np.nan  # Far outside Poland, where the series no longer holds.
        return self._gauss.unproject(w * horner(_ARCTAN, w * w))

    def derivative(self, position: Geodetic) -> Complexes:
        tangent = np.tan(self._gauss.project(position))
        return self._gauss.derivative(position) * (1 + tangent**2) * (self.scale * self._diameter)

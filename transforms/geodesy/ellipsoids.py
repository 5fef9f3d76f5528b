"""The two ellipsoids and the change of datum between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from transforms.geodesy.arrays import Floats


class Geodetic(NamedTuple):
    """Latitude B as its tangent, which the formulas want, and longitude L in radians."""

    tan_b: Floats
    lon: Floats

    @classmethod
    def from_degrees(cls, b: Floats, lon: Floats) -> "Geodetic":
        return cls(np.tan(np.radians(b)), np.radians(lon))

    def degrees(self) -> tuple[Floats, Floats]:
        return np.degrees(np.arctan(self.tan_b)), np.degrees(self.lon)


@dataclass(frozen=True)
class Ellipsoid:
    name: str
    a: float
    f: float
    #: Added to a normal height to give the ellipsoidal one, in metres (Annex 5, § 3.1.2).
    geoid_height: float

    @property
    def e2(self) -> float:
        return self.f * (2 - self.f)

    @property
    def n(self) -> float:
        """The third flattening."""
        return self.f / (2 - self.f)

    def to_geocentric(self, position: Geodetic, height: Floats) -> Floats:
        """Rows X, Y, Z in metres, from ellipsoidal heights. Holds for |L| < 90°."""
        tan_b, tan_l = position.tan_b, np.tan(position.lon)
        square = tan_b * tan_b
        n_cos_b = self.a / np.sqrt(1 + (1 - self.e2) * square)
        h_cos_b = height / np.sqrt(1 + square)
        x = (n_cos_b + h_cos_b) / np.sqrt(1 + tan_l * tan_l)
        return np.stack([x, x * tan_l, ((1 - self.e2) * n_cos_b + h_cos_b) * tan_b])

    def from_geocentric(self, xyz: Floats) -> Geodetic:
        """Bowring's formula, good to a micrometre within 10 km of the surface."""
        x, y, z = xyz
        p = np.sqrt(x * x + y * y)
        b = self.a * (1 - self.f)
        tan_u = z / (p * (1 - self.f))
        cos2 = 1 / (1 + tan_u * tan_u)
        cos3 = cos2 * np.sqrt(cos2)
        rise = z + (self.a**2 - b**2) / b * cos3 * tan_u * tan_u * tan_u
        return Geodetic(rise / (p - self.e2 * self.a * cos3), np.arctan(y / x))

    def height(self, xyz: Floats, position: Geodetic) -> Floats:
        """The ellipsoidal height of geocentric points whose latitude is known."""
        x, y, z = xyz
        square = position.tan_b**2
        surface = self.a * np.sqrt(1 + (1 - self.e2) * square)
        return (np.hypot(x, y) + z * position.tan_b - surface) / np.sqrt(1 + square)


KRASOWSKI = Ellipsoid("Krasowski", 6_378_245.0, 1 / 298.3, 0.0)
GRS80 = Ellipsoid("GRS-80", 6_378_137.0, 1 / 298.257222101, 34.0)

# From GRS-80 to Krasowski: instruction G-2, § 87, footnote. Metres and radians.
SHIFT = (-33.4297, 146.5746, 76.2865)
SCALE = 0.84077e-6
ROTATION = (-1.7388854e-6, -0.2561460e-6, 4.0896031e-6)

_RX, _RY, _RZ = ROTATION
_TO_KRASOWSKI = np.array([[1 + SCALE, _RZ, -_RY], [-_RZ, 1 + SCALE, _RX], [_RY, -_RX, 1 + SCALE]])
_TO_GRS80 = np.linalg.inv(_TO_KRASOWSKI)
_SHIFT = np.array(SHIFT)[:, np.newaxis]


def shift_geocentric(xyz: Floats, target: Ellipsoid) -> Floats:
    """The 7-parameter transformation into `target`'s frame from the other ellipsoid's."""
    return _TO_KRASOWSKI @ xyz + _SHIFT if target == KRASOWSKI else _TO_GRS80 @ (xyz - _SHIFT)


def change_datum(
    position: Geodetic, height: Floats, source: Ellipsoid, target: Ellipsoid
) -> Geodetic:
    """Carry a position to the other ellipsoid. `height` is the normal height, in metres."""
    if source == target:
        return position
    xyz = source.to_geocentric(position, height + source.geoid_height)
    return target.from_geocentric(shift_geocentric(xyz, target))

"""A coordinate system: its plane, its ellipsoid and the area where it may be used."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from transforms.geodesy.arrays import Complexes, Floats, plane
from transforms.geodesy.correction import global_correction
from transforms.geodesy.ellipsoids import Ellipsoid, Geodetic
from transforms.geodesy.local import LocalSystem
from transforms.geodesy.projections import Projection


@dataclass(frozen=True)
class Area:
    """Limits of latitude and longitude, in degrees."""

    south: float
    north: float
    west: float
    east: float

    def contains(self, position: Geodetic) -> NDArray[np.bool_]:
        tan_b, lon = position
        south, north = (math.tan(math.radians(b)) for b in (self.south, self.north))
        west, east = math.radians(self.west), math.radians(self.east)
        return (tan_b >= south) & (tan_b <= north) & (lon >= west) & (lon <= east)


@dataclass(frozen=True)
class System:
    """Both conversions give NaN for a point outside the area of use; `Transformer` reports it."""

    code: str
    ellipsoid: Ellipsoid
    area: Area
    #: None for latitude and longitude, which are then X and Y in degrees.
    projection: Projection | None = None
    #: The "1965" zone whose global correction applies.
    corrected_zone: int | None = None
    local: LocalSystem | None = None

    @property
    def angular(self) -> bool:
        return self.projection is None

    def shares_plane(self, other: "System") -> bool:
        """Whether the two differ at most by their local polynomials."""
        mine = (self.ellipsoid, self.projection, self.corrected_zone)
        return mine == (other.ellipsoid, other.projection, other.corrected_zone)

    def to_geodetic(self, z: Complexes) -> Geodetic:
        if self.projection is None:
            position = Geodetic.from_degrees(np.where(abs(z.real) < 90, z.real, np.nan), z.imag)
        else:
            if self.local:
                z = self.local.to_1965(z)
            if self.corrected_zone:
                z = global_correction(self.corrected_zone).to_mathematical(z)
            position = self.projection.unproject(z)
        position.tan_b[~self.area.contains(position)] = np.nan
        return position

    def from_geodetic(self, position: Geodetic) -> Complexes:
        z = self.projection.project(position) if self.projection else plane(*position.degrees())
        z[~self.area.contains(position)] = np.nan
        if self.corrected_zone:
            z = global_correction(self.corrected_zone).to_empirical(z)
        return self.local.from_1965(z) if self.local else z

    def deformation(self, position: Geodetic) -> tuple[Floats, Floats]:
        """Linear distortion in cm/km and convergence in grads. Zero where there is no plane."""
        if self.projection is None:
            return np.zeros_like(position.lon), np.zeros_like(position.lon)
        derivative = self.projection.derivative(position)
        if self.local:
            derivative *= self.local.inward.derivative(self.projection.project(position))
        return (np.abs(derivative) - 1) * 1e5, np.angle(derivative) * (-200 / math.pi)

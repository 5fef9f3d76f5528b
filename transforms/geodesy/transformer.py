"""Stage I of Annex 5 (§ 4.1): from one system to another by formulas alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from transforms.geodesy.arrays import Complexes, Floats, in_blocks, plane
from transforms.geodesy.ellipsoids import change_datum
from transforms.geodesy.systems import System

_BLOCK = 16_384


class OutsideArea(ValueError):
    """Some points lie outside the area of use of the source or the target system."""

    def __init__(self, indices: NDArray[np.intp]) -> None:
        super().__init__(f"{len(indices)} points are outside the area of use")
        self.indices = indices


@dataclass(frozen=True)
class Transformer:
    """A reusable conversion. The formulas hold to 0.1 mm; the global correction, where a system
    has one, matches the real "1965" network to 0.03-0.04 m (Annex 5, § 1)."""

    source: System
    target: System

    def transform(
        self, x: ArrayLike, y: ArrayLike, height: ArrayLike = 0.0
    ) -> tuple[Floats, Floats]:
        """Convert X and Y at normal heights in metres. Raises `OutsideArea`, never returns NaN."""
        z = self(plane(np.atleast_1d(np.asarray(x, float)), np.asarray(y, float)), height)
        return z.real, z.imag

    def __call__(self, z: Complexes, height: ArrayLike = 0.0) -> Complexes:
        """`transform` for points given as X + iY."""
        result = self.attempt(z, height)
        outside = np.flatnonzero(~np.isfinite(result))
        if len(outside):
            raise OutsideArea(outside)
        return result

    def attempt(self, z: Complexes, height: ArrayLike = 0.0) -> Complexes:
        """Like calling the transformer, but with NaN for each point outside the area of use."""
        source, target = self.source, self.target
        heights = np.broadcast_to(np.asarray(height, float), z.shape)
        result = np.empty_like(z)

        def work(part: slice) -> None:
            position = source.to_geodetic(z[part])
            if source.shares_plane(target):
                result[part] = self._within_plane(z[part], np.isnan(position.tan_b))
                return
            position = change_datum(position, heights[part], source.ellipsoid, target.ellipsoid)
            result[part] = target.from_geodetic(position)

        in_blocks(len(z), _BLOCK, work)
        return result

    def _within_plane(self, z: Complexes, outside: NDArray[np.bool_]) -> Complexes:
        """Between a zone and its local systems. There and back through the global correction
        would add its round-trip error of up to a few millimetres."""
        z = np.where(outside, np.nan, z)
        if self.source.local is self.target.local:
            return z
        if self.source.local:
            z = self.source.local.to_1965(z)
        return self.target.local.from_1965(z) if self.target.local else z


def deformation(system: System, z: Complexes) -> tuple[Floats, Floats]:
    """Linear distortion in cm/km and convergence in grads at points of `system`."""
    distortion, convergence = np.empty(len(z)), np.empty(len(z))

    def work(part: slice) -> None:
        distortion[part], convergence[part] = system.deformation(system.to_geodetic(z[part]))

    in_blocks(len(z), _BLOCK, work)
    return distortion, convergence

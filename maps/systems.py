"""Moving geometries to another coordinate system, for display only.

The formulas are in `transforms`, which lies above this app and so registers them here.
"""

from collections.abc import Callable

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

#: Moves places given as east + north·j. One that it cannot move becomes NaN.
Move = Callable[[NDArray[np.complex128]], NDArray[np.complex128]]

_movers: list[Callable[[str, str], Move | None]] = []


def register_mover(mover: Callable[[str, str], Move | None]) -> None:
    """`mover(source, target)` gives None for a system that it does not know."""
    _movers.append(mover)


def move_between(source: str, target: str) -> Move | None:
    return next(filter(None, (mover(source, target) for mover in _movers)), None)


def moved(geometry: Geometry | None, source: str, target: str) -> Geometry | None:
    """The geometry in the target system, or None if any part of it cannot be placed there."""
    if geometry is None or source == target:
        return geometry
    if not (move := move_between(source, target)):
        return None
    points = shapely.get_coordinates(geometry)
    places = move(points[:, 0] + 1j * points[:, 1])
    if not np.isfinite(places).all():
        return None
    return shapely.transform(geometry, lambda _: np.column_stack([places.real, places.imag]))

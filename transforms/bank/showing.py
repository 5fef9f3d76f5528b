"""A point in every system that covers it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer


class Position(NamedTuple):
    system: str
    x: float
    y: float
    #: Otherwise it is computed by stage I, and no fit point's coordinate.
    catalogued: bool

    @property
    def decimals(self) -> int:
        return 8 if self.system.startswith("BL-") else 3

    @property
    def local_name(self) -> str:
        return self.system.partition("local:")[2]

    @property
    def text(self) -> str:
        return f"{self.x:.{self.decimals}f} {self.y:.{self.decimals}f}"


def positions(
    coordinates: Mapping[str, Sequence[float]], place: complex, height: float, wanted: Sequence[str]
) -> Iterator[Position]:
    """Those catalogued, then the `wanted` systems that they lack."""
    yield from (Position(system, x, y, True) for system, (x, y) in sorted(coordinates.items()))
    for system in wanted:
        (z,) = Transformer(SYSTEMS["BL-GRS80"], SYSTEMS[system]).attempt(np.array([place]), height)
        if system not in coordinates and np.isfinite(z):
            yield Position(system, float(z.real), float(z.imag), False)

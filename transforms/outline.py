"""A county's outline in the plane of another system."""

import numpy as np

from formats.boundary import Boundary
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import Transformer


def outline_in(boundary: Boundary | None, target: System) -> list[Complexes]:
    """The rings that lie within the target's area. A sketch needs no global correction, and a
    county at the border may reach past where that holds."""
    if boundary is None:
        return []
    source, plain = (
        SYSTEMS[f"1965m/{system.corrected_zone}"] if system.corrected_zone else system
        for system in (SYSTEMS[boundary.system], target)
    )
    transformer = Transformer(source, plain)
    rings = [transformer.attempt(plane(*np.array(ring).T)) for ring in boundary.rings]
    if target.local:
        rings = [target.local.inward(ring) for ring in rings]
    return [ring for ring in rings if np.isfinite(ring).all()]


def outline_for_map(boundary: Boundary | None, target: System) -> list[list[list[int]]]:
    return [
        [[round(z.real), round(z.imag)] for z in ring.tolist()]
        for ring in outline_in(boundary, target)
    ]

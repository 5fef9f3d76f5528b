"""From measured lengths and directions to the plane of a system (Annex 5, § 3.1.2, eq. 4)."""

from dataclasses import replace

import numpy as np

from transforms.geodesy.arrays import Complexes, Floats
from transforms.geodesy.systems import Area, System
from transforms.geodesy.transformer import deformation

#: The annex's Rs, in metres.
EARTH_RADIUS = 6_370_000.0

_STEP = 10.0
# A line between two points of a zone may itself leave the zone.
_ANYWHERE = Area(45, 60, 8, 30)


def projection_share(system: System, start: Complexes, end: Complexes) -> Floats:
    """The mean linear distortion along each line, as a fraction, by Simpson's rule."""
    at_start, middle, at_end = (_distortion(system, z) for z in (start, (start + end) / 2, end))
    return (at_start + 4 * middle + at_end) / 6


def height_share(system: System, normal_height: Floats) -> Floats:
    """The reduction to the ellipsoid, as a fraction of the length."""
    return -(normal_height + system.ellipsoid.geoid_height) / EARTH_RADIUS


def arc_to_chord(system: System, start: Complexes, end: Complexes) -> Floats:
    """What to add to a direction measured at `start` to get the chord's, in radians.

    In any conformal plane a geodesic's curvature is the gradient of the scale across it. Taken
    at a third of the line, times half the length, it gives the angle between arc and chord.
    """
    chord = end - start
    third, right = start + chord / 3, 1j * chord / np.abs(chord) * _STEP
    gradient = (_distortion(system, third + right) - _distortion(system, third - right)) / (
        2 * _STEP
    )
    return -gradient * np.abs(chord) / 2


def _distortion(system: System, z: Complexes) -> Floats:
    return deformation(replace(system, area=_ANYWHERE, corrected_zone=None), z)[0] * 1e-5

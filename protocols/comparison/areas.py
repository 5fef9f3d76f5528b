"""From an area on the map's plane to the area on the ellipsoid, and how far it can be trusted."""

import numpy as np
import shapely

_RADIUS = 6_383_000.0
#: East and north of the point where each stereographic zone of "1965" has the scale 0.9998.
_CENTRES = {
    "1965/1": (4_637_000, 5_467_000),
    "1965/2": (4_603_000, 5_806_000),
    "1965/3": (3_501_000, 5_999_000),
    "1965/4": (3_703_000, 5_627_000),
}
#: The central meridian's easting and scale.
_MERIDIANS = {"1965/5": (237_000, 0.999983), "1992": (500_000, 0.9993)}


def scale(system: str, east: float, north: float) -> float:
    """The projection's linear scale; 1 in an unknown system."""
    if system.startswith("2000/"):  # The EGiB regulation's annex 3.
        m0 = 0.999923
        u = (north / m0 - 5_800_000) * 2e-6
        v = (east % 1e6 - 500_000) / m0 * 2e-6
        series = 306.752873 - 0.312616 * u + 0.006382 * u**2 + 0.158591 * v**2
        return 1 + (-7.7 + m0 * v**2 * series) * 1e-5
    if centre := _CENTRES.get(system):
        squared = (east - centre[0]) ** 2 + (north - centre[1]) ** 2
        return 0.9998 * (1 + squared / (2 * 0.9998 * _RADIUS) ** 2)
    if system in _MERIDIANS:
        meridian, m0 = _MERIDIANS[system]
        t = ((east - meridian) / m0 / _RADIUS) ** 2
        return m0 * (1 + t / 2 + t**2 / 24)
    return 1.0


def area_factor(system: str, geometry: shapely.Geometry) -> float:
    """What a plane area there is multiplied by: P = P0 - P0 (m² - 1)."""
    west, south, east, north = geometry.bounds
    m = scale(system, (west + east) / 2, (south + north) / 2)
    # No zone distorts this much, so the coordinates are not in the system that the file names.
    return 2 - m**2 if abs(m - 1) < 0.002 else 1.0


def allowance(geometry: shapely.Geometry, point_error: float) -> float:
    """mp·√(Σd²/8), where d joins the two neighbours of each boundary point."""
    total = 0.0
    for ring in shapely.get_rings(shapely.get_parts(geometry)):
        points = shapely.get_coordinates(ring)[:-1]
        total += ((np.roll(points, 1, 0) - np.roll(points, -1, 0)) ** 2).sum()
    return point_error * float(np.sqrt(total / 8))

"""Which system a file's coordinates are in, and roughly where in Poland they lie."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from formats.boundary import EXTENTS, GEOGRAPHIC
from formats.districts.shapes import DEGREE, EQUATOR_DEGREE
from formats.gis.systems import crs_of
from formats.gml.systems import EPSG, system_of

SYSTEMS = (*EPSG, GEOGRAPHIC)
#: West, south, east and north.
Bounds = tuple[float, float, float, float]

#: By TERYT code: a box around the voivodeship in degrees, and the "1965" zone of most of it.
_VOIVODESHIPS: dict[str, tuple[Bounds, int]] = {
    "02": ((14.7, 50.0, 17.9, 51.9), 4),
    "04": ((17.1, 52.2, 19.9, 53.9), 3),
    "06": ((21.5, 50.1, 24.3, 52.4), 1),
    "08": ((14.4, 51.2, 16.5, 53.2), 4),
    "10": ((17.9, 50.7, 20.8, 52.5), 1),
    "12": ((19.0, 49.1, 21.5, 50.6), 1),
    "14": ((19.1, 50.9, 23.2, 53.6), 2),
    "16": ((16.8, 49.9, 18.8, 51.3), 4),
    "18": ((21.0, 48.9, 23.7, 50.9), 1),
    "20": ((21.5, 52.2, 24.1, 54.5), 2),
    "22": ((16.6, 53.4, 19.8, 55.0), 3),
    "24": ((17.9, 49.3, 20.1, 51.2), 5),
    "26": ((19.6, 50.1, 22.0, 51.5), 1),
    "28": ((19.0, 53.0, 22.9, 54.6), 2),
    "30": ((15.7, 51.0, 19.2, 53.8), 4),
    "32": ((14.0, 52.5, 17.1, 54.7), 3),
}
_DEGREES = re.compile(r"(crs:?84|[:/#](4326|4258|9702|4979))\s*$|^geo[gd](cs|crs)\[", re.IGNORECASE)
#: The length of the meridian from the equator to 52°, and the Earth's radius there, in metres.
_ARC_TO_52, _RADIUS = 5_763_343, 6_383_000


class Reading(NamedTuple):
    """One way to understand a file's coordinates."""

    system: str
    #: Whether its axes are the other way round than its format has them.
    swapped: bool

    def degrees(self, bounds: Bounds) -> tuple[float, float]:
        """The longitude and latitude of the middle of a box of the file's."""
        x, y = (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2
        return rough_degrees(*((y, x) if self.swapped else (x, y)), self.system)


def label(system: str) -> str:
    """The name by which users of GIS know the system."""
    return "WGS 84" if system == GEOGRAPHIC else system


def declared_system(crs: str) -> str | None:
    """The system that an EPSG code or well-known text names: "" for none, None for a foreign one."""
    if _DEGREES.search(crs):
        return GEOGRAPHIC
    if system := system_of(crs):
        return system
    agreeing = [system for system in EPSG if crs_of(system).agrees_with(crs)]
    if len(agreeing) == 1:
        return agreeing[0]
    is_code = re.search(r"epsg\D{1,8}[0-9]{4,5}\s*$", crs, re.IGNORECASE)
    return None if not agreeing and (is_code or crs.upper().startswith("PROJ")) else ""


def readings(bounds: Bounds) -> list[Reading]:
    """Every system and order of axes in which this box lies in or near Poland."""
    found = []
    for system, (south, north, west, east) in EXTENTS.items():
        for swapped in (False, True):
            x0, y0, x1, y1 = (bounds[1], bounds[0], bounds[3], bounds[2]) if swapped else bounds
            if west <= x0 and x1 <= east and south <= y0 and y1 <= north:
                found.append(Reading(system, swapped))
    return found


def likeliest(
    found: Sequence[Reading], bounds: Bounds, declared: str, around: Bounds, usual: Sequence[str]
) -> list[Reading]:
    """Those that the evidence leaves, the best first.

    The file's word counts most, then lying within `around`, then being one of the `usual` systems.
    """

    def evidence(reading: Reading) -> tuple[bool, bool, bool]:
        inside = is_within(reading.degrees(bounds), around)
        return reading.system == declared, inside, reading.system in usual

    best = max(map(evidence, found))
    return sorted((r for r in found if evidence(r) == best), key=lambda r: r.swapped)


def is_within(place: tuple[float, float], box: Bounds) -> bool:
    return box[0] <= place[0] <= box[2] and box[1] <= place[1] <= box[3]


def voivodeship_box(county: str) -> Bounds:
    return _VOIVODESHIPS[county[:2]][0]


def rough_degrees(east: float, north: float, system: str) -> tuple[float, float]:
    """Longitude and latitude to about a kilometre: enough to tell a zone, and for nothing else."""
    if system == GEOGRAPHIC:
        return east, north
    given = crs_of(system).parameters
    x = (east - given["false_easting"]) / given["scale_factor"]
    y = (north - given["false_northing"]) / given["scale_factor"]
    origin = given["latitude_of_origin"]
    foot = origin + y / DEGREE if origin else 52 + (y - _ARC_TO_52) / DEGREE
    latitude = foot - math.degrees(x**2 * math.tan(math.radians(foot)) / (2 * _RADIUS**2))
    across = EQUATOR_DEGREE * math.cos(math.radians(latitude))
    return given["central_meridian"] + x / across, latitude


def zones(county: str, system: str, bounds: Bounds | None) -> tuple[int, int | None]:
    """The likely zones of "1965" and "2000" for a county. The second is None without a place.

    A zone that the file is in is taken as it is. Those of "1965" followed the voivodeships of
    1975, which today's only approximate.
    """
    old = _VOIVODESHIPS[county[:2]][1]
    if bounds is None:
        return old, None
    family, _, zone = system.partition("/")
    longitude, latitude = Reading(system, False).degrees(bounds)
    if family == "1965":
        old = int(zone)
    elif county.startswith("14") and latitude < 51.7:  # Around Radom.
        old = 1
    elif county.startswith("28") and longitude < 19.8:  # Around Elbląg.
        old = 3
    meridian = int(zone) if family == "2000" else longitude
    return old, min(max(round(meridian / 3), 5), 8)

"""The definitions that a GeoPackage requires beside its EPSG codes."""

from formats.drawings.crs import Crs
from formats.gml.systems import EPSG

_PARAMETERS = (
    "latitude_of_origin",
    "central_meridian",
    "false_easting",
    "false_northing",
    "scale_factor",
)
#: Of the stereographic zones of "1965": the centre in degrees, the false easting and northing.
_ZONES_1965 = {
    "1": (50 + 37.5 / 60, 21 + 5 / 60, 4_637_000, 5_467_000),
    "2": (53 + 7 / 3600, 21.5 + 10 / 3600, 4_603_000, 5_806_000),
    "3": (53 + 35 / 60, 17 + 30 / 3600, 3_501_000, 5_999_000),
    "4": (51 + 40.25 / 60, 16 + 40 / 60 + 20 / 3600, 3_703_000, 5_627_000),
}


def crs_of(system: str) -> Crs:
    family, _, zone = system.partition("/")
    method = "Transverse_Mercator"
    datum, ellipsoid = "ETRF2000_Poland", ("GRS 1980", 6_378_137, 298.257222101)
    if family == "1965":
        datum, ellipsoid = "Pulkovo_1942_58", ("Krassowsky 1940", 6_378_245, 298.3)
    values: tuple[float, ...]
    if family == "2000":
        values = (0, int(zone), int(zone) // 3 * 1_000_000 + 500_000, 0, 0.999923)
    elif family == "1992":
        values = (0, 19, 500_000, -5_300_000, 0.9993)
    elif zone == "5":
        values = (0, 18 + 57.5 / 60, 237_000, -4_700_000, 0.999983)
    else:
        method, values = "Oblique_Stereographic", (*_ZONES_1965[zone], 0.9998)
    parameters = dict(zip(_PARAMETERS, values, strict=True))
    return Crs(system, (EPSG[system],), datum, ellipsoid, method, parameters)

"""The Polish coordinate systems by name. Constants: Kadaj, tables 4 and 5; G-2, §§ 88-89."""

from dataclasses import dataclass, replace

import numpy as np

from formats.messages import Refusal, located, msg
from formats.parlok import ParLok
from transforms.geodesy.ellipsoids import GRS80, KRASOWSKI, Ellipsoid
from transforms.geodesy.local import MAX_ROUND_TRIP, LocalSystem
from transforms.geodesy.projections import GaussKruger, Projection, QuasiStereographic
from transforms.geodesy.systems import Area, System

#: The land and territorial sea, with a margin for control points across the border.
POLAND = Area(48.7, 55.3, 13.7, 24.6)

#: Zones follow county borders, so a 3° zone is used beyond its nominal 1.5° each side.
_REACH_OF_3_DEGREE_ZONE = 2.5


def _dms(degrees: int, minutes: int, seconds: int) -> float:
    return degrees + minutes / 60 + seconds / 3600


def _stereographic(latitude: float, meridian: float, origin: complex) -> Projection:
    return QuasiStereographic(KRASOWSKI, latitude, meridian, 0.9998, origin)


# Each area is the zone's former voivodeships with a margin; the global correction is stricter.
_ZONES_1965 = {
    1: (
        _stereographic(_dms(50, 37, 30), _dms(21, 5, 0), 5_467_000 + 4_637_000j),
        Area(48.7, 52.8, 17.6, 24.6),
    ),
    2: (
        _stereographic(_dms(53, 0, 7), _dms(21, 30, 10), 5_806_000 + 4_603_000j),
        Area(51.0, 55.0, 18.4, 24.6),
    ),
    3: (
        _stereographic(_dms(53, 35, 0), _dms(17, 0, 30), 5_999_000 + 3_501_000j),
        Area(51.8, 55.3, 13.7, 20.5),
    ),
    4: (
        _stereographic(_dms(51, 40, 15), _dms(16, 40, 20), 5_627_000 + 3_703_000j),
        Area(49.4, 53.8, 13.7, 19.8),
    ),
    5: (
        GaussKruger(KRASOWSKI, _dms(18, 57, 30), 0.999983, -4_700_000 + 237_000j),
        Area(49.0, 51.8, 17.4, 20.6),
    ),
}


def _belt(
    code: str, ellipsoid: Ellipsoid, meridian: int, scale: float, zone: int, reach: float
) -> System:
    west, east = max(POLAND.west, meridian - reach), min(POLAND.east, meridian + reach)
    projection = GaussKruger(ellipsoid, meridian, scale, (zone * 1_000_000 + 500_000) * 1j)
    return System(code, ellipsoid, replace(POLAND, west=west, east=east), projection)


def _all_systems() -> list[System]:
    systems = []
    for zone, (projection, area) in _ZONES_1965.items():
        systems.append(System(f"1965/{zone}", KRASOWSKI, area, projection, corrected_zone=zone))
        systems.append(System(f"1965m/{zone}", KRASOWSKI, area, projection))
    for meridian in (15, 18, 21, 24):
        zone, reach = meridian // 3, _REACH_OF_3_DEGREE_ZONE
        systems.append(_belt(f"2000/{meridian}", GRS80, meridian, 0.999923, zone, reach))
        systems.append(_belt(f"1942/{meridian}(3)", KRASOWSKI, meridian, 1, zone, reach))
    for meridian, zone in ((15, 3), (21, 4)):
        systems.append(_belt(f"1942/{meridian}(6)", KRASOWSKI, meridian, 1, zone, 4.5))
        systems.append(_belt(f"UTM/{zone + 30}", GRS80, meridian, 0.9996, 0, 10))
    gugik = QuasiStereographic(
        KRASOWSKI, _dms(52, 10, 0), _dms(19, 10, 0), 0.9997142857, 500_000 + 500_000j
    )
    return [
        *systems,
        System("1992", GRS80, POLAND, GaussKruger(GRS80, 19, 0.9993, -5_300_000 + 500_000j)),
        System("GUGiK-80", KRASOWSKI, POLAND, gugik),
        System("BL-GRS80", GRS80, POLAND),
        System("BL-Krasowski", KRASOWSKI, POLAND),
    ]


SYSTEMS = {system.code: system for system in _all_systems()}


@dataclass(frozen=True)
class Geocentric:
    """X, Y and Z from an ellipsoid's centre. Having no plane, it serves for conversion alone."""

    code: str
    ellipsoid: Ellipsoid


GEOCENTRIC = {
    system.code: system
    for system in (Geocentric("XYZ-GRS80", GRS80), Geocentric("XYZ-Krasowski", KRASOWSKI))
}

EPSG = {
    3120: "1965/1",
    2172: "1965/2",
    2173: "1965/3",
    2174: "1965/4",
    2175: "1965/5",
    2176: "2000/15",
    2177: "2000/18",
    2178: "2000/21",
    2179: "2000/24",
    2180: "1992",
    3328: "GUGiK-80",
    3329: "1942/15(3)",
    3330: "1942/18(3)",
    3331: "1942/21(3)",
    3332: "1942/24(3)",
    3333: "1942/15(6)",
    3334: "1942/21(6)",
    25833: "UTM/33",
    25834: "UTM/34",
    32633: "UTM/33",
    32634: "UTM/34",
    4179: "BL-Krasowski",
    4258: "BL-GRS80",
    4326: "BL-GRS80",
    9702: "BL-GRS80",
}

_NAMES = (
    {code.lower(): code for code in SYSTEMS}
    | {f"2000/{meridian // 3}": f"2000/{meridian}" for meridian in (15, 18, 21, 24)}
    | {f"{prefix}{number}": code for number, code in EPSG.items() for prefix in ("epsg:", "")}
)


def get_system(name: str) -> System:
    key = name.strip().lower()
    if key in ("epsg:2171", "2171"):
        raise Refusal(
            msg(
                "EPSG:2171 has a known typo in its false northing and is 180 km off. "
                "Zone 1 of “1965” is EPSG:3120, or 1965/1."
            )
        )
    if key not in _NAMES:
        raise Refusal(
            msg(
                "Unknown coordinate system “%(name)s”. Use one of %(known)s, local:PATH "
                "or an EPSG code.",
                name=name,
                known=", ".join(sorted(SYSTEMS)),
            )
        )
    return SYSTEMS[_NAMES[key]]


def find_geocentric(name: str) -> Geocentric | None:
    key = name.strip().lower()
    return next((system for code, system in GEOCENTRIC.items() if code.lower() == key), None)


def local_system(parameters: ParLok, file: str) -> System:
    """The system that a par.lok describes, after checking that the file agrees with itself."""
    local = LocalSystem(parameters)
    base = SYSTEMS[f"1965/{parameters.zone}"]
    with np.errstate(all="ignore"):
        centre = base.to_geodetic(np.array([parameters.centre_1965]))
    if np.isnan(centre.tan_b[0]):
        cause = msg("the system's centre does not lie in %(system)s.", system=base.code)
        raise Refusal(located(cause, file))
    if not local.disagreement() <= MAX_ROUND_TRIP:
        cause = msg(
            "the two directions disagree by %(metres)s m. A coefficient or scale is mistyped.",
            metres=local.disagreement(),
        )
        raise Refusal(located(cause, file))
    return replace(base, code=f"local:{parameters.name}", local=local)

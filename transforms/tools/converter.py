"""The quick converter: pasted points from any system to any other."""

import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from formats.limits import too_large
from formats.messages import Message, Refusal
from formats.points import PointList, ReadOptions
from formats.points.writer import quote_numbers
from transforms.conversion import (
    AnySystem,
    assumed_heights,
    caveats,
    convert_any,
    read_in,
    write_in,
)
from transforms.geodesy.arrays import Floats, plane
from transforms.geodesy.catalogue import (
    GEOCENTRIC,
    SYSTEMS,
    Geocentric,
    find_geocentric,
    get_system,
)
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import deformation

CHOICES: list[str] = [*sorted(SYSTEMS), *GEOCENTRIC]
MAX_POINTS = 10_000
MAX_CHARACTERS = 2_000_000

_NAME = "tekst"
#: Beginnings of codes, in the order in which a county's surveyor is likely to meet them.
_FAMILIES = ("2000", "1965/", "1992", "BL-GRS80", "UTM", "1942", "1965m", "")


@dataclass(frozen=True)
class Converted:
    header: list[str]
    rows: list[list[str]]
    notes: list[Message]
    #: Numbers, coordinates, heights and remarks, as a list that can be pasted in again.
    text: str
    #: How the text was understood, and which column became what.
    description: list[Message] = field(default_factory=list)


def suggest(text: str) -> list[str]:
    """The systems whose area holds all of the points, the likeliest first."""
    codes = []
    for code, geocentric in GEOCENTRIC.items():
        with suppress(Refusal):
            convert_any(_read(text, geocentric), geocentric, geocentric, 0)
            codes.append(code)
    ranked = []
    for kind in (SYSTEMS["1992"], SYSTEMS["BL-GRS80"]):
        try:
            points = _read(text, kind)
        except Refusal:
            continue
        for code, system in SYSTEMS.items():
            if system.angular == kind.angular and math.isfinite(off := _off_centre(points, system)):
                family = next(i for i, start in enumerate(_FAMILIES) if code.startswith(start))
                ranked.append((family, off, code))
    return codes + [code for _, _, code in sorted(ranked)]


def convert_text(
    text: str, source: str | System, target: str | System, *, height: float = 0.0
) -> Converted:
    """`height` is the normal height, in metres, of the points that have none."""
    start, end = _system(source), _system(target)
    given = _read(text, start)
    points = convert_any(given, start, end, height)
    columns = {"Nr": points.numbers, **_coordinates(points, end)}
    lines = write_in(points, end)
    if isinstance(end, System) and end.angular:
        lines = map(
            _angular_line,
            quote_numbers(points.numbers),
            columns["B"],
            columns["L"],
            _figures(points.h, 4),
            points.rest,
        )
    elif isinstance(end, System):
        distortion, convergence = deformation(end, plane(points.x, points.y))
        columns["Zniekształcenie [cm/km]"] = _figures(distortion, 3)
        columns["Zbieżność [g]"] = _figures(convergence, 6)
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    notes = [*points.notes, *caveats(start, end)]
    assumed = [said.values["cause"] for said in assumed_heights(given, start, end, height)]
    return Converted([*columns], rows, notes, "".join(lines), [*given.description, *assumed])


def _system(given: str | System) -> AnySystem:
    return given if isinstance(given, System) else find_geocentric(given) or get_system(given)


def _read(text: str, system: AnySystem) -> PointList:
    if len(text) > MAX_CHARACTERS:
        raise too_large(_NAME, MAX_CHARACTERS)
    options = ReadOptions(encoding="utf-8", max_points=MAX_POINTS)
    return read_in(text.encode(errors="replace"), _NAME, system, options)


def _off_centre(points: PointList, system: System) -> float:
    """Degrees from the points to the middle of the system's area; NaN if any is outside it."""
    with np.errstate(all="ignore"):
        latitude, longitude = system.to_geodetic(plane(points.x, points.y)).degrees()
    area = system.area
    return math.hypot(
        latitude.mean() - (area.south + area.north) / 2,
        longitude.mean() - (area.west + area.east) / 2,
    )


def _coordinates(points: PointList, system: AnySystem) -> dict[str, list[str]]:
    if isinstance(system, System) and system.angular:
        columns = {"B": [*map(_dms, points.x)], "L": [*map(_dms, points.y)]}
    else:
        columns = {"X [m]": _figures(points.x, 4), "Y [m]": _figures(points.y, 4)}
    if not np.isnan(points.h).all():
        columns["Z [m]" if isinstance(system, Geocentric) else "H [m]"] = _figures(points.h, 4)
    return columns


def _figures(values: Floats, decimals: int) -> list[str]:
    return ["" if math.isnan(value) else f"{value:z.{decimals}f}" for value in values.tolist()]


def _dms(degrees: float) -> str:
    """To a millionth of a second, which is 0.03 mm."""
    minutes, millionths = divmod(round(float(degrees) * 3600e6), 60 * 10**6)
    return f"{minutes // 60}°{minutes % 60:02}'{millionths / 1e6:09.6f}\""


def _angular_line(number: str, latitude: str, longitude: str, height: str, rest: str) -> str:
    # A dash stands for no height, lest a numeric remark be taken for one.
    tail = f"{height or '-'} {rest}" if rest else height
    return f"{number} {latitude} {longitude} {tail}".rstrip() + "\n"

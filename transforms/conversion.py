"""Stage I for a point list, with the line and the likely cause of each point that is refused."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from formats.messages import Message, Problems, Refusal, listing, located, msg
from formats.numbers import parse_decimal
from formats.points import PointList, ReadOptions, read_points, write_points
from formats.points.model import HEIGHT_RANGE
from formats.points.rows import no_number
from formats.points.writer import quote_numbers
from transforms.geodesy.arrays import Complexes, Floats, plane
from transforms.geodesy.catalogue import POLAND, SYSTEMS, Geocentric
from transforms.geodesy.ellipsoids import Ellipsoid, Geodetic, shift_geocentric
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import OutsideArea, Transformer

_USUAL_SYSTEMS = [SYSTEMS[code] for code in SYSTEMS if code.startswith(("1965/", "2000/", "1992"))]
_ANGULAR = {system.ellipsoid: system for system in SYSTEMS.values() if system.angular}
_GROUPED = re.compile(r"^(\d) (\d{3}) (?=\d{3}\b)")
#: In Poland, in metres. A point's number this large, with no Z, is its X.
_LEAST_GEOCENTRIC_X = 3_000_000

AnySystem = System | Geocentric


def convert(points: PointList, source: System, target: System, height: float) -> Complexes:
    """All of the points in the target system, or a `Refusal`. `height` serves those without one."""
    _check_height(height)
    z = plane(points.x, points.y)
    try:
        return Transformer(source, target)(z, points.heights(height))
    except OutsideArea as error:
        outside = error.indices
    causes = [_cause(z[i], source, target) for i in outside[: Problems.LIMIT + 1]]
    if len(outside) == len(points) > 1 and len({cause.template for cause in causes}) == 1:
        whole = msg("the same is true of all %(count)s points.", count=len(points))
        raise Refusal(located(causes[0], points.name, points.lines[0]), located(whole, points.name))
    problems = Problems(points.name)
    for index, cause in zip(outside, causes, strict=False):
        problems.add(points.lines[index], points.about(index, _named(points, index, cause)))
    raise Refusal(*problems.messages)


def outside_causes(
    points: PointList, rows: Sequence[int], source: System, target: System
) -> Iterator[Message]:
    """Why each of these points cannot be converted. Only the first few are looked into."""
    for count, row in enumerate(rows):
        if count < Problems.LIMIT:
            yield _named(points, row, _cause(complex(points.x[row], points.y[row]), source, target))
        else:
            yield msg("the point lies outside the area of %(system)s.", system=source.code)


def _named(points: PointList, index: int, cause: Message) -> Message:
    return msg("point %(number)s: %(cause)s", number=points.numbers[index], cause=cause)


def read_in(data: bytes, name: str, system: AnySystem, options: ReadOptions) -> PointList:
    """Read a list of `system`'s points. Geocentric points have their Z in `h`."""
    if isinstance(system, System):
        return read_points(data, name, replace(options, angular=system.angular))
    points = read_points(data, name, replace(options, geocentric=True))
    problems = Problems(name)
    for index, text in enumerate(points.rest):
        if not np.isnan(points.h[index]):  # A header names its column.
            continue
        cell, _, rest = _GROUPED.sub(r"\1\2", text).partition(" ")
        z = parse_decimal(cell)
        # A whole number with digits after it may have lost its decimal mark to a separator.
        if z is None or (cell.isdigit() and rest[:1].isdigit()):
            shifted = (
                z is None and (parse_decimal(points.numbers[index]) or 0) > _LEAST_GEOCENTRIC_X
            )
            cause = no_number() if shifted else msg("%(column)s is missing.", column="Z")
            problems.add(points.lines[index], points.about(index, cause))
        else:
            points.h[index], points.rest[index] = z, rest
    problems.refuse_if_any()
    return points


def convert_any(
    points: PointList, source: AnySystem, target: AnySystem, height: float
) -> PointList:
    """`convert`, with geocentric coordinates allowed at either end.

    Heights are tied to the ellipsoid of the end that is not geocentric, so that the way back
    undoes the way there.
    """
    _check_height(height)
    if isinstance(source, Geocentric):
        xyz = np.stack([points.x, points.y, points.h])
        xyz = _in_frame(xyz, source.ellipsoid, target.ellipsoid)
        geodetic = _from_geocentric(points, xyz, target.ellipsoid)
        if isinstance(target, Geocentric):
            return replace(points, x=xyz[0], y=xyz[1], h=xyz[2])
        points, source = geodetic, _ANGULAR[target.ellipsoid]
    if isinstance(target, System):
        z = convert(points, source, target, height)
        return replace(points, x=z.real, y=z.imag)
    ellipsoid = source.ellipsoid
    z = convert(points, source, _ANGULAR[ellipsoid], height)
    xyz = ellipsoid.to_geocentric(
        Geodetic.from_degrees(z.real, z.imag), points.heights(height) + ellipsoid.geoid_height
    )
    xyz = _in_frame(xyz, ellipsoid, target.ellipsoid)
    return replace(points, x=xyz[0], y=xyz[1], h=xyz[2])


def write_in(points: PointList, system: AnySystem, decimals: int | None = None) -> Iterator[str]:
    """Lines that `read_in` reads back. By default they hold 0.1 mm."""
    if decimals is None:
        decimals = 10 if isinstance(system, System) and system.angular else 4
    if isinstance(system, System):
        return write_points(points.numbers, points.x, points.y, points.h, points.rest, decimals)
    rows = zip(
        quote_numbers(points.numbers), points.x, points.y, points.h, points.rest, strict=True
    )
    return (
        f"{number} {x:.{decimals}f} {y:.{decimals}f} {z:.{decimals}f} {rest}".rstrip() + "\n"
        for number, x, y, z, rest in rows
    )


def caveats(source: AnySystem, target: AnySystem) -> list[Message]:
    """What limits the worth of a conversion between these two systems."""
    found = []
    if "GUGiK-80" in (source.code, target.code):
        found.append(
            msg("Maps in GUGiK-80 were shifted by some tens of metres; that shift is not known.")
        )
    if isinstance(source, Geocentric) != isinstance(target, Geocentric):
        ellipsoid = (target if isinstance(source, Geocentric) else source).ellipsoid
        found.append(
            msg(
                "H is a normal height: the height above the %(ellipsoid)s ellipsoid is taken as "
                "H + %(gap)s m. Without a geoid model this may be 10 m off, and so may H or "
                "X, Y, Z computed with it.",
                ellipsoid=ellipsoid.name,
                gap=ellipsoid.geoid_height,
            )
        )
    return found


def assumed_heights(
    points: PointList, source: AnySystem, target: AnySystem, height: float
) -> list[Message]:
    """Says how many points take `height`, where the result depends on it."""
    matters = source.ellipsoid != target.ellipsoid or isinstance(target, Geocentric)
    if not matters or not (count := int(np.isnan(points.h).sum())):
        return []
    cause = msg(
        "points without a height: %(count)s of %(all)s. %(height)s m is taken for them.",
        count=count,
        all=len(points),
        height=float(height),
    )
    return [located(cause, points.name)]


def _check_height(height: float) -> None:
    if not HEIGHT_RANGE[0] <= height <= HEIGHT_RANGE[1]:
        raise Refusal(msg("%(height)s m cannot be a height in Poland.", height=height))


def _in_frame(xyz: Floats, source: Ellipsoid, target: Ellipsoid) -> Floats:
    return xyz if source == target else shift_geocentric(xyz, target)


def _from_geocentric(points: PointList, xyz: Floats, ellipsoid: Ellipsoid) -> PointList:
    """The points as latitude, longitude and normal height."""
    with np.errstate(all="ignore"):
        position = ellipsoid.from_geocentric(xyz)
        h = ellipsoid.height(xyz, position) - ellipsoid.geoid_height
    # Longitude comes from Y/X, which is the same on the far side of the Earth.
    inside = (xyz[0] > 0) & POLAND.contains(position)
    problems = Problems(points.name)
    for index in np.flatnonzero(
        ~(inside & (h >= HEIGHT_RANGE[0]) & (h <= HEIGHT_RANGE[1]))
    ).tolist():
        cause = msg("X, Y, Z do not lie near the ground in Poland. Check their order and digits.")
        problems.add(points.lines[index], points.about(index, _named(points, index, cause)))
    problems.refuse_if_any()
    latitude, longitude = position.degrees()
    return replace(points, x=latitude, y=longitude, h=h)


def _position(z: complex, system: System) -> Geodetic | None:
    with np.errstate(all="ignore"):
        position = system.to_geodetic(np.array([z]))
    return None if np.isnan(position.tan_b[0]) else position


def _cause(z: complex, source: System, target: System) -> Message:
    if position := _position(z, source):
        return _outside_target(position, target)
    if _position(complex(z.imag, z.real), source):
        return msg("X and Y look swapped. X is north and Y is east; GIS programs put east first.")
    others = [s.code for s in _USUAL_SYSTEMS if s is not source and _position(z, s)]
    zone = None if source.local else source.corrected_zone
    if zone and _position(z, SYSTEMS[f"1965m/{zone}"]):
        cause = _outside_correction(source)
        also = msg("%(cause)s It would fit %(others)s.", cause=cause, others=listing(others))
        return also if others else cause
    if others:
        return msg(
            "wrong zone or system: these are not coordinates of %(system)s, "
            "but would fit %(others)s.",
            system=source.code,
            others=listing(others),
        )
    return _wrong_digits(z, source) or msg(
        "X %(x)s, Y %(y)s lies outside the area of %(system)s. Check the zone and the digits.",
        x=float(z.real),
        y=float(z.imag),
        system=source.code,
    )


def _outside_correction(system: System) -> Message:
    return msg(
        "the point lies outside the area where the global correction of zone %(zone)s holds.",
        zone=system.corrected_zone,
    )


def _outside_target(position: Geodetic, target: System) -> Message:
    if target.corrected_zone and not target.local and target.area.contains(position)[0]:
        return _outside_correction(target)
    latitude, longitude = position.degrees()
    return msg(
        "the point lies at %(b)s° N, %(l)s° E, outside the area of the target system %(system)s. "
        "Is the zone right?",
        b=round(float(latitude[0]), 2),
        l=round(float(longitude[0]), 2),
        system=target.code,
    )


def _wrong_digits(z: complex, system: System) -> Message | None:
    if system.local:
        typical = system.local.parameters.centre_local
    elif system.projection:
        area = system.area
        middle = np.array([[area.south + area.north], [area.west + area.east]]) / 2
        typical = system.projection.project(Geodetic.from_degrees(*middle))[0]
    else:
        return None
    for column, value, usual in (("X", z.real, typical.real), ("Y", z.imag, typical.imag)):
        found, expected = (len(str(int(abs(figure)))) for figure in (value, usual))
        if found != expected:
            return msg(
                "a digit is missing or extra: %(column)s is %(value)s, with %(found)s digits "
                "before the decimal mark where %(system)s has %(expected)s.",
                column=column,
                value=float(value),
                found=found,
                system=system.code,
                expected=expected,
            )
    return None

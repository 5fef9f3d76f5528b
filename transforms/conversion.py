"""Stage I for a point list, with the line and the likely cause of each point that is refused."""

import numpy as np

from formats.messages import Message, Problems, Refusal, listing, located, msg
from formats.points import PointList
from formats.points.model import HEIGHT_RANGE
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.ellipsoids import Geodetic
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import OutsideArea, Transformer

_USUAL_SYSTEMS = [SYSTEMS[code] for code in SYSTEMS if code.startswith(("1965/", "2000/", "1992"))]


def convert(points: PointList, source: System, target: System, height: float) -> Complexes:
    """All of the points in the target system, or a `Refusal`. `height` serves those without one."""
    if not HEIGHT_RANGE[0] <= height <= HEIGHT_RANGE[1]:
        raise Refusal(msg("%(height)s m cannot be a height in Poland.", height=height))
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
        named = msg("point %(number)s: %(cause)s", number=points.numbers[index], cause=cause)
        problems.add(points.lines[index], named)
    raise Refusal(*problems.messages)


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

"""What a line of a point list does to the bank's point of that number."""

from typing import Any

import numpy as np

from formats.messages import Message, msg
from transforms.bank import identifiers
from transforms.bank.remarks import attributes_in
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import ControlPoint
from transforms.models.bank import ERRORS, MAX_ERROR
from transforms.services.bank import SAME_POINT_M


def guard(point: ControlPoint, system: str, pair: list[float]) -> Message | None:
    """A flagged point is known by its place, so to move it would be to clear it."""
    if not point.military or point.coordinates.get(system, pair) == pair:
        return None
    return msg(
        "only the county can move %(number)s, a point of the military network.", number=point.number
    )


def locate(
    point: ControlPoint, system: str, pair: list[float], place: complex | None, replace: bool
) -> Message | None:
    """Gives the point these coordinates, or says why not."""
    if point.coordinates.get(system, pair) != pair and not replace:
        return msg(
            "the bank has other coordinates of %(number)s in this system. "
            "Allow replacing them if these are right.",
            number=point.number,
        )
    others = point.coordinates.keys() & SYSTEMS.keys() - {system}
    if place is None and not others:
        return msg(
            "%(number)s is not in the bank. Import it in a national system first.",
            number=point.number,
        )
    if place is not None:
        if others and (apart := _metres_apart(point, place)) > SAME_POINT_M:
            return msg(
                "the bank's point %(number)s lies %(metres)s m from here.",
                number=point.number,
                metres=round(apart),
            )
        if not others or not _is_old(system) or all(map(_is_old, others)):
            point.latitude, point.longitude = place.real, place.imag
        decoded = identifiers.decode(point.number)
        if decoded and not decoded.companion and not decoded.holds(point.latitude, point.longitude):
            return msg("%(number)s is a G-2 identifier of another place.", number=point.number)
    point.coordinates = point.coordinates | {system: pair}
    return None


def _is_old(system: str) -> bool:
    return SYSTEMS[system].ellipsoid is not SYSTEMS["1992"].ellipsoid


def _metres_apart(point: ControlPoint, place: complex) -> float:
    north, east = place.real - point.latitude, place.imag - point.longitude
    return 111_200 * float(np.hypot(north, east * np.cos(np.radians(point.latitude))))


def describe(
    point: ControlPoint, stated: dict[str, Any], rest: str, height: float
) -> Message | None:
    """Gives the point its attributes, or says why not.

    An import never erases: what neither the line nor the form gives stays as it was.
    """
    given = attributes_in(rest)
    if any(given[field] is None or given[field] > MAX_ERROR for field in ERRORS if field in given):
        return msg("an error of over %(limit)s cannot be right.", limit=MAX_ERROR)
    values = {field: value for field, value in stated.items() if value}
    if not point.pk and (decoded := identifiers.decode(point.number)):
        point.identifier = identifiers.dotted(point.number)
        values |= {"point_class": decoded.point_class, "height_class": decoded.height_class}
    for field, value in (values | given).items():
        setattr(point, field, value)
    if not np.isnan(height):
        point.height = height
    return None

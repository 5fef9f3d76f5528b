"""Filling and correcting the control-point bank."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import numpy as np
from django.core.files import File
from django.db import transaction

from core.models import User
from core.services import files, records
from formats.messages import Message, Problems, Refusal, msg
from formats.points import ReadOptions, read_points
from projects.access import require
from projects.models import Project
from projects.roles import Right
from transforms.bank import identifiers
from transforms.bank.remarks import attributes_in
from transforms.conversion import convert
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import BankImport, ControlPoint
from transforms.models.bank import EDITABLE, ERRORS, MAX_ERROR

KEEPERS = (Right.TRANSFORM, Right.KEEP_INVENTORY)
MAX_POINTS, MAX_BYTES = 50_000, 20_000_000
#: Under one number, positions further apart than this are two points.
SAME_POINT_M = 10
_STORED = ("identifier", "coordinates", "latitude", "longitude", "height", "misclassed", *EDITABLE)


def import_points(
    *,
    user: User,
    project: Project,
    upload: "File[Any]",
    system: str,
    stated: dict[str, Any],
    replace: bool = False,
) -> BankImport:
    """Adds points, or coordinates in one more system to those with the same number.

    `stated` holds attributes for the points whose lines give none.
    """
    access = require(user, project, *KEEPERS)
    name, file = files.store_upload(upload, MAX_BYTES)
    known = SYSTEMS.get(system)
    options = ReadOptions(angular=bool(known and known.angular), max_points=MAX_POINTS)
    points = read_points(files.read_stored(file), name, options)
    places = convert(points, known, SYSTEMS["BL-GRS80"], project.mean_height) if known else None
    with transaction.atomic():
        records.locked(project)
        bank = {point.number: point for point in ControlPoint.objects.filter(project=project)}
        before = {number: _state(point) for number, point in bank.items()}
        problems = Problems(name)
        first: dict[str, int] = {}
        for row, (number, line) in enumerate(
            zip(points.numbers, points.lines.tolist(), strict=True)
        ):
            point = bank.setdefault(number, ControlPoint(project=project, number=number))
            pair = [float(points.x[row]), float(points.y[row])]
            if cause := (
                _repeated(number, line, first)
                or (_guarded(point, system, pair) if access.contractor else None)
                or _place(point, system, pair, None if places is None else places[row], replace)
                or _describe(point, stated, points.rest[row], float(points.h[row]))
            ):
                problems.add(line, cause)
        problems.refuse_if_any()
        _identify(bank.values())
        added = [point for point in bank.values() if not point.pk]
        changed = [
            bank[number] for number, state in before.items() if state != _state(bank[number])
        ]
        ControlPoint.objects.bulk_create(added, 1000)
        ControlPoint.objects.bulk_create(
            changed, 1000, update_conflicts=True, update_fields=_STORED, unique_fields=["pk"]
        )
        done = BankImport(project=project, name=name, file=file, system=system)
        done.notes = points.notes
        return records.save(done, {"added": len(added), "changed": len(changed)})


@transaction.atomic
def update_point(*, user: User, point: ControlPoint, values: dict[str, Any]) -> ControlPoint:
    point = _locked(user, point, clearing=values.get("military") is False)
    for field, value in values.items():
        setattr(point, field, value)
    _follow_classes(point)
    return records.save(point)


@transaction.atomic
def delete_point(*, user: User, point: ControlPoint) -> None:
    """Runs keep their own copies of its coordinates."""
    records.delete(_locked(user, point, clearing=True))


def _locked(user: User, point: ControlPoint, *, clearing: bool) -> ControlPoint:
    access = require(user, point.project, *KEEPERS)
    records.locked(point.project)
    point = records.locked(point)
    if point.military and clearing and access.contractor:
        raise Refusal(msg("Only the county can clear or delete a point of the military network."))
    return point


def _state(point: ControlPoint) -> list[Any]:
    return [getattr(point, field) for field in _STORED]


def _repeated(number: str, line: int, first: dict[str, int]) -> Message | None:
    if first.setdefault(number, line) == line:
        return None
    return msg(
        "the number %(number)s is already at line %(line)s.", number=number, line=first[number]
    )


def _guarded(point: ControlPoint, system: str, pair: list[float]) -> Message | None:
    """A flagged point is known by its place, so to move it would be to clear it."""
    if not point.military or point.coordinates.get(system, pair) == pair:
        return None
    return msg(
        "only the county can move %(number)s, a point of the military network.", number=point.number
    )


def _place(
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


def _describe(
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


def _identify(points: Collection[ControlPoint]) -> None:
    """A point keeps its ordinal for as long as it stays in its cell, unless a point comes that is
    catalogued under that ordinal."""
    catalogued = {_mark(point.number) for point in points} - {None}
    taken: dict[str, set[int]] = defaultdict(set)
    waiting = []
    for point in points:
        decoded = identifiers.decode(point.identifier)
        ousted = _mark(point.identifier) in catalogued and not _mark(point.number)
        if (
            decoded
            and not ousted
            and (decoded.companion or decoded.holds(point.latitude, point.longitude))
        ):
            taken[point.identifier[:11]].add(decoded.ordinal)
            _follow_classes(point)
        else:
            waiting.append(point)
    for point in waiting:
        cell = identifiers.cell_of(point.latitude, point.longitude)
        ordinal = min(set(range(1, 10)) - taken[cell], default=0)
        taken[cell].add(ordinal)
        point.identifier = identifiers.identifier_of(cell, ordinal, "", "") if ordinal else ""
        _follow_classes(point)


def _mark(text: str) -> tuple[float, float, int] | None:
    """The cell and ordinal, if this is the identifier of a centre."""
    decoded = identifiers.decode(text)
    return decoded[:3] if decoded and not decoded.companion else None


def _follow_classes(point: ControlPoint) -> None:
    point.misclassed = bool(point.faults)
    decoded = identifiers.decode(point.identifier)
    if decoded and not decoded.companion:
        cell = point.identifier[:11]
        point.identifier = identifiers.identifier_of(
            cell, decoded.ordinal, point.point_class, point.height_class
        )

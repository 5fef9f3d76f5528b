"""A point list into the bank: new points, or one more system for those with the same number."""

import copy
from collections.abc import Iterator, Set
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.services import files, records
from formats.messages import Message, Refusal, listing, located, msg
from formats.points import PointList, ReadOptions, read_points
from formats.points.model import Fault
from projects.access import Access
from projects.importing import SAMPLE_ROWS, ImportKind, Place, Plan, register
from projects.models import Import
from projects.roles import Right
from projects.services.setup import load_outline
from transforms import county
from transforms.bank.showing import Position
from transforms.conversion import convert, outside_causes
from transforms.forms.bank import BankImportForm, BankOptionsForm, system_in
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import Transformer
from transforms.models import BankImport, ControlPoint
from transforms.models.bank import EDITABLE
from transforms.services import bank, cataloguing
from transforms.services.identifying import identify

_GEOGRAPHIC = SYSTEMS["BL-GRS80"]
_STORED = ("identifier", "coordinates", "latitude", "longitude", "height", "misclassed", *EDITABLE)
_LABELS: dict[str, StrOrPromise] = {
    "number": _("Point"),
    "x": "X",
    "y": "Y",
    "height": "H",
    "point_class": _("Class"),
    "position_error": "mp",
    "military": _("Military network"),
    "identifier": _("G-2 identifier"),
}


class Listed(NamedTuple):
    batch: Import
    system: str
    points: PointList
    #: Latitude and longitude on GRS-80. None for a local system.
    places: Complexes | None
    #: Those far outside the county.
    far: county.FarPoints | None = None


@register
class BankImporter(ImportKind[Listed]):
    key, section, max_bytes = "bank", "bank", bank.MAX_BYTES
    upload_form, options_form = BankImportForm, BankOptionsForm
    can_skip = True
    title = _("Import points")
    lead = _(
        "One system at a time. Points with the same number get coordinates in one more system. "
        "Nothing is saved until you have seen how the file was read."
    )

    @property
    def rights(self) -> tuple[Right, ...]:
        return bank.KEEPERS

    def read(self, batch: Import) -> Listed:
        chosen = batch.options
        if "system" not in chosen:
            raise Refusal(located(msg("choose the system of these points."), batch.name))
        system = system_in(chosen)
        known = SYSTEMS.get(system)
        options = ReadOptions(
            encoding=chosen.get("encoding", ""),
            swap_xy=chosen.get("swap_xy", False),
            ignore_heights=chosen.get("ignore_heights", False),
            angular=bool(known and known.angular),
            max_points=bank.MAX_POINTS,
            sheets=tuple(chosen.get("sheets", ())),
            header_line=chosen.get("header_line"),
            list_faults=True,
        )
        points = read_points(files.read_stored(batch.file), batch.name, options)
        if not known:
            return Listed(batch, system, points, None)
        points, places = _placed(points, known, batch.project.mean_height)
        return Listed(batch, system, points, places, _far(batch, places))

    def without(self, read: Listed, rows: Set[Place]) -> Listed:
        given = read.points
        kept = [row for row in range(len(given)) if _place(given, row) not in rows]
        points = given.only(kept)
        points.faults = [bad for bad in given.faults if Place(bad.sheet, bad.line) not in rows]
        places = None if read.places is None else read.places[kept]
        return Listed(read.batch, read.system, points, places, _far(read.batch, places))

    def examine(self, access: Access, read: Listed, revision: int) -> Plan:
        points = {point.number: point for point in access.visible(ControlPoint)}
        before = {number: copy.copy(point) for number, point in points.items()}
        plan = Plan(
            faults=[*_unread(read.points), *_merge(access, read, points)],
            description=[
                *read.points.description,
                msg("system %(system)s", system=read.system.removeprefix("local:")),
            ],
            notes=list(read.points.notes),
            sheets=read.points.sheets,
        )
        if read.far:
            _ask_about_far(access, read, read.far, plan)
        if plan.faults:
            return plan
        identify(points.values())
        listed = [points[number] for number in read.points.numbers]
        added = [point for point in listed if not point.pk]
        changed = [points[n] for n, old in before.items() if _state(old) != _state(points[n])]
        plan.added, plan.changed = len(added), len(changed)
        plan.unchanged = len(set(read.points.numbers) - {p.number for p in [*added, *changed]})
        plan.notes += _notes(listed, before, read.system)
        plan.labels = _LABELS
        plan.sample = [_shown(point, read.system) for point in listed[:SAMPLE_ROWS]]
        plan.write = partial(_write, access, read, added, changed, plan.notes)
        return plan


def _placed(points: PointList, system: System, height: float) -> tuple[PointList, Complexes]:
    """The points with their latitude and longitude. One outside its system becomes a fault."""
    places = Transformer(system, _GEOGRAPHIC).attempt(
        plane(points.x, points.y), points.heights(height)
    )
    inside = np.isfinite(places)
    if len(points) and not inside.any() and not points.faults and len(points.sheets) < 2:
        convert(points, system, _GEOGRAPHIC, height)  # Refuses the list for its common cause.
    outside = np.flatnonzero(~inside).tolist()
    causes = outside_causes(points, outside, system, _GEOGRAPHIC)
    points.faults += [Fault(*_place(points, row), next(causes)) for row in outside]
    return points.only(np.flatnonzero(inside).tolist()), places[inside]


def _place(points: PointList, row: int) -> Place:
    return Place(points.sheet_of(row), int(points.lines[row]))


def _unread(points: PointList) -> Iterator[tuple[Place | None, Message]]:
    for sheet, line, cause in points.faults:
        yield Place(sheet, line) if line else None, cause
    if not points.faults and not len(points):
        yield None, msg("every row is skipped, so there is nothing to import.")


def _far(batch: Import, places: Complexes | None) -> county.FarPoints | None:
    if places is None or not len(places):
        return None
    boundary = load_outline(batch.project.outline)
    return county.find_far_points(boundary, places, _GEOGRAPHIC, np.arange(len(places)))


def _ask_about_far(access: Access, read: Listed, far: county.FarPoints, plan: Plan) -> None:
    """Each point far outside the county is a bad row, until the user confirms them."""
    plan.notes.append(far.describe(read.points.numbers))
    if read.batch.options.get("confirm_outside"):
        plan.notes.append(county.confirmed_by(str(access.user)))
        return
    cause = msg(
        "the point lies over %(kilometres)s km outside the county's boundary. "
        "Check the file and its system. If the point belongs to this work, confirm it.",
        kilometres=county.NETWORK_MARGIN_KM,
    )
    plan.faults += [(_place(read.points, row), cause) for row in far.rows.tolist()]


def _merge(
    access: Access, read: Listed, points: dict[str, ControlPoint]
) -> Iterator[tuple[Place, Message]]:
    """Puts the list into `points`, and yields each line that it cannot take, with the cause."""
    given, system, options = read.points, read.system, read.batch.options
    stated = {name: options[name] for name in ("height", *EDITABLE) if name in options}
    first: dict[str, int] = {}
    for row, number in enumerate(given.numbers):
        if (earlier := first.setdefault(number, row)) != row:
            line = int(given.lines[earlier])
            twice = msg(
                "the number %(number)s is already at line %(line)s.", number=number, line=line
            )
            if given.sheet_of(earlier) != given.sheet_of(row):
                twice = msg(
                    "the number %(number)s is already on the sheet “%(sheet)s”.",
                    number=number,
                    sheet=given.sheet_of(earlier),
                )
            yield _place(given, row), twice
            continue
        point = points.setdefault(number, ControlPoint(project=access.project, number=number))
        pair = [float(given.x[row]), float(given.y[row])]
        place = None if read.places is None else read.places[row]
        if cause := (
            (cataloguing.guard(point, system, pair) if access.contractor else None)
            or cataloguing.locate(point, system, pair, place, options.get("replace", False))
            or cataloguing.describe(point, stated, given.rest[row], float(given.h[row]))
        ):
            yield _place(given, row), cause


def _state(point: ControlPoint) -> list[Any]:
    return [getattr(point, field) for field in _STORED]


def _notes(
    listed: list[ControlPoint], before: dict[str, ControlPoint], system: str
) -> Iterator[Message]:
    """What the list overwrites, and which of its points cannot serve as fit points."""

    def replaced(value_of: Any) -> list[ControlPoint]:
        known = ((point, before[point.number]) for point in listed if point.pk)
        return [new for new, old in known if value_of(old) not in (None, "", value_of(new))]

    if found := replaced(lambda point: point.coordinates.get(system)):
        yield msg("The list replaces the coordinates of: %(numbers)s.", numbers=listing(found))
    if found := replaced(lambda point: point.height):
        yield msg("The list replaces the height of: %(numbers)s.", numbers=listing(found))
    if found := replaced(lambda point: point.point_class):
        yield msg("The list replaces the class of: %(numbers)s.", numbers=listing(found))
    if found := [point for point in listed if not point.point_class]:
        yield msg(
            "Without a class, and so never picked as fit points: %(numbers)s.",
            numbers=listing(found),
        )
    if found := [point for point in listed if point.misclassed]:
        yield msg("Less accurate than their class needs: %(numbers)s.", numbers=listing(found))


def _shown(point: ControlPoint, system: str) -> dict[str, str]:
    def figure(value: float | None, decimals: int = 3) -> str:
        return "" if value is None else number_format(f"{value:z.{decimals}f}", decimals)

    x, y = point.coordinates[system]
    decimals = Position(system, x, y, True).decimals
    return {
        "number": point.number,
        "x": figure(x, decimals),
        "y": figure(y, decimals),
        "height": figure(point.height),
        "point_class": point.point_class,
        "position_error": figure(point.position_error),
        "military": str(_("yes") if point.military else _("no")),
        "identifier": point.identifier,
    }


def _write(
    access: Access,
    read: Listed,
    added: list[ControlPoint],
    changed: list[ControlPoint],
    notes: list[Message],
) -> BankImport:
    ControlPoint.objects.bulk_create(added, 1000)
    ControlPoint.objects.bulk_create(
        changed, 1000, update_conflicts=True, update_fields=_STORED, unique_fields=["pk"]
    )
    batch = read.batch
    done = BankImport(project=batch.project, name=batch.name, file=batch.file, system=read.system)
    done.notes = notes
    done.outside_confirmed_by = str(access.user) if read.far else ""
    return records.save(done, {"added": len(added), "changed": len(changed)})

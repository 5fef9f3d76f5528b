"""Geometry that is broken, of the wrong kind, or drawn twice."""

import hashlib
import re
from dataclasses import replace
from functools import lru_cache

import shapely

from deliverables.checks import gugik
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, kind_in_words
from deliverables.checks.kinds import AREA, GEOMETRIES, LINE, ONE_AREA, POINT, dimensions_of
from deliverables.checks.units import UNIT, Units
from formats.messages import Message, msg

_NAMES = {POINT: msg("a point"), LINE: msg("a line"), AREA: msg("an area")}
_ARCS = ["{*}" + name for name in ("Arc", "ArcString", "Circle")]
_ARCS += ["{*}ArcByCenterPoint", "{*}CircleByCenterPoint", "{*}ArcByBulge", "{*}ArcStringByBulge"]
_GUIDE = "poliliniaKierunkowa"
_WHERE = re.compile(r"\[(\S+) (\S+)\]")
#: Objects that differ in one of these may share a place: storeys, or cables in one trench.
_DISTINCTIONS = re.compile(r"typ|srednica|rzedna$|rzedna[GD]|numerNaj|po(ziom|lozenie)|rodzajSieci")
#: Several addresses of one building share a point.
_MAY_COINCIDE = ("EGB_AdresNieruchomosci", "EGB_Adres")


class Shapes:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._drawn: dict[bytes, Subject] = {}
        self._units = Units(findings)

    def see(self, item: Item) -> None:
        if item.current and (len(item.points) > 1 or _GUIDE in item.parts):
            self._arcs(item)
        if item.fault:
            rule = "invalid-geometry" if item.current else "old-geometry"
            message = msg("Redraw the geometry: %(cause)s", cause=item.fault)
            self._findings.add(rule, item.subject, message, line=item.line("geometria"))
        elif item.current and (item.spot or item.geometry is not None):
            if len(item.points) > 1:
                self._validity(item)
            self._kind(item)
            self._repetition(item)
        elif item.current and "geometria" in item.parts and item.feature.base != "EGiB":
            message = msg("The object has no geometry. Draw it.")
            self._findings.add("invalid-geometry", item.subject, message)

    def finish(self) -> None:
        self._drawn.clear()
        self._units.finish()

    def _validity(self, item: Item) -> None:
        reason = shapely.is_valid_reason(item.geometry)
        if reason != "Valid Geometry":
            subject = item.subject
            if subject.place and (where := _WHERE.search(reason)):
                place = float(where[2]), float(where[1])
                if abs(place[0] - subject.place[0]) < 100_000:  # Not so if the axes are swapped.
                    subject = replace(subject, place=place)
            message = msg("Redraw the geometry: %(cause)s", cause=_cause(reason))
            self._findings.add("invalid-geometry", subject, message, line=item.line("geometria"))
        elif item.subject.type == UNIT:
            self._units.see(item)

    def _arcs(self, item: Item) -> None:
        if next(item.feature.element.iter(*_ARCS), None) is None:
            return
        tests = gugik.tests_for("arc-segment", item.subject.type, "", item.feature.model)
        if tests:
            message = msg("The geometry has arcs, which GUGiK's validator rejects. Use segments.")
        else:
            message = msg("The geometry has arcs, which not every program reads. Use segments.")
        self._findings.add("arc-segment", item.subject, message, gugik=tests)

    def _kind(self, item: Item) -> None:
        allowed, tests, single = _demands(item.subject.type, item.kind, item.feature.model)
        if not allowed or (item.spot and POINT in allowed):
            return
        if wrong := dimensions_of(item.geometry).difference(allowed):
            wanted = _NAMES[allowed[0]]
            if len(allowed) > 1:
                wanted = msg("%(first)s or %(second)s", first=wanted, second=_NAMES[allowed[1]])
            message = msg(
                "The geometry is %(found)s, but for the kind “%(kind)s” it must be %(wanted)s.",
                found=_NAMES[max(wrong)],
                kind=kind_in_words(item),
                wanted=wanted,
            )
        elif single and (count := _areas(item.geometry)) > 1:
            tests = single
            message = msg(
                "The geometry has %(count)s areas, but the kind “%(kind)s” may have only one. "
                "Make an object of each.",
                count=count,
                kind=kind_in_words(item),
            )
        else:
            return
        line = item.line("geometria")
        self._findings.add("geometry-type", item.subject, message, line=line, gugik=tests)

    def _repetition(self, item: Item) -> None:
        subject = item.subject
        if subject.type in _MAY_COINCIDE:
            return
        traits = [subject.type, item.kind, *map(item.text, _distinctions(tuple(item.parts)))]
        points = item.points
        if len(points) > 1:  # The same whichever corner it starts from, and in either direction.
            points = shapely.get_coordinates(shapely.normalize(item.geometry))
        outline = points.tobytes()
        digest = hashlib.blake2b("|".join(traits).encode() + outline, digest_size=16).digest()
        first = self._drawn.setdefault(digest, subject)
        if (first.urn or first.gml_id) != (subject.urn or subject.gml_id):
            message = msg(
                "The object in %(file)s, line %(line)s, has the same kind and geometry. Remove one of them.",
                file=first.file,
                line=first.line or 0,
            )
            self._findings.add("duplicate-geometry", subject, message)


@lru_cache(maxsize=1024)
def _demands(
    type_name: str, kind: str, model: int
) -> tuple[tuple[int, ...], gugik.Tests, gugik.Tests]:
    """The dimensions allowed, the validator's tests of them, and its tests for a single area."""
    tests = gugik.tests_for("geometry-type", type_name, kind, model)
    # QGIS does not tell the validator that a geometry has several parts, so it lets them through.
    single = tuple(test.as_warning() for test in tests if test.id in ONE_AREA)
    return GEOMETRIES.get((type_name, kind), ()), tests, single


def _areas(geometry: shapely.Geometry | None) -> int:
    return int((shapely.get_dimensions(shapely.get_parts(geometry)) == AREA).sum())


@lru_cache(maxsize=1024)
def _distinctions(names: tuple[str, ...]) -> list[str]:
    return list(filter(_DISTINCTIONS.match, names))


def _cause(reason: str) -> Message:
    if "intersection" in reason:
        return msg("the outline crosses or touches itself.")
    if reason.startswith("Too few"):
        return msg("it has too few distinct points.")
    return msg("its holes or parts overlap, or lie outside the outline.")

"""Pairs each description with its place on the map, and reports what cannot be paired."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import shapely

from formats.egib.ids import obreb_of
from formats.egib.model import Building, Parcel, Shape
from formats.messages import Message, msg
from protocols.comparison.areas import allowance
from protocols.comparison.overlay import Layer, repaired
from protocols.comparison.report import Report
from protocols.comparison.result import Evidence
from protocols.comparison.rules import ARE_WEIGHT

#: So many objects of an obręb, all on one side, mean that the other side's file was not given.
_WHOLE_OBREB = 10
_NO_SIDE = {
    ("parcel", "map"): msg("The input has no map of parcels, so they were not compared."),
    ("parcel", "description"): msg(
        "The input does not describe parcels, so they were not compared."
    ),
    ("building", "map"): msg("The input has no map of buildings, so they were not compared."),
    ("building", "description"): msg(
        "The input does not describe buildings, so they were not compared."
    ),
}

Entry = Parcel | Building


def draw(report: Report, shapes: Sequence[Shape]) -> Layer:
    """Give the report each id's outline, mended if need be, and index them."""
    for shape in shapes:
        if shape.geometry is not None and not (outline := repaired(shape.geometry)).is_empty:
            earlier = report.outlines.get(shape.id)
            report.outlines[shape.id] = outline if earlier is None else earlier.union(outline)
    return Layer(list(report.outlines), list(report.outlines.values()))


def check_presence(
    report: Report, described: Sequence[Entry], shapes: Sequence[Shape], listed: Sequence[Entry]
) -> set[str]:
    """Return the ids that are sound and once on each side: only they can be compared further."""
    in_text = Counter(entry.id for entry in described)
    on_map = Counter(shape.id for shape in shapes) | Counter(entry.id for entry in listed)
    ids = report.comparison.ids[report.subject] = {*in_text, *on_map}
    if ids:
        report.ran("repeated-id")
    unsound = _check_shapes(report, shapes)
    for id_ in ids:
        if in_text[id_] > 1 or on_map[id_] > 1:
            unsound.add(id_)
            detail = msg(
                "Several objects share this identifier, so they could not be compared. Objects "
                "that have it in the description: %(text)s; on the map: %(map)s.",
                text=in_text[id_],
                map=on_map[id_],
            )
            row = Evidence(msg("Occurrences"), str(in_text[id_]), str(on_map[id_]))
            report.add(id_, "repeated-id", detail, [row])
    if not (in_text and on_map):
        if ids:
            report.note(_NO_SIDE[report.subject, "map" if in_text else "description"])
        return set()
    report.ran("no-geometry", "no-description")
    areas = {entry.id: entry.area for entry in (*listed, *described)}
    for id_ in _unpaired(report, in_text, on_map):
        row = Evidence(msg("Area"), areas[id_], None)
        report.add(id_, "no-geometry", msg("It is described, but is not on the map."), [row])
    for id_ in _unpaired(report, on_map, in_text):
        outline = report.outlines.get(id_)
        area = areas.get(id_) if outline is None else mapped_area(report, outline)
        row = Evidence(msg("Area"), None, area)
        report.add(id_, "no-description", msg("It is on the map, but is not described."), [row])
    for rule in ("no-geometry", "no-description", "repeated-id"):
        report.examined(rule, *ids)
    return (in_text.keys() & on_map.keys()) - unsound


def _unpaired(report: Report, side: Counter[str], other: Counter[str]) -> list[str]:
    by_obreb: dict[str, list[str]] = defaultdict(list)
    for id_ in sorted(side.keys() - other.keys()):
        by_obreb[obreb_of(id_)].append(id_)
    for obreb in sorted(by_obreb.keys() - set(map(obreb_of, other if by_obreb else ()))):
        if len(by_obreb[obreb]) >= _WHOLE_OBREB:
            ids = by_obreb.pop(obreb)
            # Or an earlier finding about them would pass for mended.
            report.comparison.ids[report.subject].difference_update(ids)
            report.note(
                msg(
                    "Obręb %(obreb)s is on one side only; objects not compared: %(count)s.",
                    obreb=obreb or "?",
                    count=len(ids),
                )
            )
    return [id_ for ids in by_obreb.values() for id_ in ids]


def _check_shapes(report: Report, shapes: Sequence[Shape]) -> set[str]:
    causes: dict[str, Message] = {}
    for shape in shapes:
        if shape.geometry is None or shape.geometry.is_empty:
            causes[shape.id] = shape.fault or msg("the outline is empty")
        elif not shape.geometry.is_valid:
            place = shapely.is_valid_reason(shape.geometry).partition("[")[2].strip("]").split()
            east, north = map(float, (place or shape.geometry.bounds)[:2])
            causes[shape.id] = msg(
                "the outline crosses itself or its rings conflict near X %(x)s, Y %(y)s",
                x=round(north, 2),
                y=round(east, 2),
            )
    if shapes:
        report.ran("invalid-geometry")
        report.examined("invalid-geometry", *(shape.id for shape in shapes))
    for id_, cause in causes.items():
        outline = report.outlines.get(id_)
        row = Evidence(msg("Area"), None, None if outline is None else mapped_area(report, outline))
        report.add(id_, "invalid-geometry", msg("Invalid geometry: %(cause)s", cause=cause), [row])
    return set(causes)


def mapped_area(report: Report, outline: shapely.Geometry) -> float:
    return round(report.measure(outline)[0], 2)


def check_area(report: Report, entry: Entry, listed: Entry | None, precision: int) -> None:
    outline = report.outlines.get(entry.id)
    mapped = listed.area if listed else None
    if outline is not None:
        mapped = mapped_area(report, outline)
    if entry.area is None or mapped is None:
        return
    report.ran("area")
    report.examined("area", entry.id)
    difference, allowed = abs(mapped - entry.area), float(precision)
    weight = ARE_WEIGHT if precision > 1 else 1
    if difference > allowed and outline is not None:
        allowed += weight * allowance(outline, report.tolerances.point_error)
    elif difference > allowed:
        allowed += weight * square_allowance(report, mapped)
    if difference > allowed:
        detail = msg(
            "The registered area is %(text)s m² and the map gives %(map)s m². "
            "They differ by %(difference)s m²; the tolerance is %(allowed)s m².",
            text=float(entry.area),
            map=round(float(mapped), 1),
            difference=round(float(difference), 1),
            allowed=round(allowed, 1),
        )
        report.add(entry.id, "area", detail, [Evidence(msg("Area"), entry.area, mapped)])


def square_allowance(report: Report, area: float) -> float:
    """A listing has no outlines, so its areas get the allowance of a square."""
    return report.tolerances.point_error * float(abs(area) ** 0.5)

"""A land register from SWDE, whole (G5) or one side of it (G5O_, G5G_)."""

from collections import defaultdict
from typing import IO, NamedTuple

from formats.egib.codes import land_use
from formats.egib.model import Building, Contour, LandUse, Parcel, Register, Shape
from formats.egib.notes import dangling_buildings
from formats.egib.zones import settle_system
from formats.messages import Refusal, excerpt, listing, located, msg
from formats.numbers import parse_decimal
from formats.swde.buildings import building_outline
from formats.swde.outlines import Ring, build, read_rings
from formats.swde.records import Record, Scanner, fields

_IDS = {"DZE": "G5IDD", "BUD": "G5IDB", "UZG": "G5IDT", "KKL": "G5IDK", "KLU": "", "PZG": ""}
_MERIDIANS = {"5": "15", "6": "18", "7": "21", "8": "24"}
_ZONES = {"I": "1", "II": "2", "III": "3", "IV": "4", "V": "5"}


class _Object(NamedTuple):
    kind: str
    id: str
    #: What links call it by.
    keys: tuple[str, str]
    described: bool
    use: LandUse
    precision: int
    parcel_links: list[str]
    rings: list[Ring]


def read_swde(file: IO[bytes], name: str) -> Register:
    scanner = Scanner(name, _IDS.__contains__)
    points: dict[str, complex] = {}
    borrowed: dict[str, str] = {}
    objects: list[_Object] = []
    for record in scanner.records(file):
        if record.kind != "PZG":
            objects.append(_object(record, name))
        elif rings := read_rings(record, name):
            if isinstance(at := rings[0].vertices[0], complex):
                points.update(dict.fromkeys(_keys(record), at))
            else:  # A point may take its position from another (ust. 54).
                borrowed.update(dict.fromkeys(_keys(record), at))
    points |= {key: points[other] for key, other in borrowed.items() if other in points}
    register = Register(system=system_named(scanner.header))
    register.notes.append(msg("SWDE 2.0; checksums verified: %(count)s.", count=scanner.checksums))
    if scanner.ended:
        register.notes.append(msg("ended versions left out: %(count)s.", count=scanner.ended))
    _assemble(objects, points, register)
    settle_system(register)
    return register


def _keys(record: Record) -> tuple[str, str]:
    return f"{record.type},{record.id}", record.record_id


def _object(record: Record, name: str) -> _Object:
    values: dict[str, str] = {}
    links: list[str] = []
    area = None
    for line, key, text in record.body:
        if key == b"D":
            label, _, value, *_ = [*text.split(",", 2), "", ""]
            label, value = label.strip(), value.strip().removesuffix(";")
            label = record.renamed.get(label, label)
            values[label] = value
            if label == "G5PEW" and value and (area := parse_decimal(value)) is None:
                raise Refusal(located(msg("the area G5PEW is not a number."), name, line))
        elif key in (b"WG", b"WL"):
            label, *target = fields(text)
            if record.renamed.get(label, label) == "G5RDZE":
                links.append(",".join(target[: 2 if key == b"WG" else 1]))
    id_ = values.get(_IDS[record.kind], "")
    if not id_ and record.kind in ("DZE", "BUD"):
        cause = msg("the record has no identifier (%(field)s).", field=_IDS[record.kind])
        raise Refusal(located(cause, name, record.line))
    rings = read_rings(record, name)
    # A whole export writes an object known only to the map as an outline with empty attributes.
    bare = bool(rings) and not (area or links or values.get("G5FUZ"))
    ofu, ozu, ozk = (values.get(label, "") for label in ("G5OFU", "G5OZU", "G5OZK"))
    if record.kind == "KLU":  # Its land use may be left empty where it is the soil's (ust. 18).
        ofu = land_use(ofu).ofu or ozu
    return _Object(
        record.kind,
        id_,
        _keys(record),
        not record.type.startswith("G5G_") and not bare,
        land_use(ofu, ozu, ozk, area),
        100 if values.get("G5DZP") == "2" else 1,
        links,
        rings,
    )


def _assemble(objects: list[_Object], points: dict[str, complex], register: Register) -> None:
    parcel_ids = {key: o.id for o in objects if o.kind == "DZE" for key in o.keys if key}
    uses: dict[str, list[LandUse]] = defaultdict(list)
    for found in objects:
        if found.kind == "KLU":
            uses[next(iter(found.parcel_links), "")].append(found.use)
    if lost := sum(len(uses[key]) for key in uses.keys() - parcel_ids.keys()):
        register.notes.append(msg("klasoużytki of no current parcel: %(count)s.", count=lost))
    dangling, twofold = [], []
    areas = {o.id: o.use.area for o in objects if o.kind == "BUD" and o.use.area}
    contours = {"UZG": register.use_contours, "KKL": register.class_contours}
    for found in objects:
        if found.kind == "DZE":
            own = tuple(use for key in found.keys if key for use in uses.get(key, ()))
            if found.described or own:
                register.parcels.append(Parcel(found.id, found.use.area, found.precision, own))
        elif found.kind == "BUD" and found.described:
            on = tuple(parcel_ids[key] for key in found.parcel_links if key in parcel_ids)
            if len(on) < len(found.parcel_links):
                dangling.append(found.id)
            register.buildings.append(Building(found.id, found.use.area, on))
        if found.rings and found.kind == "DZE":
            register.parcel_shapes.append(Shape(found.id, *build(found.rings, points)))
        elif found.rings and found.kind == "BUD":
            outline = building_outline(found.rings, points, areas.get(found.id))
            register.building_shapes.append(Shape(found.id, outline.geometry, outline.fault))
            if outline.chosen:
                twofold.append(excerpt(found.id))
        elif found.rings and found.kind in contours:
            contours[found.kind].append(Contour(found.id, found.use, *build(found.rings, points)))
        found.rings.clear()
    if dangling:
        register.notes.append(dangling_buildings(dangling))
    if twofold:
        note = msg(
            "these buildings have several outlines, so the one nearest to the registered area was "
            "taken or, with no area, the ground floor's or the first: %(ids)s.",
            ids=listing(twofold),
        )
        register.notes.append(note)


def system_named(header: dict[str, str]) -> str:
    """The coordinate system that a header names, or ""."""
    family, zone = header.get("UX", ""), header.get("OS", "").upper()
    if "92" in family:
        return "1992"
    if "2000" in family and (meridian := _MERIDIANS.get(zone, zone)) in _MERIDIANS.values():
        return f"2000/{meridian}"
    if "65" in family and (number := _ZONES.get(zone, zone)) in _ZONES.values():
        return f"1965/{number}"
    return ""

"""A land register from SWDE, whole (G5) or one side of it (G5O_, G5G_)."""

from collections import defaultdict
from typing import IO, NamedTuple

from formats.egib.codes import land_use
from formats.egib.model import Building, Contour, LandUse, Parcel, Register, Shape
from formats.egib.notes import dangling_buildings
from formats.messages import Refusal, located, msg
from formats.numbers import parse_decimal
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
    objects: list[_Object] = []
    for record in scanner.records(file):
        if record.kind != "PZG":
            objects.append(_object(record, name))
        elif (rings := read_rings(record, name)) and isinstance(
            at := rings[0].vertices[0], complex
        ):
            points.update(dict.fromkeys(_keys(record), at))
    register = Register(system=_system(scanner.header))
    register.notes.append(msg("SWDE 2.0; checksums verified: %(count)s.", count=scanner.checksums))
    if scanner.ended:
        register.notes.append(msg("ended versions left out: %(count)s.", count=scanner.ended))
    _assemble(objects, points, register)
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
            values[label] = value
            if label == "G5PEW" and value and (area := parse_decimal(value)) is None:
                raise Refusal(located(msg("the area G5PEW is not a number."), name, line))
        elif key in (b"WG", b"WL") and (parts := fields(text))[0] == "G5RDZE":
            links.append(",".join(parts[1:3] if key == b"WG" else parts[1:2]))
    id_ = values.get(_IDS[record.kind], "")
    if not id_ and record.kind in ("DZE", "BUD"):
        cause = msg("the record has no identifier (%(field)s).", field=_IDS[record.kind])
        raise Refusal(located(cause, name, record.line))
    rings = read_rings(record, name)
    # A whole export writes an object known only to the map as an outline with empty attributes.
    bare = bool(rings) and not (area or links or values.get("G5FUZ"))
    return _Object(
        record.kind,
        id_,
        _keys(record),
        not record.type.startswith("G5G_") and not bare,
        land_use(values.get("G5OFU", ""), values.get("G5OZU", ""), values.get("G5OZK", ""), area),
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
    dangling = []
    shapes = {"DZE": register.parcel_shapes, "BUD": register.building_shapes}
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
        if found.rings and found.kind in shapes:
            shapes[found.kind].append(Shape(found.id, *build(found.rings, points)))
        elif found.rings and found.kind in contours:
            contours[found.kind].append(Contour(found.id, found.use, *build(found.rings, points)))
        found.rings.clear()
    if dangling:
        register.notes.append(dangling_buildings(dangling))


def _system(header: dict[str, str]) -> str:
    family, zone = header.get("UX", ""), header.get("OS", "").upper()
    if "92" in family:
        return "1992"
    if "2000" in family and (meridian := _MERIDIANS.get(zone, zone)) in _MERIDIANS.values():
        return f"2000/{meridian}"
    if "65" in family and (number := _ZONES.get(zone, zone)) in _ZONES.values():
        return f"1965/{number}"
    return ""

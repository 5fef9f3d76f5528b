"""Joins the files' registers into one, with identifiers and codes written alike."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from formats.egib.codes import land_use
from formats.egib.ids import complete
from formats.egib.model import Building, Contour, LandUse, Parcel, Register
from formats.messages import Refusal, listing, msg

_NAMED = (
    "parcels",
    "buildings",
    "parcel_shapes",
    "building_shapes",
    "listed_parcels",
    "listed_buildings",
)


def merge(registers: Sequence[tuple[str, Register]], unit: str) -> Register:
    merged = Register(system=_common_system(registers))
    named = [item for _, r in registers for field in _NAMED for item in getattr(r, field)]
    links = [id_ for item in named if isinstance(item, Building) for id_ in item.parcel_ids]
    ids = complete([*(item.id for item in named), *links], unit)
    for field in (*_NAMED, "use_contours", "class_contours"):
        earlier: dict[str, list[Any]] = {}
        for _, register in registers:
            items = [_normalised(item, ids) for item in getattr(register, field)]
            # Extracts overlap: the very same object in a second file is no repeat.
            items = [item for item in items if item not in earlier.get(item.id, ())]
            getattr(merged, field).extend(items)
            for item in items:
                earlier.setdefault(item.id, []).append(item)
    return merged


def _normalised(item: Any, ids: dict[str, str]) -> Any:
    if isinstance(item, Contour):
        return Contour(item.id, _use(item.use), item.geometry, item.fault)
    if isinstance(item, Parcel):
        return Parcel(ids[item.id], item.area, item.precision, tuple(map(_use, item.uses)))
    if isinstance(item, Building):
        on = tuple(sorted({ids[id_] for id_ in item.parcel_ids}))
        return replace(item, id=ids[item.id], parcel_ids=on)
    return item if ids[item.id] == item.id else replace(item, id=ids[item.id])


def _use(use: LandUse) -> LandUse:
    return land_use(use.ofu, use.ozu, use.ozk, use.area)


def _common_system(registers: Sequence[tuple[str, Register]]) -> str:
    systems = {
        r.system: name
        for name, r in registers
        if r.system and (r.parcel_shapes or r.building_shapes or r.use_contours or r.class_contours)
    }
    if len(systems) > 1:
        files = listing(f"{name} ({system})" for system, name in systems.items())
        raise Refusal(msg("The maps are in different coordinate systems: %(files)s.", files=files))
    return next(iter(systems), "")

"""From a table's rows, with their cells known by field, to parcels and buildings."""

import re
from dataclasses import replace

from formats.egib.codes import land_use, parse_label
from formats.egib.ids import split
from formats.egib.model import Building, LandUse, Parcel
from formats.messages import BadRow, msg
from formats.numbers import parse_decimal

_ID_SHAPE = re.compile(r"(AR_)?\d[\w./-]{0,60}", re.IGNORECASE)
USE_AND_AREA = re.compile(r"([^\d;,|:]+):?\s*(\d+(?:[.,]\d+)?)?")
#: Square metres in a unit.
AREA_UNITS = {"m": 1, "m2": 1, "a": 100, "ha": 10_000}
_WITH_UNIT = re.compile(r"(.*\d) ?(ha|a|m2)")

#: A row's texts by field.
Cells = dict[str, str]


def _area(text: str, scale: int) -> float | None:
    if text in ("", "-"):
        return None
    if own := _WITH_UNIT.fullmatch(text.replace("²", "2")):
        text, scale = own[1], AREA_UNITS[own[2]]
    if (value := parse_decimal(text)) is None or value < 0:
        raise BadRow(msg("the area is not a number of zero or more."))
    return round(value * scale, 2)


def _id(text: str, cells: Cells, *, sheet: bool = True) -> str:
    # What is not shaped like an id could be an owner's name in the wrong column.
    if not _ID_SHAPE.fullmatch(text := re.sub(r"\s*/\s*", "/", text)):
        raise BadRow(msg("the identifier is missing or is not that of a parcel or a building."))
    if split(text).obreb:
        return text
    if sheet and cells.get("sheet") and not text.upper().startswith("AR_"):
        text = _id(f"AR_{cells['sheet'].upper().removeprefix('AR_')}.{text}", {})
    if not (obreb := cells.get("obreb")):
        return text
    # The number may follow the name: "Wola (0007)".
    if not (match := re.match(r"(?:\D*[ (\[-](?=0\d{3}\b))?(\d{6}_\d\.)?(\d{1,4})\b", obreb)):
        raise BadRow(msg("the obręb must be given by its number."))
    return f"{match[1] or ''}{match[2].zfill(4)}.{text}"


def building_of(cells: Cells, scales: dict[str, int]) -> Building:
    id_ = _id(cells["building"], cells, sheet=False).upper().removesuffix("_BUD") + "_BUD"
    home = {"obreb": ".".join(filter(None, split(id_)[:2]))}
    numbers = re.findall(r"[^\s;,|]+", cells.get("parcel") or cells.get("number", ""))
    area = _area(cells.get("area", ""), scales.get("area", 1))
    return Building(id_, area, tuple(_id(number, cells | home) for number in numbers))


class Parcels:
    """Gathers rows into parcels. A row without an id continues the one above, as merged cells do."""

    def __init__(self) -> None:
        #: Whether some table has a column for the areas of klasoużytki.
        self.use_areas = False
        self.rows: dict[str, list[tuple[float | None, list[LandUse]]]] = {}
        self.last = ""

    def add(self, cells: Cells, scales: dict[str, int]) -> str:
        """Add a row, and return the id of its parcel."""
        self.use_areas |= "use_area" in scales
        written = cells.get("parcel") or cells.get("number", "")
        if cells.get("number") and not split(written).obreb:
            written = cells["number"]  # A bare "Id" beside it only counts the rows.
        area = _area(cells.get("area", ""), scales.get("area", 1))
        uses = self._uses(cells, scales)
        if written or not (self.last and uses):
            self.last = _id(written, cells)
        self.rows.setdefault(self.last, []).append((area, uses))
        return self.last

    def _uses(self, cells: Cells, scales: dict[str, int]) -> list[LandUse]:
        area = _area(cells.get("use_area", ""), scales.get("use_area", 1))
        ofu, ozu, ozk = (cells.get(key, "").strip("-") for key in ("ofu", "ozu", "ozk"))
        text = cells.get("use", "")
        if ozu or (ofu and not ozk):
            return [land_use(ofu or text or ozu, ozu, ozk, area)]
        if ozk:
            text = f"{ofu or text}-{ozk}" if parse_label(ozk) else (ofu or text) + ozk
        uses, scale = [], scales.get("use", scales.get("area", 1))
        for written, figure in USE_AND_AREA.findall(text.strip("-")):
            own = _area(figure, scale) if figure else area
            if not (use := parse_label(written.strip(" -"), own)):
                raise BadRow(msg("the klasoużytek's designation is not known."))
            uses.append(use)
        if text.strip("-") and not uses:
            raise BadRow(msg("the klasoużytek's designation is not known."))
        return uses

    def finished(self) -> list[Parcel]:
        # With one column of areas and several rows to a parcel, the areas are the klasoużytki's.
        shared = not self.use_areas and any(
            len({area for area, uses in rows if uses and area}) > 1 for rows in self.rows.values()
        )
        parcels = []
        for id_, rows in self.rows.items():
            if shared:
                rows = [
                    (None, [replace(uses[0], area=area)]) if len(uses) == 1 else (area, uses)
                    for area, uses in rows
                ]
            own = tuple(use for _, uses in rows for use in uses)
            parts = [use.area for use in own if use.area is not None]
            areas = [area for area, uses in rows if area is not None and not uses]
            areas += sorted({area for area, _ in rows if area is not None} - set(areas))
            if not areas and not parts:
                parcels.append(Parcel(id_, None, 1, own))
            elif not areas:
                areas = [sum(parts)]
            for area in areas:
                in_ares = not any(figure % 100 for figure in [area, *parts])
                parcels.append(Parcel(id_, area, 100 if in_ares else 1, own))
        return parcels

"""Parcels (a row each, or a row for each klasoużytek) or buildings, from CSV or a spreadsheet."""

import datetime
import re
from dataclasses import replace
from statistics import median

from formats.egib.codes import land_use, parse_label
from formats.egib.ids import split
from formats.egib.model import Building, LandUse, Parcel, Register
from formats.messages import BadRow, Message, Problems, Refusal, listing, located, msg
from formats.numbers import commas_twice, parse_decimal
from formats.tables import Row, Table, guess_columns, heading_key, read_table
from formats.workbooks import cell_text

_AREA, _UNIT = "(pow|powierzchnia|pole|polepowierzchni)", "w?(ha|m2|m|mkw)?"
_ID = "(id|identyfikator|nr|numer)(ewidencyjny)?"
VOCABULARY = {
    "building": f"{_ID}budynku|budynek|building(id)?|g5idb",
    "parcel": "(id|identyfikator)(dzialki)?|parcel(id)?|g5idd",
    "number": f"{_ID}(dzialki|dz)|(numery|nr)dzialek|dzialk[ai]|parcels",
    "obreb": f"obreb|{_ID}obrebu",
    "sheet": f"arkusz(mapy)?|ark|{_ID}arkusza",
    "use_area": f"({_AREA}(ewidencyjna)?(klaso)?(uzytku|konturu)|usearea){_UNIT}",
    "area": f"({_AREA}(ewidenc?yjn[ae]|ew)?(dzialki|zabudowy)?|area|g5pew){_UNIT}",
    "use": "klasouzyt(ek|ki)(egib)?|oznaczenie(klasouzytku)?|uzyt(ek|ki)(gruntowy)?|(land)?use",
    "ofu": "(g5)?ofu",
    "ozu": "(g5)?ozu",
    "ozk": "(g5)?ozk|klasa(bonitacyjna)?|class",
}
_ID_SHAPE = re.compile(r"(AR_)?\d[\w./-]{0,60}", re.IGNORECASE)
_TOTALS = ("razem", "suma", "ogolem", "total")
_USE_AND_AREA = re.compile(r"([^\d;,|:]+):?\s*(\d+(?:[.,]\d+)?)?")

Cells = dict[str, str]


def read_register_table(data: bytes, name: str) -> Register:
    """The objects come as a description; the caller decides which side they are."""
    table = read_table(data, name, VOCABULARY)
    columns = guess_columns(table.headings, VOCABULARY)
    if not columns.keys() & {"building", "parcel", "number"}:
        cause = msg(
            "this is not SWDE, GML, a listing of areas, or a table with a column headed "
            "“Id działki”, “Nr działki” or “Id budynku”."
        )
        raise Refusal(located(cause, name))
    problems = Problems(name)
    for line, cause in table.faults:
        problems.add(line, cause)
    register = Register(notes=[table.description])
    scales = _scales(table, columns, register.notes)
    parcels = _Parcels(scales)
    obreb, inherited = "", []
    for row in table.rows:
        raw = {key: row.cells[column] for key, column in columns.items()}
        cells = {key: cell_text(value) for key, value in raw.items()}
        if not any(cells.values()) or _is_total(row, cells):
            continue
        if cells.get("obreb"):
            obreb = cells["obreb"]
        elif obreb:  # As merged cells leave it.
            cells["obreb"] = obreb
            if (written := _written_ids(cells)) and not any(split(id_).obreb for id_ in written):
                inherited.append(row.line)
        try:
            if any(isinstance(value, datetime.date) for value in raw.values()):
                raise BadRow(msg("the spreadsheet has turned a number into a date."))
            if _has_split_area(table, row, columns):
                raise BadRow(commas_twice())
            if "building" in columns:
                register.buildings.append(_building(cells, scales))
            else:
                parcels.add(cells)
        except BadRow as bad:
            problems.add(row.line, bad.cause)
    problems.refuse_if_any()
    if inherited:
        note = msg(
            "lines without an obręb take the one above: %(lines)s.", lines=listing(inherited)
        )
        register.notes.append(note)
    register.parcels = parcels.finished()
    return register


def _written_ids(cells: Cells) -> list[str]:
    return [cells[key] for key in ("building", "parcel", "number") if cells.get(key)]


def _is_total(row: Row, cells: Cells) -> bool:
    """The first cell may also be an owner's name that begins alike, such as Sumara."""
    first = heading_key(next((cell_text(cell) for cell in row.cells if cell != ""), ""))
    named = any(_ID_SHAPE.match(written) for written in _written_ids(cells))
    return first in _TOTALS or (first.startswith(_TOTALS) and not named)


def _has_split_area(table: Table, row: Row, columns: dict[str, int]) -> bool:
    """Whether an unquoted decimal comma has made two cells of an area, and the row too long."""
    if table.separator != "," or table.headings[-1] or row.cells[-1] == "":
        return False
    pairs = (row.cells[columns[key] :][:2] for key in ("area", "use_area") if key in columns)
    return any(all(cell.isdigit() for cell in pair) for pair in pairs)


def _scales(table: Table, columns: dict[str, int], notes: list[Message]) -> dict[str, int]:
    """Square metres in the unit of each column that holds areas. Each decision gets a note."""
    scales: dict[str, int] = {}
    for key in ("area", "use_area", "use"):
        if key not in columns:
            continue
        heading = table.headings[columns[key]]
        texts = [cell_text(row.cells[columns[key]]) for row in table.rows]
        if key == "use":
            texts = [area for text in texts for _, area in _USE_AND_AREA.findall(text) if area]
            if "area" in scales or not texts:  # Then they are in the unit of the parcel's area.
                continue
        scales[key] = _scale(heading, texts, buildings="building" in columns)
        unit = "m²" if scales[key] == 1 else "ha"
        notes.append(msg("“%(heading)s” is read as %(unit)s.", heading=heading, unit=unit))
    if not scales:
        notes.append(msg("no column is recognised as an area in ha or m²."))
    return scales


def _scale(heading: str, texts: list[str], *, buildings: bool) -> int:
    """By the column's heading, or else by the look of its figures."""
    key = heading_key(heading)
    if key.endswith("ha"):
        return 10_000
    if key.endswith(("m2", "m", "mkw")) or "zabudowy" in key or buildings:
        return 1
    values = [value for text in texts if (value := parse_decimal(text))]
    fractional = any(value % 1 for value in values) or any(
        re.search(r"[.,]0000$", t) for t in texts
    )
    return 10_000 if fractional and values and median(values) < 50 else 1


def _area(text: str, scale: int) -> float | None:
    if text in ("", "-"):
        return None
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
    if not (match := re.match(r"(\d{6}_\d\.)?(\d{1,4})\b", obreb)):
        raise BadRow(msg("the obręb must be given by its number."))
    return f"{match[1] or ''}{match[2].zfill(4)}.{text}"


def _building(cells: Cells, scales: dict[str, int]) -> Building:
    id_ = _id(cells["building"], cells, sheet=False).upper().removesuffix("_BUD") + "_BUD"
    home = {"obreb": ".".join(filter(None, split(id_)[:2]))}
    numbers = re.findall(r"[^\s;,|]+", cells.get("parcel") or cells.get("number", ""))
    area = _area(cells.get("area", ""), scales.get("area", 1))
    return Building(id_, area, tuple(_id(number, cells | home) for number in numbers))


class _Parcels:
    """Gathers rows into parcels. A row without an id continues the one above, as merged cells do."""

    def __init__(self, scales: dict[str, int]) -> None:
        self.scales = scales
        self.rows: dict[str, list[tuple[float | None, list[LandUse]]]] = {}
        self.last = ""

    def add(self, cells: Cells) -> None:
        written = cells.get("parcel") or cells.get("number", "")
        if cells.get("number") and not split(written).obreb:
            written = cells["number"]  # A bare "Id" beside it only counts the rows.
        area = _area(cells.get("area", ""), self.scales.get("area", 1))
        uses = self._uses(cells)
        if written or not (self.last and uses):
            self.last = _id(written, cells)
        self.rows.setdefault(self.last, []).append((area, uses))

    def _uses(self, cells: Cells) -> list[LandUse]:
        area = _area(cells.get("use_area", ""), self.scales.get("use_area", 1))
        ofu, ozu, ozk = (cells.get(key, "").strip("-") for key in ("ofu", "ozu", "ozk"))
        text = cells.get("use", "")
        if ozu or (ofu and not ozk):
            return [land_use(ofu or text or ozu, ozu, ozk, area)]
        if ozk:
            text = f"{ofu or text}-{ozk}" if parse_label(ozk) else (ofu or text) + ozk
        uses, scale = [], self.scales.get("use", self.scales.get("area", 1))
        for written, figure in _USE_AND_AREA.findall(text.strip("-")):
            own = _area(figure, scale) if figure else area
            if not (use := parse_label(written.strip(" -"), own)):
                raise BadRow(msg("the klasoużytek's designation is not known."))
            uses.append(use)
        if text.strip("-") and not uses:
            raise BadRow(msg("the klasoużytek's designation is not known."))
        return uses

    def finished(self) -> list[Parcel]:
        # With one column of areas and several rows to a parcel, the areas are the klasoużytki's.
        shared = "use_area" not in self.scales and any(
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

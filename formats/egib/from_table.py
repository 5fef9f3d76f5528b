"""Parcels (a row each, or a row for each klasoużytek) or buildings, from CSV or a spreadsheet."""

import re
from statistics import median

from formats.egib.ids import split
from formats.egib.model import Building, Register
from formats.egib.table_rows import USE_AND_AREA, Parcels, building_of
from formats.egib.table_rows import Cells as Cells
from formats.messages import BadRow, Message, Problems, Refusal, excerpt, listing, located, msg
from formats.numbers import commas_twice, parse_decimal
from formats.tables import (
    Row,
    Table,
    column_notes,
    error_faults,
    guess_columns,
    heading_key,
    identifier_text,
    looks_like_date,
    on_sheet,
    read_tables,
    split_unit,
)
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
    "use": "klasouzyt(ek|ki)(egib)?|oznaczenie((klaso)?uzytku)?|uzyt(ek|ki)(gruntowy)?|(land)?use",
    "ofu": "(g5)?ofu",
    "ozu": "(g5)?ozu",
    "ozk": "(g5)?ozk|klasa(bonitacyjna)?|class",
}
_KEYS = ("building", "parcel", "number")
_NUMBERS = (*_KEYS, "obreb", "sheet")
_LABELS = {
    "building": msg("Building"),
    "parcel": msg("Identifier"),
    "number": msg("Parcel"),
    "obreb": msg("Obręb"),
    "sheet": msg("Map sheet"),
    "use_area": msg("Area of the klasoużytek"),
    "area": msg("Area"),
    "use": msg("Klasoużytek"),
    "ofu": msg("OFU"),
    "ozu": msg("OZU"),
    "ozk": msg("OZK"),
}
#: Square metres in a unit, and the unit's sign.
_AREA_UNITS = {"m": 1, "m2": 1, "a": 100, "ha": 10_000}
_SIGNS = {1: "m²", 100: "a", 10_000: "ha"}
#: "0007", "0007 Wola" or "Obręb 7". A year or a page's number is no obręb.
_SHEET_OBREB = re.compile(r"(0\d{3})\b|obr(?:[eę]b|\.)?[ _]*(?:nr ?)?(\d{1,4})\b", re.IGNORECASE)


def read_register_table(data: bytes, name: str) -> Register:
    """The objects come as a description; the caller decides which side they are."""
    found = read_tables(data, name, VOCABULARY, key_fields=_KEYS, fits=_names_objects)
    if not guess_columns(found.tables[0].headings, VOCABULARY).keys() & _KEYS:
        cause = msg(
            "this is not SWDE, GML, a listing of areas, or a table with a column headed "
            "“Id działki”, “Nr działki” or “Id budynku”."
        )
        unread = found.notes[:1] if len(found.sheets) > 1 else []
        raise Refusal(*(located(message, name) for message in [cause, *unread]))
    problems, parcels = Problems(name), Parcels()
    several = len(found.tables) > 1
    register = Register(notes=[*([] if several else [found.tables[0].description]), *found.notes])
    for table in found.tables:
        part = _Part(table, parcels, register.buildings, by_sheet=several)
        part.read()
        for line, cause in sorted(part.faults, key=lambda fault: fault[0] or 0):
            problems.add(line, on_sheet(cause, table.sheet) if len(found.sheets) > 1 else cause)
        register.notes += [on_sheet(note, table.sheet) if several else note for note in part.notes]
    problems.refuse_if_any()
    register.parcels = parcels.finished()
    return register


def _names_objects(table: Table) -> bool:
    """Whether a sheet lists parcels or buildings. A bare "Id" could be anything's."""
    columns = guess_columns(table.headings, VOCABULARY)
    keys = [heading_key(table.headings[columns[key]]) for key in _KEYS if key in columns]
    measured = columns.keys() & {"area", "use_area", "use", "ofu", "ozu"}
    return bool(keys) and bool(measured or (len(columns) > 1 and keys != ["id"]))


class _Part:
    """Reads one table's rows into the parcels or the buildings of its file."""

    def __init__(
        self, table: Table, parcels: Parcels, buildings: list[Building], *, by_sheet: bool
    ) -> None:
        self.table, self.parcels, self.buildings = table, parcels, buildings
        self.columns = guess_columns(table.headings, VOCABULARY)
        self.notes = column_notes(table.headings, self.columns, _LABELS)
        self.faults: list[tuple[int | None, Message]] = []
        self.faults += table.faults + error_faults(table, self.columns.values())
        self.obreb = ""
        if by_sheet and "obreb" not in self.columns and (named := _SHEET_OBREB.match(table.sheet)):
            self.obreb = named[1] or named[2]
            self.notes.append(msg("the obręb is taken from the sheet's name."))

    def read(self) -> None:
        try:
            scales = _scales(self.table, self.columns, self.notes)
        except BadRow as bad:
            self.faults.append((self.table.header_line, bad.cause))
            return
        earlier = set(self.parcels.rows)
        own: set[str] = set()
        faulty, inherited = {line for line, _ in self.faults}, []
        for row in self.table.rows:
            if row.line in faulty:
                continue
            try:
                if not any((cells := self._cells(row)).values()):
                    continue
                if self._inherit_obreb(cells) and "obreb" in self.columns:
                    inherited.append(row.line)
                if "building" in self.columns:
                    self.buildings.append(building_of(cells, scales))
                else:
                    own.add(self.parcels.add(cells, scales))
            except BadRow as bad:
                self.faults.append((row.line, bad.cause))
        if inherited:
            lines = listing(inherited)
            self.notes.append(
                msg("lines without an obręb take the one above: %(lines)s.", lines=lines)
            )
        # One parcel may go on from the sheet before; many mean another state of the same land.
        if (again := len(own & earlier)) > 1 or (again and own == earlier):
            cause = msg(
                "%(count)s of its parcels are on an earlier sheet too. "
                "Hide the sheet that does not count, or save each as a file of its own.",
                count=again,
            )
            self.faults.append((None, cause))

    def _cells(self, row: Row) -> Cells:
        if _has_split_area(self.table, row, self.columns):
            raise BadRow(commas_twice())
        cells = {}
        for key, column in self.columns.items():
            cell = row.cells[column]
            if looks_like_date(cell):  # Not quoted: in the wrong column it could be a birthday.
                raise BadRow(msg("the spreadsheet has turned a number into a date."))
            cells[key] = identifier_text(cell, whole=True) if key in _NUMBERS else cell_text(cell)
        return cells

    def _inherit_obreb(self, cells: Cells) -> bool:
        """Give a row without an obręb the one above, as merged cells leave it in a CSV file."""
        if cells.get("obreb") or not self.obreb:
            self.obreb = cells.get("obreb", "")
            return False
        cells["obreb"] = self.obreb
        written = [cells[key] for key in _KEYS if cells.get(key)]
        return bool(written) and not any(split(id_).obreb for id_ in written)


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
            texts = [area for text in texts for _, area in USE_AND_AREA.findall(text) if area]
            if "area" in scales or not texts:  # Then they are in the unit of the parcel's area.
                continue
        scales[key] = _scale(heading, texts, buildings="building" in columns)
        unit = _SIGNS[scales[key]]
        notes.append(msg("“%(heading)s” is read as %(unit)s.", heading=str(heading), unit=unit))
    if not scales:
        notes.append(msg("no column is recognised as an area in ha or m²."))
    return scales


def _scale(heading: str, texts: list[str], *, buildings: bool) -> int:
    """By the column's heading, or else by the look of its figures."""
    key, unit = heading_key(heading), split_unit(heading)[1]
    if unit in _AREA_UNITS:
        return _AREA_UNITS[unit]
    if unit:
        raise BadRow(
            msg("areas must be in m², ares or hectares, not in “%(unit)s”.", unit=excerpt(unit))
        )
    if key.endswith("ha"):
        return 10_000
    if key.endswith(("m2", "m", "mkw")) or "zabudowy" in key or buildings:
        return 1
    values = [value for text in texts if (value := parse_decimal(text))]
    fractional = any(value % 1 for value in values) or any(
        re.search(r"[.,]0000$", t) for t in texts
    )
    return 10_000 if fractional and values and median(values) < 50 else 1

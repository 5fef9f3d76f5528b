"""Parcels (a row each, or a row for each klasoużytek) or buildings, from CSV or a spreadsheet."""

import re

from formats.egib.ids import split
from formats.egib.model import Building, Register
from formats.egib.table_areas import has_split_area, scales_of, with_areas_joined
from formats.egib.table_rows import Cells as Cells
from formats.egib.table_rows import Parcels, building_of
from formats.messages import BadRow, Message, Problems, Refusal, listing, located, msg
from formats.numbers import commas_twice
from formats.tables import (
    Reason,
    Row,
    Table,
    column_notes,
    error_faults,
    guess_columns,
    heading_key,
    identifier_text,
    is_total,
    looks_like_date,
    on_sheet,
    read_tables,
)
from formats.workbooks import cell_text

_AREA, _UNIT = "(pow|powierzchnia|pole|polepow(ierzchni)?)", "w?(ha|m2|m|mkw)?"
_OF_REGISTER = "(ew|ewid|ewidenc?yjn(a|e|y|ej|ych))?"
_ID = f"(id|identyfikator|nr|numer){_OF_REGISTER}"
_OBREB_NUMBER = f"({_ID}|kod)(obrebu|obr){_OF_REGISTER}|obreb(nr|numer)"
VOCABULARY = {
    "building": f"{_ID}budynku|budynek|building(id)?|g5idb",
    "parcel": "(id|identyfikator)(dzialki)?|parcel(id)?|g5idd",
    "number": f"({_ID}(dzialki|dz)|(numery|nr)dzialek|dzialk[ai]){_OF_REGISTER}|dzialkanr|parcels",
    "obreb": f"(obreb|obr)({_OF_REGISTER}|geodezyjny)|{_OBREB_NUMBER}",
    "sheet": f"arkusz(mapy)?|ark|{_ID}arkusza",
    "use_area": f"({_AREA}(ewidencyjna)?(klaso)?(uzytku|konturu)|usearea){_UNIT}",
    "area": f"({_AREA}({_OF_REGISTER}|ogolna|calkowita|rejestrowa)(dzialki|dz|zabudowy)?"
    f"|area|g5pew){_UNIT}|ha",
    "use": "klasouzyt(ek|ki)(egib)?|oznaczenie((klaso)?uzytku)?|uzyt(ek|ki)(gruntowy)?|(land)?use"
    "|uzytekiklasa",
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
_AS_ABOVE = re.compile(r"j\.? ?w\.?|[-– ]*(\"|”|//|\|\||,,)[-– ]*", re.IGNORECASE)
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
    if keys == ["dzialki"] and "obreb" in columns and _counts_parcels(table, columns):
        return False
    return bool(keys) and bool(measured or (len(columns) > 1 and keys != ["id"]))


def _counts_parcels(table: Table, columns: dict[str, int]) -> bool:
    """Whether the table is a summary: a row for each obręb, with the count of its parcels."""
    obreby = {row.cells[columns["obreb"]] for row in table.rows}
    counts = (cell_text(row.cells[columns["number"]]) for row in table.rows)
    return len(obreby) == len(table.rows) and all(map(str.isdigit, counts))


def _columns_of(headings: list[str]) -> dict[str, int]:
    """An obręb's number goes before its name. A parcel's row may mention a building at its end."""
    columns = guess_columns(headings, VOCABULARY)
    columns |= guess_columns(headings, {"obreb": _OBREB_NUMBER})
    if "area" in columns and columns.get("building", -1) > columns["area"]:
        area = heading_key(headings[columns["area"]])
        of_land = "dzialki" in area or columns.keys() & {"use", "ofu", "ozu"}
        if of_land and "zabudowy" not in area and columns.keys() & {"parcel", "number"}:
            del columns["building"]
    return columns


class _Part:
    """Reads one table's rows into the parcels or the buildings of its file."""

    def __init__(
        self, table: Table, parcels: Parcels, buildings: list[Building], *, by_sheet: bool
    ) -> None:
        self.columns = _columns_of(table.headings)
        self.table = with_areas_joined(table, self.columns)
        self.parcels, self.buildings = parcels, buildings
        self.notes = column_notes(self.table.headings, self.columns, _LABELS)
        self.notes += self.table.decisions[len(table.decisions) :]
        self.faults: list[tuple[int | None, Message]] = []
        self.faults += table.faults + error_faults(table, self.columns.values())
        self.obreb = ""
        if by_sheet and "obreb" not in self.columns and (named := _SHEET_OBREB.match(table.sheet)):
            self.obreb = named[1] or named[2]
            self.notes.append(msg("the obręb is taken from the sheet's name."))

    def read(self) -> None:
        try:
            scales = scales_of(self.table, self.columns, self.notes)
        except BadRow as bad:
            self.faults.append((self.table.header_line, bad.cause))
            return
        earlier = set(self.parcels.rows)
        own: set[str] = set()
        faulty, inherited, totals = {line for line, _ in self.faults}, [], []
        for row in self.table.rows:
            if row.line in faulty:
                continue
            try:
                if not any((cells := self._cells(row)).values()):
                    continue
                if is_total([cells.get("use", "")]):  # A parcel's total under its klasoużytki.
                    totals.append(row.line)
                    continue
                if self._inherit_obreb(cells) and "obreb" in self.columns:
                    inherited.append(row.line)
                if "building" in self.columns:
                    self.buildings.append(building_of(cells, scales))
                else:
                    own.add(self.parcels.add(cells, scales))
            except BadRow as bad:
                self.faults.append((row.line, bad.cause))
        if totals:
            self.notes.append(Message(Reason.TOTAL.value, {"lines": listing(totals)}))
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
        if has_split_area(self.table, row, self.columns):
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
        if self.obreb and _AS_ABOVE.fullmatch(cells.get("obreb", "")):
            cells["obreb"] = ""
        if cells.get("obreb") or not self.obreb:
            self.obreb = cells.get("obreb", "")
            return False
        cells["obreb"] = self.obreb
        written = [cells[key] for key in _KEYS if cells.get(key)]
        return bool(written) and not any(split(id_).obreb for id_ in written)

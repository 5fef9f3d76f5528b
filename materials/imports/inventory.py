"""The inventory from an office's register. A second import updates, and never duplicates."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from formats.messages import listing, msg
from materials.imports import cells
from materials.lookup import Register
from materials.models import Material
from materials.models.inventory import key_of
from materials.services.inventory import kinds_of
from materials.services.writing import Writer
from projects.access import Access
from projects.importing import SAMPLE_ROWS, BadCell, Column, Importer, Plan, Sheet, register
from projects.models import Obreb
from projects.roles import Right

IDENTIFIER = Column(
    _("Identifier"),
    r"(identyfikator|id|idmat|nrewid|nrewidencyjny|numerewidencyjny|identyfikatorewidencyjny|sygnatura|identifier)"
    r"(materialu|operatu)?(zasobu|pzgik)?|(nr|numer)(operatu|materialu)|operat",
)
KERG = Column(
    _("KERG number"),
    r"(stary|dawny)?(nr|numer)?(kerg|zgloszenia|roboty|pracy)(number)?|idzgloszenia",
)

Rows = dict[object, tuple[int, Material | None, dict[str, Any]]]


@register
class InventoryImporter(Importer):
    key, section, right = "inventory", "materials", Right.KEEP_INVENTORY
    title = _("Import the inventory")
    lead = _(
        "CSV, XLSX, XLS or ODS, as your system exports it. Materials that are already here are "
        "updated, and an empty cell erases nothing."
    )
    columns = {
        "identifier": IDENTIFIER,
        "kerg": KERG,
        "kind": Column(
            _("Kind"),
            r"(rodzaj|typ|nazwa)(materialu|operatu|pracy|roboty|dokumentu)?\d?|asortyment|kind",
        ),
        "date": Column(
            _("Date"), r"data(przyjecia|wpisu|operatu|wykonania|sporzadzenia)?(dozasobu)?|rok|date"
        ),
        "obreby": Column(_("Obręby"), r"(nr|numer|nazwa|id)?obreb(y|u|ow)?(ewidencyjn[ye])?"),
        "parcels": Column(
            _("Parcels"), r"(nr|numer|numery)?dzial(ka|ki|ek)(ewidencyjn[ae])?|parcels"
        ),
        "bases": Column(_("Bases"), r"baz[ay](danych)?|dotyczy(baz|bazy)?|bases"),
        "bdot500": Column("BDOT500", r"(dot|dotyczy)?bdot(500)?"),
        "gesut": Column("GESUT", r"(dot|dotyczy)?gesut"),
        "egib": Column("EGiB", r"(dot|dotyczy)?egib"),
        "sketches": Column(_("Sketches"), r"(liczba|ilosc|l)?szkic(e|ow)(polow(e|ych))?|sketches"),
        "system": Column(
            _("Coordinate system"), r"uklad(wspolrzednych|wsp|odniesienia)?|(coordinate)?system"
        ),
        "remarks": Column(_("Remarks"), r"uwag[ia]|opis|remarks"),
    }

    def plan(self, access: Access, sheet: Sheet, revision: int) -> Plan:
        writer = Writer(access.project, revision)
        plan = Plan(writer.save)
        if not sheet.columns.keys() & {"identifier", "kerg"}:
            plan.faults.append(
                (None, msg("choose the column of the identifier or of the KERG number."))
            )
            return plan
        kinds = kinds_of(access.project)
        rows: Rows = {}
        reader = cells.RowReader(
            list(access.visible(Obreb).select_related("unit")), kinds, sheet.date_order("date")
        )
        existing = Register(access.visible(Material))
        for line, values in _read(sheet, reader, plan):
            try:
                _gather(rows, line, values, existing)
            except BadCell as bad:
                plan.faults.append((line, bad.cause))
        _join_unidentified(rows, plan)
        for _line, material, values in rows.values():
            if material is None:
                material, plan.added = writer.add(values), plan.added + 1
            else:
                plan.changed += writer.change(material, _as_update(material, values))
            if len(plan.sample) < SAMPLE_ROWS:
                plan.sample.append(_shown(material))
        plan.unchanged = len(rows) - plan.added - plan.changed
        if new := [kind for kind in reader.kinds.values() if kind and kind not in kinds]:
            plan.notes.append(
                msg("These kinds are new to the project: %(kinds)s.", kinds=listing(new))
            )
        return plan


def _read(sheet: Sheet, reader: cells.RowReader, plan: Plan) -> list[tuple[int, dict[str, Any]]]:
    """The first line and the values of each number in the sheet, however often it is repeated."""
    found: dict[object, tuple[int, dict[str, Any]]] = {}
    for record in sheet.records():
        if record.line == sheet.table.rows[-1].line and cells.is_total(record):
            plan.notes.append(
                msg("Line %(line)s is a total, and is passed over.", line=record.line)
            )
            continue
        try:
            values = reader.values(record)
            first_line, kept = found.setdefault(_key(values), (record.line, values))
            if kept is not values:
                _merge(kept, values, first_line)
        except BadCell as bad:
            plan.faults.append((record.line, bad.cause))
    return list(found.values())


def _key(values: dict[str, Any]) -> object:
    return key_of(values.get("identifier", "")) or ("kerg", key_of(values["kerg"]))


def _gather(rows: Rows, line: int, values: dict[str, Any], existing: Register) -> None:
    identifier, kerg = values.get("identifier", ""), values.get("kerg", "")
    matches = existing.matching(identifier, kerg)
    if len(matches) > 1:
        raise BadCell(
            msg("several materials have the KERG number %(kerg)s. Give the identifier.", kerg=kerg)
        )
    material = matches[0] if matches else None
    if material and material.pk in rows:
        claimed = rows[material.pk][2].get("identifier", "")
        if identifier and claimed and key_of(claimed) != key_of(identifier):
            material = None  # Another row has given that KERG number's material its identifier.
    if (slot := material.pk if material else _key(values)) in rows:
        _merge(rows[slot][2], values, rows[slot][0])
    else:
        rows[slot] = line, material, values


def _merge(kept: dict[str, Any], more: dict[str, Any], first_line: int) -> None:
    """Exports often repeat a material for each of its obręby or parcels."""
    for name, value in more.items():
        if name == "obreby":
            kept[name] = (*kept.get(name, ()), *value)
        elif name == "parcels":
            kept[name] = ", ".join(
                dict.fromkeys([*filter(None, kept.get(name, "").split(", ")), *value.split(", ")])
            )
        elif key_of(str(kept.setdefault(name, value))) != key_of(str(value)):
            raise BadCell(
                msg(
                    "line %(line)s has the same material, but with “%(first)s” in place of “%(second)s”.",
                    line=first_line,
                    first=str(kept[name]),
                    second=str(value),
                )
            )


def _join_unidentified(rows: Rows, plan: Plan) -> None:
    """A new row with only a KERG number is the same material as the one row that has both.
    The next import would take it so, and must find nothing to change."""
    identified: dict[str, list[object]] = {}
    for key, (_line, _material, values) in rows.items():
        if "identifier" in values and "kerg" in values:
            identified.setdefault(key_of(values["kerg"]), []).append(key)
    for key in [
        key for key in rows if isinstance(key, tuple) and len(identified.get(key[1], ())) == 1
    ]:
        line, _material, values = rows.pop(key)
        first_line, _material, kept = rows[identified[key[1]][0]]
        try:
            _merge(kept, values, first_line)
        except BadCell as bad:
            plan.faults.append((line, bad.cause))


def _as_update(material: Material, values: dict[str, Any]) -> dict[str, Any]:
    """Another spelling of the same number, or a bare year beside the full date, is no change."""
    same = {
        name
        for name in ("identifier", "kerg")
        if key_of(values.get(name, "")) == key_of(getattr(material, name))
    }
    if values.get("date", True) is None and values["year"] == material.year:
        same |= {"date", "year"}
    return {name: value for name, value in values.items() if name not in same}


def _shown(material: Material) -> dict[str, str]:
    texts = {
        name: getattr(material, name)
        for name in ("identifier", "kerg", "kind", "parcels", "bases", "system", "remarks")
    }
    return {
        **texts,
        **{name: str(_("yes") if getattr(material, name) else _("no")) for name in cells.BASES},
        "date": material.date_text,
        "obreby": material.obreby_text,
        "sketches": "" if material.sketches is None else str(material.sketches),
    }

"""The inventory from an office's register. A second import updates, and never duplicates."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from formats.job_numbers import job_number_key, join_job_numbers, split_job_numbers
from formats.messages import Message, listing, msg
from materials.imports import cells
from materials.imports.gathering import Entry, Gathering
from materials.lookup import Register
from materials.models import KINDS, Material
from materials.models.inventory import KERG_LENGTH, key_of
from materials.services.inventory import kinds_of
from materials.services.writing import Writer
from projects.access import Access
from projects.importing import SAMPLE_ROWS, BadCell, Column, Importer, Plan, Sheet, register
from projects.models import Obreb
from projects.roles import Right

IDENTIFIER = Column(
    _("Identifier"),
    r"(identyfikator|id|idmat|nrewid|nrewidencyjny|numerewidencyjny|identyfikatorewidencyjny|sygnatura|identifier)"
    r"(materialu|operatu)?(zasobu|pzgik)?|(nr|numer)(operatu(technicznego)?|materialu|w?zasob(u|ie))|operat",
)
KERG = Column(
    _("KERG number"),
    r"(?!data|rok|liczba|ilosc|rodzaj|status|uwag|opis).*kerg.*"
    r"|(stary|dawny)?(nr|numer|id|identyfikator|oznaczenie|sygnatura)?(kancelaryjn[ye]|ewid|ewidencyjny)?"
    r"(zgloszenia|zgl|roboty|pracy)(pracy?|roboty)?(geodezyjn(ej|ych)|geod)?(number)?"
    r"|(nr|numer)?(ksiegirobot|ksrob|dziennikazamowien)|job(number|no)",
)
_DATE = (
    r"data(przyjecia|przyj|wpisu|wpisania|wlaczenia|wykonania|sporzadzenia)?(operatu|oper|materialu)?"
    r"(do(zasobu|pzgik|ewidencji(materialow)?(zasobu)?))?|przyjeto(dozasobu|dnia)?|date"
)
_YEAR = r"rok(przyjecia|wpisu|operatu|wykonania|sporzadzenia)?(dozasobu)?|year"

Rows = dict[object, tuple[int, Material | None, dict[str, Any]]]


@register
class InventoryImporter(Importer):
    key, section, right = "inventory", "materials", Right.KEEP_INVENTORY
    key_fields, standard_kinds = ("identifier", "kerg"), KINDS
    # A bare "Id" often only counts the rows, and a material is dated by its acceptance.
    vague = {"identifier": "id", "date": "data(wykonania|sporzadzenia).*"}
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
        "date": Column(_("Date"), f"{_DATE}|{_YEAR}"),
        "year": Column(_("Year, where there is no date"), _YEAR),
        "obreby": Column(
            _("Obręby"),
            r"(nr|numer|nazwa|id|kod)?(obreb(y|u|ow)?|obr)(ew|ewid|ewidencyjn[ye]|ewidencyjnego|geodezyjny|nr)?",
        ),
        "parcels": Column(
            _("Parcels"),
            r"((nr|numer|numery|dotyczy)?dzial(ka|ki|ek)|(nr|numer)dz)(ew|ewid|ewidencyjn(a|e|ej|ych)|nr)?"
            r"|dzewid|parcels",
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

    def improve_guess(self, headings: list[str], columns: dict[str, int]) -> dict[str, int]:
        """A column of years is the date only where there is no column of full dates."""
        taken = {column for name, column in columns.items() if name not in ("date", "year")}
        free = ["" if column in taken else text for column, text in enumerate(headings)]
        found = self.likeliest(free, {"date": _DATE, "year": _YEAR})
        return (
            columns | found if len(found) == 2 and columns.get("date") == found["year"] else columns
        )

    def examine(self, access: Access, read: Sheet, revision: int) -> Plan:
        plan = super().examine(access, read, revision)
        if plan.labels.pop("year", None):  # The sample shows a year as the date.
            plan.labels["date"] = self.columns["date"].label
        return plan

    def plan(self, access: Access, sheet: Sheet, revision: int) -> Plan:
        writer = Writer(access.project, revision)
        plan = Plan(writer.save)
        for part in sheet.parts:
            if not part.columns.keys() & {"identifier", "kerg"}:
                cause = msg("choose the column of the identifier or of the KERG number.")
                plan.faults.append((None, part.about(cause)))
        if plan.faults:
            return plan
        kinds = kinds_of(access.project)
        obreby = list(access.visible(Obreb).select_related("unit"))
        reader = cells.RowReader(obreby, kinds, None, sheet.kinds)
        entries = _entries(sheet, reader, Register(access.visible(Material)), plan)
        renumbered = []
        for entry in entries:
            if (material := entry.material) is None:
                writer.add_later(entry.values)
                plan.added += 1
            else:
                before = _kerg_keys(material.kerg)
                plan.changed += writer.change(material, _as_update(material, entry.values))
                renumbered += [material] if before - _kerg_keys(material.kerg) else []
            if len(plan.sample) < SAMPLE_ROWS:
                plan.sample.append(_shown(material or writer.draft(entry.values)))
        plan.unchanged = len(entries) - plan.added - plan.changed
        plan.own_kinds = reader.own_kinds
        plan.notes += _notes(reader, kinds, renumbered)
        return plan


def _entries(sheet: Sheet, reader: cells.RowReader, existing: Register, plan: Plan) -> list[Entry]:
    """What the file says of each material. The bad rows go to the plan's faults."""
    date_orders = {part.label: part.date_order("date") for part in sheet.parts}
    rows = []
    for record in sheet.records():
        reader.date_order = date_orders[record.sheet]
        try:
            rows.append((record.place, reader.values(record)))
        except BadCell as bad:
            plan.faults.append((record.place.brief, bad.cause))
    gathering = Gathering(existing)
    for place, values in sorted(rows, key=lambda row: "identifier" not in row[1]):
        try:
            gathering.add(place, values)
        except BadCell as bad:
            plan.faults.append((place.brief, bad.cause))
    position = {place: number for number, (place, _values) in enumerate(rows)}
    return sorted(gathering.entries, key=lambda entry: position[entry.place])


def _notes(
    reader: cells.RowReader, kinds: list[str], renumbered: list[Material]
) -> Iterator[Message]:
    if new := [kind for kind in reader.kinds.values() if kind and kind not in kinds]:
        yield msg("These kinds are new to the project: %(kinds)s.", kinds=listing(new))
    if renumbered:
        yield msg("The file replaces the KERG number of: %(names)s.", names=listing(renumbered))
    if reader.parcels_like_dates:
        yield msg(
            "These parcels may be dates that a spreadsheet has made of other numbers. They are "
            "read as they stand, so check them: %(parcels)s.",
            parcels=listing(f"{n} ({meant}?)" for n, meant in reader.parcels_like_dates.items()),
        )
    if reader.years_as_dates:
        yield msg(
            "A year typed into a cell formatted as a date shows as a day of 1905. "
            "These are read as years: %(years)s.",
            years=listing(f"{day} → {year}" for day, year in reader.years_as_dates.items()),
        )


def _kerg_keys(kerg: str) -> set[str]:
    return set(map(job_number_key, split_job_numbers(kerg)))


def _as_update(material: Material, values: dict[str, Any]) -> dict[str, Any]:
    """Another spelling of the same number, or a bare year beside the full date, is no change.

    Job numbers are added to the material's if one of them is known already, and else replace them.
    """
    update = dict(values)
    if key_of(values.get("identifier", "")) == key_of(material.identifier):
        update.pop("identifier", None)
    given, known = _kerg_keys(values.get("kerg", "")), _kerg_keys(material.kerg)
    if given <= known:
        update.pop("kerg", None)
    elif (
        given & known
        and len(both := join_job_numbers(material.kerg, values["kerg"])) <= KERG_LENGTH
    ):
        update["kerg"] = both
    if values.get("date", True) is None and values["year"] == material.year:
        del update["date"], update["year"]
    return update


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

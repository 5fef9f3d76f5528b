"""A firm's verdicts from the worksheet that it filled in offline, or from a table of its own."""

from django.utils.translation import gettext_lazy as _

from formats.messages import excerpt, msg
from formats.text import fold
from materials.imports import cells
from materials.imports.inventory import IDENTIFIER, KERG
from materials.lookup import Register
from materials.models import Analysis, Material
from materials.services.analysis import Verdicts, entries_of
from materials.worksheet import WORDS, Version, fingerprint
from projects.access import Access
from projects.forms import OptionsForm
from projects.importing import (
    SAMPLE_ROWS,
    BadCell,
    Column,
    Importer,
    Place,
    Plan,
    Record,
    Sheet,
    register,
)
from projects.roles import Right

_VERDICTS = {
    spelling: verdict
    for verdict, spellings in {
        "usable": ("tak", "t", "nadaje sie", "przydatny", "yes", "usable"),
        "partly": (
            "w czesci",
            "czesciowo",
            "cz",
            "nadaje sie w czesci",
            "in part",
            "usable in part",
            "partly",
        ),
        "unusable": ("nie", "n", "nie nadaje sie", "nieprzydatny", "no", "not usable", "unusable"),
    }.items()
    for spelling in spellings
}


class _UndatedOptionsForm(OptionsForm):
    date_order = None  # type: ignore[assignment]


@register
class AnalysisImporter(Importer):
    key, section, right = "analysis", "analysis", Right.ANALYSE
    key_fields = ("identifier", "kerg")
    options_form = _UndatedOptionsForm
    title = _("Import verdicts")
    lead = _("The worksheet that you filled in. Rows that you left alone change nothing.")
    columns = {
        "identifier": IDENTIFIER,
        "kerg": KERG,
        "verdict": Column(
            _("Verdict"), r"(material)?nadajesie(dowykorzystania)?|ocena|przydatnosc|verdict"
        ),
        "justification": Column(
            _("Scope of use, or reason"), r"(okreslenie)?zakres.*|uzasadnienie.*|scope.*"
        ),
        "version": Column(_("Version"), r"wersja.*"),
    }

    def plan(self, access: Access, sheet: Sheet, revision: int) -> Plan:
        verdicts = Verdicts(access, revision)
        plan = Plan(verdicts.batch.save)
        for part in sheet.parts:
            if "verdict" not in part.columns or not part.columns.keys() & {"identifier", "kerg"}:
                cause = msg("choose the columns of the material and of the verdict.")
                plan.faults.append((None, part.about(cause)))
        if plan.faults:
            return plan
        materials = access.visible(Material)
        register, lines = Register(materials), dict[int, Place]()
        entries = {entry.material_id: entry for entry in entries_of(access.contractor, materials)}
        voided = 0
        for record in sheet.records():
            try:
                material = _material(record, register, lines)
                entry = entries.get(material.pk)
                given = _edited_verdict(record, material, entry)
            except BadCell as bad:
                plan.faults.append((record.place.brief, bad.cause))
                continue
            if given:
                voided += bool(entry and entry.state == Analysis.State.AGREED)
                verdicts.give(material, entry, *given)
                if len(plan.sample) < SAMPLE_ROWS:
                    shown = {"verdict": WORDS[given[0]], "justification": given[1]}
                    plan.sample.append(
                        {"identifier": material.identifier, "kerg": material.kerg, **shown}
                    )
        plan.added, plan.changed = len(verdicts.batch.created), len(verdicts.batch.changed)
        plan.unchanged = len(lines) - plan.added - plan.changed
        if voided:
            plan.notes.append(
                msg("Agreements that these changes will void: %(count)s.", count=voided)
            )
        return plan


def _material(record: Record, register: Register, lines: dict[int, Place]) -> Material:
    def matching(identifier: str, kerg: str) -> list[Material]:
        return register.named(identifier) if identifier else register.matching("", kerg)

    # As written first: a number typed into the inventory by hand need not look like one.
    identifier = _as_written(record, "identifier")
    matches = matching(identifier, "" if identifier else _as_written(record, "kerg"))
    if len(matches) != 1:
        identifier, kerg = cells.numbers(record)
        matches = matching(identifier, kerg)
    if len(matches) != 1:
        raise BadCell(
            msg("%(name)s does not name one material of the inventory.", name=identifier or kerg)
        )
    if (first := lines.setdefault(matches[0].pk, record.place)) != record.place:
        line = first.seen_from(record.place)
        raise BadCell(msg("line %(line)s has the same material.", line=line))
    return matches[0]


def _as_written(record: Record, name: str) -> str:
    cell = record.cells.get(name, "")
    return cell if type(cell) is str else record.number(name, 100)


def _edited_verdict(
    record: Record, material: Material, entry: Analysis | None
) -> tuple[str, str] | None:
    """The row's verdict and justification, unless the row says nothing new."""
    word, justification = record.words("verdict", 60), record.text("justification", 2000)
    verdict = _VERDICTS.get(fold(word))
    if word and not verdict:
        raise BadCell(
            msg("“%(text)s” is no verdict. Write tak, w części or nie.", text=excerpt(word))
        )
    version = Version.parse(record.text("version", 60))
    known = {
        fingerprint(entry.verdict, entry.justification) if entry else "",
        version and version.fingerprint,
    }
    if fingerprint(verdict, justification) in known or not (verdict or justification):
        return None
    if not verdict:
        raise BadCell(msg("there is a justification, but no verdict."))
    if verdict != Analysis.Verdict.USABLE and not justification:
        raise BadCell(msg("the scope of use or the reason is missing."))
    if entry and version is None:
        raise BadCell(
            msg(
                "%(name)s already has another verdict. Change it in a fresh worksheet.",
                name=str(material),
            )
        )
    if entry and version and entry.revision > version.seen:
        raise BadCell(
            msg(
                "someone has changed the entry of %(name)s since this worksheet was made.",
                name=str(material),
            )
        )
    return verdict, justification

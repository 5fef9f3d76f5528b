"""Annex 4 as a document. Importing this also registers the receipt for lent materials."""

import datetime
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.forms import DateField, RecordsField
from core.pdf.forms import Stamp
from core.pdf.registers import Register, render_registers
from formats.job_numbers import split_job_numbers, without_label
from formats.messages import msg
from formats.report import day_text
from materials import receipts  # noqa: F401
from materials.models import Analysis, Material
from projects.forms import ForFirm
from projects.kinds import Content, Kind, Request, RequestForm, register
from projects.models import Contractor, Obreb, Project
from projects.ordering import in_town
from projects.roles import Right, Role

FORM = Register(
    "materials/annex4.html",
    (12, 38, 52, 11, 14, 11, 81, 50),
    opening=28,
    header=17,
    closing=44,
    centred=(0, 3, 4, 5),
)


class Annex4Request(ForFirm, RequestForm):
    obreb = forms.ModelChoiceField(
        Obreb.objects.none(), label=_("Obręb"), required=False, empty_label=_("The whole project")
    )
    materials = RecordsField(
        Material.objects.none(), required=False, widget=forms.MultipleHiddenInput
    )
    only_agreed = forms.BooleanField(label=_("Only agreed entries"), required=False)
    author = forms.CharField(label=_("Author of the analysis"), max_length=100, required=False)
    licence = forms.CharField(
        label=_("Licence number"),
        max_length=100,
        required=False,
        help_text=_("Without it and the author, the draft cannot be issued."),
    )
    since = DateField(
        label=_("Analysed from"),
        required=False,
        help_text=_("Leave the dates empty to take them from the entries."),
    )
    until = DateField(label=_("Analysed until"), required=False)

    def __init__(
        self, *args: Any, selection: QuerySet[Material] | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.selection = selection
        if selection is not None:
            del self.fields["obreb"]
        if self.access.contractor:
            self.initial.update(
                author=self.access.user.get_full_name(), licence=self.access.user.licence
            )

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("since") and data.get("until") and data["since"] > data["until"]:
            self.add_error("until", _("The period ends before it begins."))
        if self.selection is not None and not self.selection.exists():
            self.add_error(None, _("Nothing is selected."))

    def request(self) -> Request:
        data = self.cleaned_data
        chosen = data["materials"] if self.selection is None else self.selection
        ids, obreb = sorted(chosen.values_list("pk", flat=True)), data.get("obreb")
        subject = f"obreb {obreb.pk}" if obreb else "project"
        if ids:
            subject = f"selection {hashlib.sha256(repr(ids).encode()).hexdigest()[:32]}"
        parameters = {name: data[name] for name in ("only_agreed", "author", "licence")}
        parameters |= {name: data[name] and data[name].isoformat() for name in ("since", "until")}
        parameters |= {"materials": ids, "obreb": obreb and obreb.pk}
        return Request(subject, parameters, self.firm.pk)


@register
class Annex4(Kind):
    key, prefix = "annex-4", "Z4"
    label = _("Annex 4: analysis of materials")
    right, draft_rights = Right.ANALYSE, (Right.KEEP_INVENTORY,)
    signers, form = (Role.CONTRACTOR, Role.GEODETA), Annex4Request

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        materials, scope = Material.objects.filter(project=project), "całe zamówienie"
        if parameters["obreb"]:
            obreb = Obreb.objects.filter(pk=parameters["obreb"]).first()
            materials, scope = (
                materials.filter(coverage__obreb=parameters["obreb"]),
                f"obręb {obreb or '–'}",
            )
        rows = list(materials.values_list("pk", "identifier", "kerg", "kind"))
        if chosen := set(parameters["materials"]):
            rows, scope = [row for row in rows if row[0] in chosen], "wybrane materiały"
        entries = {
            entry.material_id: entry for entry in Analysis.objects.filter(contractor=contractor_id)
        }
        agreed = {pk for pk, entry in entries.items() if entry.state == Analysis.State.AGREED}
        if parameters["only_agreed"]:
            rows, scope = [row for row in rows if row[0] in agreed], f"{scope}, pozycje uzgodnione"
        days = [entries[row[0]].analysed_on for row in rows if row[0] in entries]
        since = _day(parameters["since"], min(days, default=None))
        until = _day(parameters["until"], max(days, default=None))
        data = {
            "project": project.name,
            "county": project.county,
            "town": in_town(project),
            "contractor": Contractor.objects.get(pk=contractor_id or 0).name,
            "scope": scope,
            "author": parameters["author"],
            "licence": parameters["licence"],
            "since": day_text(since) if since else "",
            "until": day_text(until) if until else "",
            "rows": [
                _row(position, *row[1:], entries.get(row[0]))
                for position, row in enumerate(rows, 1)
            ],
        }
        obstacle = None
        if waiting := sum(row[0] not in agreed for row in rows):
            obstacle = msg(
                "It cannot be issued while entries are not agreed (%(count)s). "
                "Wait for them, or make a draft of the agreed entries only.",
                count=waiting,
            )
        elif not rows:
            obstacle = msg("To be issued it needs at least one entry.")
        elif not (parameters["author"] and parameters["licence"]):
            obstacle = msg(
                "To be issued it needs its author and the licence number. Go back to the analysis, "
                "print Annex 4 again and give both in the form; the new draft replaces this one."
            )
        elif since and until and since > until:
            obstacle = msg("The period ends before it begins.")
        return Content(f"Wyniki analizy materiałów PZGiK: {scope}", data, obstacle)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        """A material's numbers count however their labels and separators are printed."""
        rows = [[_bare(number), *rest] for _position, number, *rest in data["rows"]]
        names = ("project", "county", "contractor", "since", "until")
        return {name: data[name] for name in names} | {"rows": rows}

    def render(
        self, data: dict[str, Any], stamp: Stamp, scratch: Path, progress: Callable[[float], None]
    ) -> bytes:
        return render_registers([(FORM, data["rows"])], data, stamp, scratch, progress)


def _bare(numbers: str) -> list[str]:
    identifier, _label, kergs = numbers.partition("KERG ")
    listed = split_job_numbers(re.sub("\nKERG ", "; ", kergs))
    return [identifier.strip(), *map(without_label, listed)]


def _day(chosen: str | None, found: datetime.date | None) -> datetime.date | None:
    return datetime.date.fromisoformat(chosen) if chosen else found


def _row(position: int, identifier: str, kerg: str, kind: str, entry: Analysis | None) -> list[str]:
    kergs = (f"KERG {without_label(number)}" for number in split_job_numbers(kerg))
    number = "\n".join(filter(None, [identifier, *kergs]))
    marks = [
        "X" if entry and entry.verdict == verdict else "" for verdict in Analysis.Verdict.values
    ]
    answer = ""
    if entry and entry.reviewed_on:
        word = "Uzgodniono" if entry.state == Analysis.State.AGREED else "Zwrócono"
        answer = f"{word} {day_text(entry.reviewed_on)}. {entry.remark}".strip()
    return [str(position), number, kind, *marks, entry.justification if entry else "", answer]

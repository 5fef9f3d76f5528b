"""Annex 7's two lists for an obręb, as a document and as a spreadsheet."""

import re
from collections.abc import Callable
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core.pdf.forms import Stamp
from core.pdf.registers import Register, render_registers
from core.templatetags.psip import said
from formats.exports import FormSheet, form_to_xlsx
from formats.messages import msg
from projects.forms import ForFirm
from projects.kinds import Content, Kind, Request, RequestForm, register
from projects.models import Contractor, Project
from projects.roles import Right, Role
from protocols.comparison.result import Tolerances
from protocols.comparison.rules import tolerance_note
from protocols.models import Comparison, Finding
from protocols.models.findings import CODES
from protocols.queries import obreb_named, obreb_names

State = Finding.State

_TITLE = (
    "Wykaz {}, w odniesieniu do których stwierdzono niezgodności "
    "między częścią opisową a częścią geometryczną EGiB"
)
_SHARED = ("Rodzaj stwierdzonej niezgodności*", "TAK", "NIE", "Przyczyny nieusunięcia rozbieżności")
_HEADERS = {
    "parcel": ("Nr działki", *_SHARED, "Opis niezgodności oznaczonej kodem „5”", "Uwagi"),
    "building": (
        *("Numer ewidencyjny budynku", "Numery działek, na których znajduje się budynek"),
        *(*_SHARED, "Opis niezgodności oznaczonej kodem „3”", "Uwagi"),
    ),
}
_FORMS = {
    "parcel": Register(
        "protocols/annex7_parcels.html", (30, 25, 12, 12, 62, 82, 46), 32, 16, 52, (1, 2, 3)
    ),
    "building": Register(
        "protocols/annex7_buildings.html", (32, 32, 25, 12, 12, 52, 66, 38), 32, 16, 62, (2, 3, 4)
    ),
}


class Annex7Request(ForFirm, RequestForm):
    obreb = forms.ChoiceField(label=_("Obręb"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["obreb"]
        field.choices = obreb_names(self.access).items()

    def request(self) -> Request:
        obreb = self.cleaned_data["obreb"]
        return Request(f"obreb {obreb}", {"obreb": obreb}, self.firm.pk)


@register
class Annex7(Kind):
    key, prefix = "annex-7", "Z7"
    label = _("Annex 7: lists of discrepancies")
    right, draft_rights = Right.WRITE_PROTOCOLS, (Right.COMPARE,)
    signers, form = (Role.CONTRACTOR, Role.GEODETA), Annex7Request

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        obreb = parameters["obreb"]
        listed = Finding.objects.filter(
            project=project, contractor=contractor_id, obreb=obreb
        ).exclude(state=State.DISMISSED)
        findings = list(listed.defer("sketch", "evidence"))
        known = obreb_named(project, obreb)
        used = Comparison.objects.filter(pk__in=listed.values("last_found")).order_by(
            "sliver", "point_error"
        )
        settings = used.values_list("sliver", "point_error").distinct() or [
            (project.sliver, project.point_error)
        ]
        with translation.override("pl"):
            data = {
                "project": project.name,
                "contractor": Contractor.objects.get(pk=contractor_id or 0).name,
                "obreb": obreb,
                "obreb_name": known.name if known else "",
                "tolerances": [said(tolerance_note(Tolerances(*pair))) for pair in settings],
                "legends": {
                    subject: [f"{code} – {label}" for code, label in codes.items()]
                    for subject, codes in CODES.items()
                },
                "rows": {
                    subject: [_row(finding) for finding in findings if finding.subject == subject]
                    for subject in CODES
                },
                "generated": {
                    subject: [_is_generated(each) for each in findings if each.subject == subject]
                    for subject in CODES
                },
            }
        obstacle = None
        if waiting := sum(finding.state == State.OPEN or finding.contested for finding in findings):
            obstacle = msg(
                "It cannot be issued while discrepancies are open or still found (%(count)s).",
                count=waiting,
            )
        elif not (obreb or findings):  # "" stands for an obręb that the register does not name.
            obstacle = msg("Choose the obręb whose lists are to be issued.")
        return Content(f"Wykazy niezgodności EGiB: obręb {known or obreb or '–'}", data, obstacle)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        names = ("project", "contractor", "obreb_name", "rows")
        return {name: data[name] for name in names} | {
            "tolerances": [_figures(note) for note in data["tolerances"]]
        }

    def differs(self, issued: dict[str, Any], present: dict[str, Any]) -> bool:
        """Of a description that PSIP wrote only the figures count: it may be worded anew."""
        generated = present["generated"]
        if issued.get("generated", generated) != generated:
            return True
        return super().differs(_unworded(issued, generated), _unworded(present, generated))

    def render(
        self, data: dict[str, Any], stamp: Stamp, scratch: Path, progress: Callable[[float], None]
    ) -> bytes:
        tables = [
            (form, data["rows"][subject] or [["–"] * len(form.widths)])
            for subject, form in _FORMS.items()
        ]
        return render_registers(tables, data, stamp, scratch, progress)


def _figures(text: str) -> list[str]:
    return sorted(re.findall(r"\d+(?:,\d+)?", text))


def _unworded(data: dict[str, Any], generated: dict[str, list[bool]]) -> dict[str, Any]:
    """The data with each generated description, a row's last cell but one, cut to its figures."""
    rows = {
        subject: [
            [*row[:-2], _figures(row[-2]), row[-1]] if is_generated else row
            for row, is_generated in zip(
                own, chain(generated[subject], repeat(False)), strict=False
            )
        ]
        for subject, own in data["rows"].items()
    }
    return data | {"rows": rows}


def _is_generated(finding: Finding) -> bool:
    """Whether PSIP describes it: the form asks that of "other" discrepancies only."""
    return finding.code == max(CODES[finding.subject]) and not finding.description


def _row(finding: Finding) -> list[str]:
    return [
        finding.number,
        *([finding.parcels] if finding.subject == "building" else []),
        str(finding.code),
        *("X" if finding.state == state else "" for state in (State.REMOVED, State.KEPT)),
        finding.cause if finding.state == State.KEPT else "",
        said(finding.detail) if _is_generated(finding) else finding.description,
        finding.remarks,
    ]


def lists_as_xlsx(project: Project, request: Request) -> bytes:
    data = Annex7().collect(project, request.contractor_id, request.parameters or {}).data
    names = {"parcel": ("Działki", "działek ewidencyjnych"), "building": ("Budynki", "budynków")}
    return form_to_xlsx(
        [
            FormSheet(
                name=sheet,
                titles=[
                    _TITLE.format(of),
                    f"Obręb ewidencyjny: ID {data['obreb']}, nazwa {data['obreb_name']}",
                ],
                header=[
                    f"Niezgodności zostały usunięte: {text}" if text in ("TAK", "NIE") else text
                    for text in _HEADERS[subject]
                ],
                widths=[max(width / 1.8, 14) for width in _FORMS[subject].widths],
                rows=data["rows"][subject],
                notes=[
                    "* Stosuje się następujące wartości:",
                    *data["legends"][subject],
                    *data["tolerances"],
                ],
            )
            for subject, (sheet, of) in names.items()
        ]
    )

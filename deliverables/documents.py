"""The protocols of control, acceptance and hand-over."""

from collections.abc import Callable
from pathlib import Path, PurePath
from typing import Any, ClassVar

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core.pdf.forms import Stamp
from core.templatetags.psip import said
from deliverables import clips
from deliverables.handover import digest_table, order_row, particulars
from deliverables.models import Defect, Deliverable, Round
from deliverables.tables import rule_label
from formats.messages import Message, msg
from formats.report import Block, Heading, Paragraph, Report, Table, block_to_json, day_text
from projects.forms import ForFirm
from projects.kinds import Content, ReportKind, Request, RequestForm, register, signature_table
from projects.models import Contractor, Project, Stage
from projects.roles import Right, Role

#: A ZIP's files are listed up to this many; § 107 lets one digest stand for a group.
MAX_MEMBERS = 500


def subject_of(submission: Round) -> str:
    """Of its documents."""
    return f"round {submission.pk}"


class RoundRequest(RequestForm):
    round = forms.ModelChoiceField(Round.objects.none(), label=_("Round"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["round"]
        field.queryset = field.queryset.select_related("deliverable")

    def request(self) -> Request:
        submission = self.cleaned_data["round"]
        return Request(subject_of(submission), {"round": submission.pk}, submission.contractor_id)


class RoundProtocol(ReportKind):
    form = RoundRequest
    heading: ClassVar[str]

    def blocks(self, submission: Round) -> list[Block]:
        raise NotImplementedError

    def obstacle(self, submission: Round) -> Message | None:
        return (
            None if submission.verdict else msg("The round's automatic checks have not finished.")
        )

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        submission = Round.objects.get(project=project, pk=parameters["round"])
        with translation.override("pl"):
            blocks = [
                Table([], particulars(submission)),
                *self.blocks(submission),
                signature_table(self.signers),
            ]
        report = Report(self.heading, str(submission), blocks)
        return Content(f"{self.heading}: {submission}", report.to_json(), self.obstacle(submission))


def _automatic(submission: Round) -> list[Block]:
    summary = submission.summary or {}
    blocks: list[Block] = [
        Paragraph(f"Kontrola automatyczna: {submission.get_verdict_display().lower() or 'w toku'}.")
    ]
    if summary.get("schemas"):
        blocks.append(Paragraph(f"Schematy: {', '.join(summary['schemas'])}."))
    blocks += [Paragraph(said(cause)) for cause in summary.get("refusal", [])]
    if submission.override_reason:
        blocks.append(
            Paragraph(
                f"Wynik automatyczny uchylił {submission.overridden_by}. Powód: {submission.override_reason}",
                strong=True,
            )
        )
    return blocks


@register
class ControlProtocol(RoundProtocol):
    key, prefix, heading = "control", "PK", "Protokół kontroli"
    label = _("Control protocol")
    right, signers = Right.REVIEW, (Role.GEODETA,)

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        content = super().collect(project, contractor_id, parameters)
        if pins := clips.pins_block(Round.objects.get(project=project, pk=parameters["round"])):
            # After the table of defects, before the outcome and the signatures.
            content.data["blocks"][-2:-2] = [block_to_json(Heading("4. Położenie usterek")), pins]
        return content

    def render(
        self, data: dict[str, Any], stamp: Stamp, scratch: Path, progress: Callable[[float], None]
    ) -> bytes:
        blocks: list[dict[str, Any]] = []
        for block in data["blocks"]:
            if block["kind"] == clips.PINS:
                blocks += map(block_to_json, clips.plates(block, scratch, progress))
            else:
                blocks.append(block)
        return super().render(data | {"blocks": blocks}, stamp, scratch, progress)

    def blocks(self, submission: Round) -> list[Block]:
        blocks = [
            Heading("1. Skontrolowane pliki"),
            digest_table(submission),
            Heading("2. Wynik kontroli"),
            *_automatic(submission),
        ]
        totals = (submission.summary or {}).get("totals", {})
        if rows := [
            [rule_label(rule), str(count)] for rule, count in sorted(totals.items()) if count
        ]:
            blocks.append(Table(["Reguła", "Liczba uwag"], rows, (1,)))
        defects = [
            [
                defect.mark,
                defect.place,
                defect.description,
                defect.basis,
                day_text(defect.due_on),
                _standing(defect, submission),
            ]
            for defect in submission.defects_so_far().select_related("closed_in")
        ]
        header = ["Nr", "Miejsce", "Opis", "Podstawa", "Termin", "Stan"]
        blocks += [
            Heading("3. Usterki"),
            Table(header, defects) if defects else Paragraph("Nie stwierdzono usterek."),
        ]
        outcome = submission.get_outcome_display() or (
            submission.get_verdict_display() if submission.needs_override else "W toku"
        )
        by = (
            f" Kontrolę przeprowadził {submission.reviewed_by}, dnia {day_text(submission.reviewed_on)}."
            if submission.reviewed_by
            else ""
        )
        return [*blocks, Paragraph(f"Rozstrzygnięcie: {outcome.lower()}.{by}", strong=True)]

    def obstacle(self, submission: Round) -> Message | None:
        ended = submission.outcome or (
            submission.verdict == Round.Verdict.NEGATIVE and submission.needs_override
        )
        return None if ended else msg("Accept or return the round first.")


def _standing(defect: Defect, submission: Round) -> str:
    """As it stood in that round."""
    closed = defect.closed_in and defect.closed_in.number <= submission.number
    return str((defect.status if closed else Defect.State.OPEN).label).lower()


@register
class AcceptanceProtocol(RoundProtocol):
    key, prefix, heading = "acceptance", "PO", "Protokół odbioru"
    label = _("Acceptance protocol")
    right, signers = Right.REVIEW, (Role.GEODETA, Role.CONTRACTOR)

    def blocks(self, submission: Round) -> list[Block]:
        deliverable = submission.deliverable
        mended = deliverable.defects.filter(state=Defect.State.RESOLVED).count()
        accepted = (
            f"Produkt odebrano dnia {day_text(submission.reviewed_on)}."
            if submission.outcome == Round.Outcome.ACCEPTED
            else "Produktu nie odebrano."
        )
        return [
            Heading("Przedmiot odbioru"),
            digest_table(submission),
            *_automatic(submission),
            Paragraph(
                f"Termin umowny: {day_text(deliverable.stage.due_on)}. "
                f"Usterki usunięte w toku kontroli: {mended}."
            ),
            Paragraph(accepted, strong=True),
        ]

    def obstacle(self, submission: Round) -> Message | None:
        return (
            None
            if submission.outcome == Round.Outcome.ACCEPTED
            else msg("The round is not accepted.")
        )


@register
class HandOverProtocol(RoundProtocol):
    key, prefix, heading = "hand-over", "PP", "Protokół przekazania danych"
    label = _("Hand-over protocol (G-2, § 107)")
    right, signers = Right.DELIVER, (Role.CONTRACTOR, Role.GEODETA)

    def blocks(self, submission: Round) -> list[Block]:
        project, deliverable = submission.project, submission.deliverable
        area = [
            f"województwo {project.voivodeship}",
            f"powiat {project.county}",
            *map(str, filter(None, [deliverable.unit, deliverable.obreb])),
        ]
        facts = [
            ["Jednostka obszarowa", ", ".join(area)],
            ["Forma przekazania", "transfer danych przez sieć, w systemie PSIP"],
        ]
        if systems := _systems(submission.summary or {}):
            facts.append(["Układ współrzędnych", ", ".join(systems)])
        if submission.comment:
            facts.append(["Informacje do odczytania danych", submission.comment])
        rows = []
        for item in submission.files.select_related("file"):
            packing = f"ZIP, plików: {len(item.members)}" if item.members else _format(item.name)
            rows.append([item.name, packing, str(item.file.size), item.file_id])
            if len(item.members) <= MAX_MEMBERS:
                rows += [
                    [f"{item.name}/{name}", _format(name), str(size), digest]
                    for name, size, digest in item.members
                ]
        return [
            Table([], facts),
            Heading("Wykaz przekazywanych zbiorów"),
            Table(["Zbiór", "Format, kompresja", "Bajty", "Skrót SHA-256"], rows, (2,)),
            Paragraph(
                "Odbiorca danych potwierdza podpisem zgodność danych "
                "z ich skrótami (instrukcja G-2, § 107 ust. 3)."
            ),
        ]

    def obstacle(self, submission: Round) -> Message | None:
        return super().obstacle(submission) or (
            None
            if submission.contractor.address
            else msg("§ 107 asks for the firm's address. The manager adds it under Members.")
        )


def _systems(summary: dict[str, Any]) -> list[str]:
    """Those that the files are in. A summary may hold only the one that was required of them."""
    if "systems_found" in summary:
        return summary["systems_found"]
    kept_to = summary.get("system") and "wrong-zone" not in summary["totals"]
    return [summary["system"]] if kept_to else []


def _format(name: str) -> str:
    return PurePath(name).suffix.lstrip(".").upper() or "–"


class StageRequest(ForFirm, RequestForm):
    stage = forms.ModelChoiceField(Stage.objects.none(), label=_("Stage"))

    def request(self) -> Request:
        stage = self.cleaned_data["stage"]
        parameters = {"stage": stage.pk, "contract": stage.project.contract_number}
        return Request(f"stage {stage.pk}", parameters, self.firm.pk)


@register
class StageProtocol(ReportKind):
    key, prefix = "stage-acceptance", "PE"
    label = _("Acceptance protocol of a stage")
    right, signers, form = (
        Right.ACCEPT_STAGES,
        (Role.MANAGER, Role.GEODETA, Role.CONTRACTOR),
        StageRequest,
    )

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        stage = Stage.objects.filter(project=project, pk=parameters["stage"]).first() or Stage(
            name="–"
        )
        of_stage = Deliverable.objects.filter(stage=parameters["stage"])
        expected = list(of_stage.filter(contractor=contractor_id))
        facts = [
            order_row(project.name, parameters.get("contract")),
            ["Wykonawca", Contractor.objects.get(pk=contractor_id or 0).name],
            ["Termin umowny", day_text(stage.due_on)],
            ["Data odbioru etapu", day_text(stage.accepted_on)],
        ]
        with translation.override("pl"):
            listed = Table(
                ["Produkt", "Data odbioru"],
                [[item.name, day_text(item.accepted_on)] for item in expected] or [["–", "–"]],
            )
            report = Report(
                "Protokół odbioru etapu",
                stage.name,
                [Table([], facts), listed, signature_table(self.signers)],
            )
        obstacle = None
        if not stage.accepted_on:
            obstacle = msg("The stage is not accepted.")
        elif not expected and of_stage.exists():
            obstacle = msg("This stage's deliverables are those of another firm.")
        return Content(f"Protokół odbioru etapu: {stage}", report.to_json(), obstacle)

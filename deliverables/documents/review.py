"""The protocols of control and of acceptance."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core.pdf.forms import Stamp
from deliverables import clips
from deliverables.documents import results
from deliverables.documents.rounds import RoundProtocol, RoundRequest
from deliverables.handover import digest_table
from deliverables.models import Defect, Round
from formats.messages import Message, msg
from formats.report import Block, Heading, Paragraph, Table, block_to_json, day_text
from projects.kinds import Content, Request, register
from projects.models import Project
from projects.roles import Right, Role


class _ReviewRequest(RoundRequest):
    def request(self) -> Request:
        request = super().request()
        return replace(request, parameters={**(request.parameters or {}), "contents": True})


class _ReviewProtocol(RoundProtocol):
    """Its `blocks` end with the outcome. What is long goes just before that."""

    form = _ReviewRequest

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        content = super().collect(project, contractor_id, parameters)
        submission = Round.objects.get(project=project, pk=parameters["round"])
        with translation.override("pl"):
            # One drafted before contents were counted must not gain a word, or it would be outdated.
            contents = results.contents(submission, explain_absence="contents" in parameters)
            parts = [
                *self.appendices(submission),
                ("Zaakceptowane ostrzeżenia", _as_json(results.accepted_warnings(submission))),
                ("Zawartość przekazania", _as_json(contents)),
            ]
        blocks: list[dict[str, Any]] = []
        for position, (title, own) in enumerate(part for part in parts if part[1]):
            blocks += [block_to_json(Heading(self.appendix_title(position, title))), *own]
        content.data["blocks"][-2:-2] = blocks  # Before the outcome and the signatures.
        return content

    def appendices(self, submission: Round) -> list[tuple[str, list[dict[str, Any]]]]:
        """The kind's own, each a title and blocks as JSON."""
        return []

    def appendix_title(self, position: int, title: str) -> str:
        return title


def _as_json(blocks: list[Block]) -> list[dict[str, Any]]:
    return [block_to_json(block) for block in blocks]


@register
class ControlProtocol(_ReviewProtocol):
    key, prefix, heading = "control", "PK", "Protokół kontroli"
    label = _("Control protocol")
    right, signers = Right.REVIEW, (Role.GEODETA,)

    def appendices(self, submission: Round) -> list[tuple[str, list[dict[str, Any]]]]:
        pins = clips.pins_block(submission)
        return [("Położenie usterek", [pins])] if pins else []

    def appendix_title(self, position: int, title: str) -> str:
        return f"{4 + position}. {title}"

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
            *results.headline(submission),
            Heading("2. Wynik kontroli"),
            *results.automatic(submission),
            *results.findings_by_rule(submission),
        ]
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
class AcceptanceProtocol(_ReviewProtocol):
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
            *results.headline(submission),
            *results.automatic(submission),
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

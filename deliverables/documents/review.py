"""The protocols of control and of acceptance."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core.pdf.forms import Stamp
from deliverables import clips
from deliverables.documents import first_edition, results
from deliverables.documents.rounds import RoundProtocol, RoundRequest
from deliverables.handover import digest_table
from deliverables.models import Defect, Round
from formats.messages import Message, msg
from formats.report import Block, Heading, Paragraph, Table, block_to_json, day_text
from projects.kinds import Content, register
from projects.models import Project
from projects.roles import Right, Role


class _ControlRequest(RoundRequest):
    roles = (Role.GEODETA,)


class _AcceptanceRequest(RoundRequest):
    roles = (Role.GEODETA, Role.CONTRACTOR)


class _ReviewProtocol(RoundProtocol):
    """Its `blocks` end with the outcome. What is long goes just before that."""

    def stated(self, submission: Round) -> dict[str, Any]:
        decided = day_text(submission.reviewed_on)
        return super().stated(submission) | results.stated(submission) | {"decided": decided}

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        content = super().collect(project, contractor_id, parameters)
        submission = Round.objects.get(project=project, pk=parameters["round"])
        with translation.override("pl"):
            parts = [
                *self.appendices(submission),
                ("Zaakceptowane ostrzeżenia", _as_json(results.accepted_warnings(submission))),
                ("Zawartość przekazania", _as_json(results.contents(submission))),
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
    right, signers, form = Right.REVIEW, _ControlRequest.roles, _ControlRequest

    def stated(self, submission: Round) -> dict[str, Any]:
        totals = (submission.summary or {}).get("totals", {})
        return super().stated(submission) | {
            "findings": [count for _rule, count in sorted(totals.items()) if count],
            "defects": _defects(submission),
            "pins": (clips.pins_block(submission) or {}).get("defects"),
            "outcome": submission.outcome,
        }

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        return data.get("facts") or first_edition.control(data)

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
            [*row, str(Defect.State(state).label).lower()] for *row, state in _defects(submission)
        ]
        header = ["Nr", "Miejsce", "Opis", "Podstawa", "Termin usunięcia", "Stan"]
        blocks += [
            Heading("3. Usterki"),
            Table(header, defects) if defects else Paragraph("Nie stwierdzono usterek."),
        ]
        return [*blocks, Paragraph(_outcome(submission), strong=True)]

    def obstacle(self, submission: Round) -> Message | None:
        ended = submission.outcome or (
            submission.verdict == Round.Verdict.NEGATIVE and submission.needs_override
        )
        return None if ended else msg("Accept or return the round first.")


def _defects(submission: Round) -> list[list[str]]:
    """The table's rows, each ending with the defect's state as it stood in that round."""
    rows = []
    for defect in submission.defects_so_far().select_related("closed_in"):
        closed = defect.closed_in and defect.closed_in.number <= submission.number
        state = defect.state if closed else Defect.State.OPEN.value
        described = [defect.mark, defect.place, defect.description, defect.basis]
        rows.append([*described, day_text(defect.due_on), state])
    return rows


def _outcome(submission: Round) -> str:
    if submission.outcome:
        accepted = submission.outcome == Round.Outcome.ACCEPTED
        done = "odebrany" if accepted else "zwrócony Wykonawcy do usunięcia usterek"
        return (
            f"Rozstrzygnięcie z dnia {day_text(submission.reviewed_on)}: produkt został {done}. "
            f"Osoba kontrolująca: {submission.reviewed_by or '–'}."
        )
    if submission.verdict == Round.Verdict.NEGATIVE and submission.needs_override:
        return (
            "Rozstrzygnięcie: produkt nie został odebrany, "
            "ponieważ kontrola automatyczna dała wynik negatywny."
        )
    return "Rozstrzygnięcia jeszcze nie ma: kontrola trwa."


def _mended(submission: Round) -> int:
    return submission.deliverable.defects.filter(state=Defect.State.RESOLVED).count()


@register
class AcceptanceProtocol(_ReviewProtocol):
    key, prefix, heading = "acceptance", "PO", "Protokół odbioru"
    label = _("Acceptance protocol")
    right, signers, form = Right.REVIEW, _AcceptanceRequest.roles, _AcceptanceRequest

    def stated(self, submission: Round) -> dict[str, Any]:
        due = day_text(submission.deliverable.stage.due_on)
        return super().stated(submission) | {"due": due, "mended": _mended(submission)}

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        return data.get("facts") or first_edition.acceptance(data)

    def blocks(self, submission: Round) -> list[Block]:
        deliverable, mended = submission.deliverable, _mended(submission)
        accepted = (
            f"Produkt „{deliverable}” został odebrany przez Zamawiającego "
            f"w dniu {day_text(submission.reviewed_on)}."
            if submission.outcome == Round.Outcome.ACCEPTED
            else f"Produkt „{deliverable}” nie został odebrany."
        )
        return [
            Heading("Przedmiot odbioru"),
            digest_table(submission),
            *results.headline(submission),
            Heading("Wynik kontroli"),
            *results.automatic(submission),
            Paragraph(
                f"Termin umowny etapu: {day_text(deliverable.stage.due_on)}."
                + (f" Liczba usterek usuniętych w toku kontroli: {mended}." if mended else "")
            ),
            Paragraph(accepted, strong=True),
        ]

    def obstacle(self, submission: Round) -> Message | None:
        return (
            None
            if submission.outcome == Round.Outcome.ACCEPTED
            else msg("The round is not accepted.")
        )

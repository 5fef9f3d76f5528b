"""The protocol of handing data over."""

from pathlib import PurePath
from typing import Any

from django.utils.translation import gettext_lazy as _

from deliverables.documents import first_edition
from deliverables.documents.rounds import RoundProtocol, RoundRequest
from deliverables.models import Round
from formats.messages import Message, msg
from formats.report import Block, Heading, Paragraph, Table
from projects.kinds import register
from projects.roles import Right, Role

#: A ZIP's files are listed up to this many; § 107 lets one digest stand for a group.
MAX_MEMBERS = 500


class _HandOverRequest(RoundRequest):
    roles = (Role.CONTRACTOR, Role.GEODETA)


@register
class HandOverProtocol(RoundProtocol):
    key, prefix, heading = "hand-over", "PP", "Protokół przekazania danych"
    label = _("Hand-over protocol (G-2, § 107)")
    right, signers, form = Right.DELIVER, _HandOverRequest.roles, _HandOverRequest

    def stated(self, submission: Round) -> dict[str, Any]:
        systems = ", ".join(_systems(submission.summary or {}))
        return super().stated(submission) | {"area": _area(submission), "systems": systems}

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        return data.get("facts") or first_edition.hand_over(data)

    def blocks(self, submission: Round) -> list[Block]:
        facts = [
            ["Jednostka obszarowa", _area(submission)],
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
            Table(["Zbiór", "Format, kompresja", "Rozmiar [bajty]", "Skrót SHA-256"], rows, (2,)),
            Paragraph(
                "Wykonawca przekazuje Zamawiającemu wymienione zbiory. Odbiorca danych potwierdza "
                "podpisem zgodność danych z ich skrótami (instrukcja G-2, § 107 ust. 3).",
                strong=True,
            ),
        ]

    def obstacle(self, submission: Round) -> Message | None:
        return super().obstacle(submission) or (
            None
            if submission.contractor.address
            else msg("§ 107 asks for the firm's address. The manager adds it under Members.")
        )


def _area(submission: Round) -> str:
    project, deliverable = submission.project, submission.deliverable
    parts = filter(None, [deliverable.unit, deliverable.obreb])
    return ", ".join(
        [f"województwo {project.voivodeship}", f"powiat {project.county}", *map(str, parts)]
    )


def _systems(summary: dict[str, Any]) -> list[str]:
    """Those that the files are in. A summary may hold only the one that was required of them."""
    if "systems_found" in summary:
        return summary["systems_found"]
    kept_to = summary.get("system") and "wrong-zone" not in summary["totals"]
    return [summary["system"]] if kept_to else []


def _format(name: str) -> str:
    return PurePath(name).suffix.lstrip(".").upper() or "–"

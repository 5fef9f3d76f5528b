"""What the protocols of control and acceptance print about the automatic checks.

Each part is empty for a round whose summary lacks its keys.
"""

from typing import Any

from django.db.models import Count
from django.utils import timezone

from core.templatetags.psip import said
from deliverables.basis import basis_of, scantness
from deliverables.contents import RoundContents
from deliverables.models import CheckFinding, Round
from deliverables.models.decisions import WarningDecision
from deliverables.standards import standards_of
from deliverables.tables import rule_label
from formats.messages import listing
from formats.report import Block, Paragraph, Table, day_text

#: How many acceptances are printed, and how many places of each.
MAX_ACCEPTANCES, MAX_PLACES = 100, 5


def stated(submission: Round) -> dict[str, Any]:
    """The facts behind these parts. The checks' report stands for all that they counted."""
    accepted = submission.findings.exclude(acceptance=None).order_by("acceptance")
    return {
        "verdict": submission.verdict,
        "schemas": ", ".join((submission.summary or {}).get("schemas") or []),
        "report": submission.report_id,
        "override": submission.override_reason,
        "accepted warnings": list(accepted.values_list("acceptance").annotate(Count("pk"))),
    }


def automatic(submission: Round) -> list[Block]:
    summary = submission.summary or {}
    blocks: list[Block] = [
        Paragraph(f"Kontrola automatyczna: {submission.get_verdict_display().lower() or 'w toku'}.")
    ]
    if scant := scantness(submission):
        blocks.append(Paragraph(said(scant), strong=True))
    if summary.get("schemas"):
        blocks.append(
            Paragraph(f"Sprawdzono zgodność ze schematami: {', '.join(summary['schemas'])}.")
        )
    if submission.changes_only is not None and (basis := basis_of(submission)):
        blocks.append(Paragraph(" ".join(map(said, [*standards_of(submission), *basis]))))
    blocks += [Paragraph(said(cause)) for cause in summary.get("refusal", [])]
    if submission.override_reason:
        blocks.append(
            Paragraph(
                "Wynik kontroli automatycznej został uchylony. "
                f"Osoba uchylająca: {submission.overridden_by}. Powód: {submission.override_reason}",
                strong=True,
            )
        )
    return blocks


def findings_by_rule(submission: Round) -> list[Block]:
    totals = (submission.summary or {}).get("totals", {})
    marked = submission.findings.exclude(acceptance=None).order_by()
    accepted = dict(marked.values_list("rule").annotate(Count("pk")))
    header = ["Reguła", "Liczba uwag", *(["W tym zaakceptowane"] if accepted else [])]
    rows = [
        [rule_label(rule), str(count), str(accepted.get(rule, 0))][: len(header)]
        for rule, count in sorted(totals.items())
        if count
    ]
    return [Table(header, rows, tuple(range(1, len(header))))] if rows else []


def accepted_warnings(submission: Round) -> list[Block]:
    """A row for each acceptance that covers warnings of this round."""
    covered: dict[int, list[CheckFinding]] = {}
    for finding in submission.findings.exclude(acceptance=None).order_by(
        "rule", "acceptance", "pk"
    ):
        covered.setdefault(finding.acceptance_id or 0, []).append(finding)
    if not covered:
        return []
    printed = list(covered)[:MAX_ACCEPTANCES]
    decisions = (
        WarningDecision.objects.select_related("decided_by").defer("faults").in_bulk(printed)
    )
    rows = [_acceptance_row(decisions[pk], covered[pk]) for pk in printed]
    accepted, summary = sum(map(len, covered.values())), submission.summary or {}
    blocks: list[Block] = [
        Paragraph(f"Zaakceptowane ostrzeżenia: {accepted} z {summary['warnings']}."),
        Table(["Reguła", "Liczba", "Plik i wiersz", "Powód", "Akceptacja"], rows, (1,)),
    ]
    if left := len(covered) - len(printed):
        blocks.append(
            Paragraph(f"Dalsze akceptacje ({left}) podaje tabela uwag przekazania w PSIP.")
        )
    return blocks


def _acceptance_row(decision: WarningDecision, findings: list[CheckFinding]) -> list[str]:
    places = dict.fromkeys(f"{each.file}:{each.line}" for each in findings if each.line)
    return [
        rule_label(decision.rule),
        str(len(findings)),
        listing(places, MAX_PLACES) or "–",
        decision.reason,
        f"{decision.decided_by}, {day_text(timezone.localdate(decision.decided_at))}",
    ]


def headline(submission: Round) -> list[Block]:
    contents = RoundContents(submission)
    if not (comparison := contents.comparison):
        return []
    notes = " ".join([contents.basis(), *comparison.remarks()])
    return [comparison.table(comparison.headline()), Paragraph(notes)]


def contents(submission: Round) -> list[Block]:
    found = RoundContents(submission)
    if found.comparison:
        return list(found.comparison.details())
    if not submission.report_id:
        return []
    return [Paragraph(" ".join([found.basis(), *map(said, basis_of(submission)[:1])]))]

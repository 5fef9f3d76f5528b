"""Accepting warnings with a reason, withdrawing that, and carrying it into later rounds.

Each round's findings point at the decision that accepted them. Only the round under review is
ever changed, so a decided round and its protocols stay as they were.
"""

from collections import defaultdict
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.models import User
from core.services import records
from deliverables.checks.result import WARNING
from deliverables.faults import fault_of
from deliverables.models import CheckFinding, Round
from deliverables.models.decisions import WarningDecision
from deliverables.models.trials import AnyFinding, Checked
from deliverables.services import review
from formats.messages import Refusal, msg

Kind = WarningDecision.Kind


@transaction.atomic
def accept(*, user: User, submission: Round, findings: QuerySet[CheckFinding], reason: str) -> int:
    """Accept these warnings of the round under review. Returns how many were not accepted yet."""
    _deliverable, submission = review.lock_for_review(user, submission)
    chosen = findings.filter(round=submission)
    if errors := chosen.exclude(severity=WARNING).count():
        raise Refusal(
            msg("An error cannot be accepted. Errors in the selection: %(count)s.", count=errors)
        )
    if not (waiting := list(chosen.filter(acceptance=None))):
        raise Refusal(msg("The selection has no warning that is still to be accepted."))
    return _decide(user, submission, waiting, Kind.ACCEPTED, reason)


@transaction.atomic
def withdraw(
    *, user: User, submission: Round, findings: QuerySet[CheckFinding], reason: str
) -> int:
    """Make these warnings count again, from the round under review on. Returns how many."""
    _deliverable, submission = review.lock_for_review(user, submission)
    if not (accepted := list(findings.filter(round=submission).exclude(acceptance=None))):
        raise Refusal(msg("The selection has no accepted warning."))
    return _decide(user, submission, accepted, Kind.WITHDRAWN, reason)


def _decide(
    user: User, submission: Round, findings: list[CheckFinding], kind: Kind, reason: str
) -> int:
    if not reason.strip():
        raise ValidationError({"reason": _("The reason goes on record, so it is required.")})
    by_rule = defaultdict(list)
    for finding in findings:
        by_rule[finding.rule].append(finding)
    for rule, own in by_rule.items():
        decision = WarningDecision(
            project=submission.project,
            contractor=submission.contractor,
            round=submission,
            kind=kind,
            rule=rule,
            count=len(own),
            faults=[fault_of(finding) for finding in own],
            reason=reason.strip(),
            decided_by=user,
        )
        records.save(decision)
        acceptance = decision if kind == Kind.ACCEPTED else None
        submission.findings.filter(pk__in=[each.pk for each in own]).update(acceptance=acceptance)
    accepted = submission.findings.exclude(acceptance=None).count()
    records.save(submission, {"summary": (submission.summary or {}) | {"accepted": accepted}})
    return len(findings)


def carry_over(submission: Checked, findings: Iterable[AnyFinding]) -> int:
    """Mark a round's or a trial's findings, not saved yet, that stand accepted. Returns how many."""
    standing, count = _standing(submission), 0
    rules = {decision.rule for decisions in standing.values() for decision in decisions}
    for finding in findings:
        may_be = finding.severity == WARNING and finding.rule in rules
        # One acceptance is of one warning: a second one just like it is not covered.
        if may_be and (decisions := standing.get(fault_of(finding))):
            finding.acceptance = decisions.pop()
            count += 1
    return count


def _standing(submission: Checked) -> dict[str, list[WarningDecision]]:
    """By fault, the acceptances in force, but for those of anyone who has since sent a round."""
    standing = defaultdict(list)
    for decision in WarningDecision.objects.filter(round__deliverable=submission.deliverable_id):
        for fault in decision.faults:
            if decision.kind == Kind.ACCEPTED:
                standing[fault].append(decision)
            else:
                del standing[fault][-1:]
    senders = set(submission.deliverable.rounds.values_list("submitted_by", flat=True))
    senders.add(submission.submitted_by_id)  # Whoever runs a trial would be sending the round.
    return {
        fault: [decision for decision in decisions if decision.decided_by_id not in senders]
        for fault, decisions in standing.items()
    }


def decisions_so_far(submission: Round) -> QuerySet[WarningDecision]:
    """The deliverable's decisions that were made in this round or before it, the latest first."""
    decisions = WarningDecision.objects.filter(
        round__deliverable=submission.deliverable_id, round__number__lte=submission.number
    )
    related = decisions.select_related("round", "decided_by")
    return related.defer("faults", "round__summary").order_by("-pk")

"""Withdrawing a comparison: the lists become what they would be had it never been run."""

from django.db import transaction
from django.utils import timezone

from core.models import User
from core.services import jobs, records
from formats.messages import Refusal, msg
from projects.access import require
from projects.roles import Right
from projects.services import revisions
from projects.services.bulk import Batch
from projects.services.notices import COUNTY, notify
from protocols.models import Comparison, Finding, Protocol
from protocols.replay import Replay
from protocols.services import comparisons

JOB = "comparison-withdrawal"


@transaction.atomic
def withdraw(*, user: User, comparison: Comparison, reason: str) -> Comparison:
    """Withdraw a comparison, on record. It stays in the list, with its files and the reason.

    One that waits for confirmation wrote nothing, and is dropped at once. Any other is undone by a
    job, which reads the firm's remaining comparisons again.
    """
    require(user, comparison.project, Right.REVIEW)
    records.locked(comparison.project)
    comparison = records.locked(comparison)
    values = {"withdrawn_by": user, "withdrawal_reason": comparisons.required_reason(reason)}
    if not comparison.withdrawable:
        raise Refusal(msg("This comparison has no result to withdraw."))
    if comparison.held:
        return _close(records.save(comparison, values))
    comparisons.refuse_while_busy(comparison.contractor_id)
    return records.save(comparison, values | {"withdrawal": jobs.enqueue(kind=JOB, user=user)})


def undo(attempt: jobs.Attempt) -> None:
    """The worker's part."""
    comparison = Comparison.objects.get(withdrawal=attempt.job)
    replay = Replay(comparison)
    for done, other in enumerate(replay.standing):
        step = msg("Reading comparison %(name)s again", name=str(other))
        attempt.report(90 * done / len(replay.standing), step)
        replay.add(other, comparisons.read_again(other))
    attempt.report(90, msg("Updating the lists"))
    with attempt.finishing():
        _restore(replay, revisions.begin(comparison.project))
        for other in replay.standing:
            if other.pk > comparison.pk:
                records.save(other, {"counts": replay.counts[other.pk]})
        _close(comparison)


def _restore(replay: Replay, revision: int) -> None:
    """A finding that no other comparison found is deleted or, if people worked on it, dismissed."""
    withdrawn = replay.withdrawn
    in_protocols = set(
        Protocol.objects.filter(project=withdrawn.project_id).values_list("finding", flat=True)
    )
    batch = Batch(Finding)
    # Read anew, since people may have written meanwhile.
    for row in replay.findings():
        if not replay.concerns(row):
            continue
        values = replay.values(row)
        if row.first_found_id and not values["first_found_id"]:
            texts = (row.decided_state, row.cause, row.description, row.remarks)
            if not (any(texts) or row.pk in in_protocols):
                row.delete()
                continue
            values |= {"state": Finding.State.DISMISSED.value, "withdrawn_with_id": withdrawn.pk}
        batch.change(row, values, {"revision": revision})
    batch.save()


def _close(comparison: Comparison) -> Comparison:
    notify(
        comparison.project_id,
        msg("Comparison %(name)s was withdrawn.", name=str(comparison)),
        comparison.get_absolute_url(),
        roles=COUNTY,
        firm_id=comparison.contractor_id,
    )
    return records.save(comparison, {"withdrawn_at": timezone.now()})

"""The county's review of a round: defects, overriding the verdict, returning and accepting."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import User
from core.services import records
from deliverables.models import Defect, Deliverable, Round
from deliverables.models.deliveries import UNSETTLED
from deliverables.pins import Corners
from deliverables.services import defects
from formats.messages import Refusal, msg
from projects.access import require, require_own
from projects.roles import Right, Role
from projects.services.notices import COUNTY, notify

State = Deliverable.State
DEFECT_FIELDS = ("place", "description", "basis", "due_on")


@transaction.atomic
def override(*, user: User, submission: Round, reason: str) -> Round:
    """Let a round without a positive automatic verdict go on to review."""
    deliverable, submission = lock_for_review(user, submission)
    if not submission.needs_override:
        raise Refusal(msg("This round's verdict needs no overriding."))
    if not reason.strip():
        raise ValidationError(
            {"reason": _("The reason is recorded in the protocols, so it is required.")}
        )
    records.save(deliverable, {"state": State.REVIEW})
    return records.save(submission, {"override_reason": reason.strip(), "overridden_by": user})


def raise_defect(
    *,
    user: User,
    submission: Round,
    values: dict[str, Any],
    pin: Corners = (),
    uploads: defects.Uploads = (),
) -> Defect:
    """Raise a defect in the round under review. `pin` is one `[north, east]`, or an area's corners."""
    require(user, submission.project, Right.REVIEW)
    place, stored = defects.pin_on(submission, pin), defects.store_uploads(uploads)
    with transaction.atomic():
        deliverable, submission = lock_for_review(user, submission)
        defect = Defect(
            project=deliverable.project,
            contractor=deliverable.contractor,
            deliverable=deliverable,
            round=submission,
            number=deliverable.defects.count() + 1,
            raised_by=user,
            raised_on=timezone.localdate(),
            pin=list(place.corners),
            pin_system=place.system,
        )
        defects.add_attachments(user, records.save(defect, values), stored, with_reply=False)
    return defect


def reply(*, user: User, defect: Defect, text: str, uploads: defects.Uploads = ()) -> Defect:
    """The contractor's answer, in place of any earlier one. Its files join those sent before."""
    require_own(user, defect.project, Right.DELIVER, defect.contractor_id)
    stored = defects.store_uploads(uploads)
    with transaction.atomic():
        defect = _answer(records.locked(defect), text)
        defects.add_attachments(user, defect, stored, with_reply=True)
    return defect


def _answer(defect: Defect, text: str) -> Defect:
    if defect.state not in UNSETTLED or not text.strip():
        raise Refusal(
            msg("Only a defect that is still open takes a reply, and it cannot be empty.")
        )
    notify(
        defect.project_id,
        msg("The contractor has replied to %(name)s.", name=str(defect)),
        defect.get_absolute_url(),
        roles=COUNTY,
    )
    return records.save(defect, {"reply": text.strip(), "state": Defect.State.ANSWERED})


@transaction.atomic
def settle(*, user: User, defect: Defect, state: str) -> Defect:
    """Mark a defect mended or withdrawn, or open it again."""
    require(user, defect.project, Right.REVIEW)
    deliverable, defect = records.locked(defect.deliverable), records.locked(defect)
    if deliverable.state == State.ACCEPTED:
        raise Refusal(msg("The deliverable is accepted, so its defects no longer change."))
    _refuse_own_work(user, deliverable)
    closed, last = state != Defect.State.OPEN, deliverable.rounds.first()
    closure = {
        # A round that was returned for this defect keeps it open in its protocol.
        "closed_in": last if closed and last and not last.outcome else None,
        "closed_on": timezone.localdate() if closed else None,
    }
    return records.save(defect, {"state": state, **closure})


@transaction.atomic
def decide(*, user: User, submission: Round, accept: bool) -> Round:
    """Accept the round, or return it for its defects to be mended."""
    deliverable, submission = lock_for_review(user, submission)
    unsettled, today = deliverable.defects.filter(state__in=UNSETTLED).count(), timezone.localdate()
    if accept and submission.needs_override:
        raise Refusal(
            msg(
                "The automatic verdict is not positive. To accept the round, first override it with a reason."
            )
        )
    if accept and unsettled:
        raise Refusal(
            msg(
                "Defects still open: %(count)s. Mark each as mended or withdrawn first.",
                count=unsettled,
            )
        )
    if not accept and not unsettled:
        raise Refusal(msg("Raise at least one defect, so that the contractor knows what to mend."))
    records.save(
        deliverable,
        {
            "state": State.ACCEPTED if accept else State.RETURNED,
            "accepted_on": today if accept else None,
        },
    )
    text = (
        msg("%(name)s is accepted.", name=str(submission))
        if accept
        else msg("%(name)s is returned with defects.", name=str(submission))
    )
    notify(
        submission.project_id,
        text,
        deliverable.get_absolute_url(),
        roles=[Role.MANAGER],
        firm_id=submission.contractor_id,
    )
    return records.save(
        submission, {"outcome": deliverable.state, "reviewed_by": user, "reviewed_on": today}
    )


def is_under_review(submission: Round) -> bool:
    return (
        bool(submission.verdict)
        and not submission.outcome
        and submission.deliverable.rounds.first() == submission
    )


def _refuse_own_work(user: User, deliverable: Deliverable) -> None:
    """They were the contractor's before."""
    if deliverable.rounds.filter(submitted_by=user).exists():
        raise Refusal(msg("You cannot accept work that you submitted yourself."))


def lock_for_review(user: User, submission: Round) -> tuple[Deliverable, Round]:
    """The deliverable and the round, locked, if this user may now review that round."""
    require(user, submission.project, Right.REVIEW)
    deliverable, submission = records.locked(submission.deliverable), records.locked(submission)
    _refuse_own_work(user, deliverable)
    if not is_under_review(submission):
        raise Refusal(
            msg(
                "This round is not under review: it is still being checked, is decided, or has a successor."
            )
        )
    return deliverable, submission

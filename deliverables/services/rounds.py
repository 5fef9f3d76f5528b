"""Submitting a round."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.models import Job, StoredFile, User
from core.services import files, jobs, records
from deliverables.basis import outdated
from deliverables.models import Deliverable, Round, RoundFile
from deliverables.models.deliveries import WITH_CONTRACTOR
from formats.archives import unpacked
from formats.messages import Refusal, listing, located, msg
from projects.access import Access, require_for, require_own
from projects.roles import Right
from projects.services.notices import COUNTY, notify

JOB = "round"
MAX_BYTES = 2**31
#: A reason for overriding goes with the verdict that it was given for. History keeps both.
_UNCHECKED: dict[str, Any] = {
    "verdict": "",
    "summary": None,
    "report": None,
    "override_reason": "",
    "overridden_by": None,
}


def submit(
    *, user: User, deliverable: Deliverable, uploads: "Sequence[File[Any]]", comment: str = ""
) -> Round:
    """The same files sent twice in a row, as by a second click, make one round."""
    require_own(user, deliverable.project, Right.DELIVER, deliverable.contractor_id)
    screen(uploads)
    stored = dict(files.store_upload(upload, MAX_BYTES) for upload in uploads)
    with transaction.atomic():
        deliverable = records.locked(deliverable)
        last = deliverable.rounds.first()
        if deliverable.state not in WITH_CONTRACTOR and last and _is_repeat(last, stored):
            return last
        if not takes_round(deliverable, last):
            raise Refusal(
                msg("A new round can be sent only after the last has been rejected or returned.")
            )
        stage = deliverable.stage
        values = {
            "number": last.number + 1 if last else 1,
            "comment": comment,
            "review_due_on": stage.after(timezone.localdate(), stage.review_days),
            **_new_check(user, deliverable),
        }
        owner = {"project": deliverable.project, "contractor": deliverable.contractor}
        submission = records.save(
            Round(deliverable=deliverable, submitted_by=user, **owner), values
        )
        RoundFile.objects.bulk_create(
            RoundFile(round=submission, name=name, file=file) for name, file in stored.items()
        )
        deliverable.defects.filter(closed_in=None).exclude(closed_on=None).update(
            closed_in=submission
        )
        records.save(deliverable, {"state": Deliverable.State.CHECKING})
        notify(
            deliverable.project_id,
            msg("Submitted: %(name)s.", name=str(submission)),
            submission.get_absolute_url(),
            roles=COUNTY,
        )
    return submission


def takes_round(deliverable: Deliverable, last: Round | None) -> bool:
    """Also after a check that the server could not finish, or such files would block it for good."""
    return deliverable.state in WITH_CONTRACTOR or bool(last and last.job.state == Job.State.FAILED)


@transaction.atomic
def check_again(*, user: User, submission: Round) -> Round:
    """For a check that the server could not finish, or for staff, one that is `outdated`."""
    right = Right.DELIVER if Access.of(user, submission.project).contractor else Right.REVIEW
    require_for(user, submission.project, right, submission.contractor_id)
    deliverable, submission = records.locked(submission.deliverable), records.locked(submission)
    if submission.job.state != Job.State.FAILED:
        if not awaits_new_check(submission):
            raise Refusal(
                msg(
                    "A round is checked again only if its check was not completed, or if it is "
                    "undecided and the issued data, the form of delivery, the boundary or a schema "
                    "that it lacked is new."
                )
            )
        if right != Right.REVIEW:
            raise Refusal(msg("Only the county can have a completed check repeated."))
    if deliverable.rounds.first() != submission:
        raise Refusal(msg("A later round has been sent, so this one is no longer checked."))
    submission.findings.all().delete()
    records.save(deliverable, {"state": Deliverable.State.CHECKING})
    return records.save(submission, _UNCHECKED | _new_check(user, deliverable))


def awaits_new_check(submission: Round) -> bool:
    """Whether it has a verdict and no decision, and what it was checked against has changed."""
    return bool(submission.verdict and not submission.outcome and outdated(submission))


def _new_check(user: User, deliverable: Deliverable) -> dict[str, Any]:
    """What a check uses is fixed when it is queued, so a change while it runs cannot mix with it."""
    return {
        "job": jobs.enqueue(kind=JOB, user=user),
        "changes_only": deliverable.changes_only,
        "issued": deliverable.issued_files.first(),
    }


def _is_repeat(last: Round, stored: dict[str, StoredFile]) -> bool:
    sent = {item.name: item.file for item in last.files.select_related("file")}
    return not last.outcome and sent == stored


def screen(uploads: "Sequence[File[Any]]") -> None:
    """What can be refused at once makes no round."""
    names = Counter(files.clean_name(upload.name or "") for upload in uploads)
    if not names:
        raise Refusal(msg("Choose at least one file."))
    if twice := [name for name, count in names.items() if count > 1]:
        raise Refusal(msg("Several files have the same name: %(names)s.", names=listing(twice)))
    anything = False
    for name, upload in zip(names, uploads, strict=True):
        with unpacked(upload.open(), name) as contents:
            if [member.name for member in contents.litter] == [name]:
                continue  # Chosen by mistake with the rest of a folder.
            if not (upload.size and contents.files):
                raise Refusal(located(msg("the file is empty."), name))
            anything = True
    if not anything:
        raise Refusal(msg("Choose at least one file."))

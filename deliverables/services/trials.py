"""Starting a trial check, sending its files as a round, and removing it."""

from collections.abc import Sequence
from contextlib import ExitStack
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.models import Job, StoredFile, User
from core.services import files, jobs, records, temporary
from deliverables.mapping.scenes import TRIAL_KEY, trial_source
from deliverables.models import Deliverable, Round
from deliverables.models.trials import Trial, TrialFile
from deliverables.services import rounds
from formats.messages import Refusal, msg
from maps.models import StoredMap
from maps.services.removing import remove_maps
from projects.access import require_own
from projects.roles import Right

JOB = "trial"
#: How many trials one firm may keep, and how many of them may be waiting or running.
MOST_KEPT, MOST_RUNNING = 20, 2


def takes_trial(deliverable: Deliverable) -> bool:
    return deliverable.is_gml and deliverable.state != Deliverable.State.ACCEPTED


def start(*, user: User, deliverable: Deliverable, uploads: "Sequence[File[Any]]") -> Trial:
    """The same files sent again while they are being checked, as by a second click, make one."""
    require_own(user, deliverable.project, Right.DELIVER, deliverable.contractor_id)
    if not takes_trial(deliverable):
        raise Refusal(msg("A trial check is for a database in GML that is not accepted yet."))
    rounds.screen(uploads)
    _require_room(deliverable)  # Before the files take up the disk.
    stored = dict(files.store_upload(each, rounds.MAX_BYTES, temporary=True) for each in uploads)
    with transaction.atomic():
        firm, deliverable = records.locked(deliverable.contractor), records.locked(deliverable)
        if running := _running_with(deliverable, stored):
            return running
        _require_room(deliverable)
        trial = Trial.objects.create(
            project=deliverable.project,
            contractor=firm,
            deliverable=deliverable,
            submitted_by=user,
            expires_at=timezone.now() + timedelta(days=settings.TRIAL_DAYS),
            job=jobs.enqueue(kind=JOB, user=user),
        )
        TrialFile.objects.bulk_create(
            TrialFile(trial=trial, name=name, file=file) for name, file in stored.items()
        )
    return trial


def _running_with(deliverable: Deliverable, stored: dict[str, StoredFile]) -> Trial | None:
    for trial in Trial.objects.kept().filter(deliverable=deliverable, job__state__in=Job.PENDING):
        if {item.name: item.file for item in trial.files.select_related("file")} == stored:
            return trial
    return None


def _require_room(deliverable: Deliverable) -> None:
    kept = Trial.objects.kept().filter(contractor=deliverable.contractor_id)
    if kept.filter(job__state__in=Job.PENDING).count() >= MOST_RUNNING:
        raise Refusal(
            msg(
                "Your firm's trial checks under way: %(count)s. Wait until one of them ends.",
                count=MOST_RUNNING,
            )
        )
    if kept.count() >= MOST_KEPT:
        raise Refusal(
            msg(
                "Your firm keeps as many trial checks as it may (%(count)s). Delete one first. "
                "The oldest is on the page of “%(name)s”.",
                count=MOST_KEPT,
                name=kept.earliest("pk").deliverable.name,
            )
        )


def send_as_round(*, user: User, trial: Trial, comment: str = "") -> Round:
    """Exactly as if its files were uploaded again: the round gets a check of its own."""
    require_own(user, trial.project, Right.DELIVER, trial.contractor_id)
    with ExitStack() as opened:
        uploads = [
            File(opened.enter_context(files.open_stored(item.file)), item.name)
            for item in trial.files.select_related("file")
        ]
        return rounds.submit(
            user=user, deliverable=trial.deliverable, uploads=uploads, comment=comment
        )


def remove(*, user: User, trial: Trial) -> None:
    """Also one that is still being checked: its job stops."""
    require_own(user, trial.project, Right.DELIVER, trial.contractor_id)
    _delete(trial.pk)
    _clear_leftovers()


def clear_expired() -> None:
    """The periodic task. It is safe to run twice at once."""
    expired = Trial.objects.filter(expires_at__lte=timezone.now())
    for pk in list(expired.values_list("pk", flat=True)):
        _delete(pk)
    _clear_leftovers()
    temporary.clear_unused()


@transaction.atomic
def _delete(pk: int) -> None:
    """Under its lock, so that its job cannot be adding findings."""
    if trial := Trial.objects.select_for_update().filter(pk=pk).first():
        trial.delete()


def _clear_leftovers() -> None:
    """The jobs and maps of trials that are gone, also of those that went with their deliverable."""
    Job.objects.filter(kind=JOB).exclude(pk__in=Trial.objects.values("job")).delete()
    # The maps are listed before the trials, so that of a trial which begins meanwhile is safe.
    maps = list(StoredMap.objects.filter(key__startswith=TRIAL_KEY).only("key", "job"))
    trials = Trial.objects.select_related("deliverable").defer("summary")
    in_use = {trial_source(trial).key for trial in trials}
    remove_maps(stored for stored in maps if stored.key not in in_use)

"""Starting a comparison, confirming one of another place, and the worker's part."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from core.models import Job, User
from core.services import files, jobs, records
from formats.messages import Refusal, msg
from projects.access import require, require_for
from projects.models import Contractor, Project
from projects.roles import Right
from projects.services import revisions
from projects.services.notices import COUNTY, notify
from protocols.comparison.result import Comparison as Outcome
from protocols.comparison.result import Tolerances
from protocols.comparison.run import Source, compare_files
from protocols.models import Comparison, ComparisonFile
from protocols.services.merging import merge
from protocols.whereabouts import whereabouts

JOB = "comparison"
MAX_BYTES = 2_000_000_000


def start(
    *,
    user: User,
    project: Project,
    contractor: Contractor,
    uploads: "Mapping[str, Sequence[File[Any]]]",
) -> Comparison:
    """`uploads` are by side: "description", "map", or "" for whatever a file holds."""
    require_for(user, project, Right.COMPARE, contractor.pk)
    stored = [
        (side, *files.store_upload(upload, MAX_BYTES))
        for side in uploads
        for upload in uploads[side]
    ]
    if not stored:
        raise Refusal(msg("Choose at least one file."))
    with transaction.atomic():
        project = records.locked(project)
        refuse_while_busy(contractor.pk)
        comparison = Comparison(project=project, contractor=contractor, created_by=user)
        records.save(
            comparison,
            {
                "sliver": project.sliver,
                "point_error": project.point_error,
                "job": jobs.enqueue(kind=JOB, user=user),
            },
        )
        for side, name, file in stored:
            ComparisonFile.objects.create(comparison=comparison, side=side, name=name, file=file)
    return comparison


def refuse_while_busy(contractor_id: int) -> None:
    """A firm's lists are changed by one job at a time. Call this under the project's lock."""
    busy = Q(job__state__in=Job.PENDING) | Q(withdrawal__state__in=Job.PENDING)
    if Comparison.objects.filter(busy, contractor=contractor_id).exists():
        raise Refusal(
            msg("A comparison is still running. Each builds on the one before, so wait for it.")
        )


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise ValidationError({"reason": _("This field is required.")})
    return reason.strip()


@transaction.atomic
def confirm(*, user: User, comparison: Comparison, reason: str) -> Comparison:
    """Take, on record, a register that seems to be from another place, and compare it anew."""
    require(user, comparison.project, Right.REVIEW)
    records.locked(comparison.project)
    comparison = records.locked(comparison)
    if not comparison.held:
        raise Refusal(msg("This comparison is not waiting for confirmation."))
    refuse_while_busy(comparison.contractor_id)
    later = Comparison.objects.filter(contractor=comparison.contractor_id, pk__gt=comparison.pk)
    if later.filter(counts__isnull=False).exists():
        raise Refusal(
            msg("A later comparison has updated the lists. Drop this one and send its files again.")
        )
    values = {
        "confirmed_by": user,
        "confirmation_reason": required_reason(reason),
        "job": jobs.enqueue(kind=JOB, user=user),
    }
    return records.save(comparison, values)


def compare(attempt: jobs.Attempt) -> None:
    """The worker's part. A register from another place is held, and no finding is written."""
    comparison = Comparison.objects.get(job=attempt.job)
    attempt.report(3, msg("Reading and comparing"))
    result = _read(comparison, lambda done: attempt.report(5 + 80 * done))
    place = whereabouts(comparison.project, result)
    values: dict[str, Any] = {"notes": [note.to_json() for note in (*place.notes, *result.notes)]}
    attempt.report(88, msg("Updating the lists"))
    with attempt.finishing():
        if place.doubts and not comparison.confirmed_by_id:
            values["doubts"] = [doubt.to_json() for doubt in place.doubts]
            text = msg(
                "Comparison %(name)s awaits confirmation: the register seems to be from elsewhere.",
                name=str(comparison),
            )
            notify(comparison.project_id, text, comparison.get_absolute_url(), roles=COUNTY)
        else:
            values["counts"] = merge(comparison, result, revisions.begin(comparison.project))
        records.save(comparison, values)


def read_again(comparison: Comparison) -> Outcome:
    """What a finished comparison's files show. If today's readers refuse them, they show nothing."""
    try:
        return _read(comparison)
    except files.DamagedFile:
        raise
    except Refusal:
        return Outcome()


def _read(comparison: Comparison, progress: Callable[[float], None] = lambda _: None) -> Outcome:
    sources = [
        Source(item.name, partial(files.open_stored, item.file), item.side)
        for item in comparison.files.all()
    ]
    units = list(comparison.project.units.values_list("teryt", flat=True))
    return compare_files(
        sources,
        Tolerances(comparison.sliver, comparison.point_error),
        unit=units[0] if len(units) == 1 else "",
        progress=progress,
    )


@transaction.atomic
def set_tolerances(
    *, user: User, project: Project, values: dict[str, Any], seen: int | None = None
) -> Project:
    """They apply from the next comparison. `seen` is the revision at which the user read them."""
    require(user, project, Right.EDIT_SCOPE)
    project = records.locked(project)
    revisions.stamp(project, revisions.TOLERANCES, seen)
    return records.save(project, values)

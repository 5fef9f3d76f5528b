"""Starting a comparison, and the worker's part of it."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from django.core.files import File
from django.db import transaction

from core.models import Job, User
from core.services import files, jobs, records
from formats.messages import Refusal, msg
from projects.access import require, require_for
from projects.models import Contractor, Project
from projects.roles import Right
from projects.services import revisions
from protocols.comparison.result import Tolerances
from protocols.comparison.run import Source, compare_files
from protocols.models import Comparison, ComparisonFile
from protocols.services.merging import merge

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
        if Comparison.objects.filter(contractor=contractor, job__state__in=Job.PENDING).exists():
            raise Refusal(
                msg("A comparison is still running. Each builds on the one before, so wait for it.")
            )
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


def compare(attempt: jobs.Attempt) -> None:
    comparison = Comparison.objects.get(job=attempt.job)
    sources = [
        Source(item.name, partial(files.open_stored, item.file), item.side)
        for item in comparison.files.all()
    ]
    units = list(comparison.project.units.values_list("teryt", flat=True))
    attempt.report(3, msg("Reading and comparing"))
    result = compare_files(
        sources,
        Tolerances(comparison.sliver, comparison.point_error),
        unit=units[0] if len(units) == 1 else "",
        progress=lambda done: attempt.report(5 + 80 * done),
    )
    attempt.report(88, msg("Updating the lists"))
    with attempt.finishing():
        counts = merge(comparison, result, revisions.begin(comparison.project))
        records.save(
            comparison, {"counts": counts, "notes": [note.to_json() for note in result.notes]}
        )


@transaction.atomic
def set_tolerances(*, user: User, project: Project, values: dict[str, Any]) -> Project:
    require(user, project, Right.EDIT_SCOPE)
    return records.save(records.locked(project), values)

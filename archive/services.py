"""Making a project's export, and handing it out."""

from auditlog.signals import accessed
from django.db import transaction

from archive.export.package import write_package
from archive.models import Export
from core.models import Job, StoredFile, User
from core.services import files, jobs
from core.services.records import locked
from projects.access import require
from projects.models import Project
from projects.roles import Right

JOB = "export"


@transaction.atomic
def start(*, user: User, project: Project) -> Export:
    """While one is being made, asking again gives that one."""
    require(user, project, Right.READ_PERSONAL_DATA)
    locked(project)
    return Export.objects.filter(
        project=project, job__state__in=Job.PENDING
    ).first() or Export.objects.create(project=project, job=jobs.enqueue(kind=JOB, user=user))


def make(attempt: jobs.Attempt) -> None:
    export, path = Export.objects.get(job=attempt.job), attempt.scratch / "export.zip"
    write_package(export.project_id, path, attempt.report)
    stored = files.store(path)
    with attempt.finishing():
        Export.objects.filter(pk=export.pk).update(file=stored)


def fetch(*, user: User, export: Export) -> StoredFile | None:
    """Its file, if it is ready. It holds personal data, so each fetch is recorded."""
    require(user, export.project, Right.READ_PERSONAL_DATA)
    if export.file:
        accessed.send(Export, instance=export)
    return export.file

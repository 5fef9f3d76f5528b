"""The data that the county issued for a deliverable: adding it, and opening it."""

from contextlib import ExitStack
from typing import Any

from auditlog.signals import accessed
from django.core.files import File
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from core.models import StoredFile, User
from core.services import files, records
from deliverables.checks.inputs import require_gml
from deliverables.models import Deliverable
from deliverables.models.issued import IssuedFile
from deliverables.services.rounds import MAX_BYTES
from deliverables.services.sources import source_of
from formats.gml.reader import read_features
from formats.messages import msg
from projects.access import Access, require
from projects.roles import Right
from projects.services.notices import notify


def set_issued_data(*, user: User, deliverable: Deliverable, upload: "File[Any]") -> Deliverable:
    """Add or replace it, at any time. Rounds already sent stay with the file that they had."""
    require(user, deliverable.project, Right.REVIEW)
    name, file = files.store_upload(upload, MAX_BYTES)
    _screen(name, file)
    with transaction.atomic():
        deliverable = records.locked(deliverable)
        if (deliverable.issued_name, deliverable.issued_file) == (name, file):
            return deliverable  # As after a second click.
        values = {"name": name, "file": file, "added_by": user, "created_at": timezone.now()}
        records.save(IssuedFile(deliverable=deliverable), values)
        notify(
            deliverable.project_id,
            msg("The county has uploaded issued data for %(name)s.", name=str(deliverable)),
            deliverable.get_absolute_url(),
            firm_id=deliverable.contractor_id,
        )
        return records.save(deliverable, {"issued_name": name, "issued_file": file})


def _screen(name: str, file: StoredFile) -> None:
    with ExitStack() as stack:
        found, _ = require_gml([source_of(name, file)], stack)
        for member in found:  # Only its start: all of it may take minutes, which the worker has.
            with member.open() as content:
                next(read_features(content, member.name), None)


def opened(access: Access, deliverable: Deliverable, pk: int) -> IssuedFile:
    """It may name the land's owners, so it opens only to those who may open scans, on record."""
    found = get_object_or_404(deliverable.issued_files.select_related("file"), pk=pk)
    access.require(Right.READ_SCANS)
    accessed.send(IssuedFile, instance=found)
    return found

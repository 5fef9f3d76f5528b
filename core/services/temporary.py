"""Erasing temporary files, the only stored files that are ever erased.

Equal bytes are one file, so a temporary file may become a legal record at any moment. Three things
keep that safe:

- Only bytes that were never stored for good carry a `TemporaryFile` mark. `files.store` removes or
  renews the mark before it looks for the bytes, and each step here holds the mark's lock. So either
  the step finds no old mark, or `store` waits for it and then writes the file again.
- The row goes only if no record refers to it, and the bytes were not stored lately: whoever stored
  them may be about to save such a record.
- The bytes go a day after the row, so a backup or a job that has read the row still finds them.
"""

from datetime import timedelta

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Exists, ForeignObjectRel, OuterRef, QuerySet
from django.utils import timezone

from core.models import StoredFile, TemporaryFile

#: The pause before each of the two steps.
GRACE = timedelta(hours=24)


def clear_unused() -> None:
    """Take each unused temporary file one step further. Safe to run twice at once."""
    for digest in list(_due().values_list("pk", flat=True)):
        with transaction.atomic():
            mark = TemporaryFile.objects.select_for_update().filter(pk=digest).first()
            if mark and _due().filter(pk=digest).exists():
                _step(mark)


def _due() -> QuerySet[TemporaryFile]:
    marks = TemporaryFile.objects.filter(touched_at__lt=timezone.now() - GRACE)
    for relation in StoredFile._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel):
            users = relation.field.model._base_manager
            marks = marks.exclude(Exists(users.filter(**{relation.field.name: OuterRef("pk")})))
    return marks


def _step(mark: TemporaryFile) -> None:
    if StoredFile.objects.filter(pk=mark.pk).delete()[0]:
        mark.touched_at = timezone.now()
        mark.save()
        return
    path = StoredFile(sha256=mark.pk).path
    default_storage.delete(path)
    (settings.SCRATCH_DIR / path).unlink(missing_ok=True)  # See `files.local_path`.
    mark.delete()

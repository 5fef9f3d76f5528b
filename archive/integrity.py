"""Finding stored files that are missing or altered, and the records that use them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.core.files.storage import default_storage

from archive.backup.manifest import FILES_TABLE
from archive.backup.schema import Schema
from core.models import StoredFile
from core.services.files import is_intact
from formats.messages import Message, excerpt, msg

_BATCH = 1000


class Damage(NamedTuple):
    path: str
    fault: Message
    records: list[str]


def stored_digests(schema: Schema) -> Iterator[str]:
    """A batch at a time, so that no query stays open for the hours that reading may take."""
    digests = schema.models[FILES_TABLE]._base_manager.order_by("pk").values_list("pk", flat=True)
    last = ""
    while batch := list(digests.filter(pk__gt=last)[:_BATCH]):
        yield from batch
        last = batch[-1]


def examine(schema: Schema, digest: str) -> Damage | None:
    stored = StoredFile(sha256=digest)
    try:
        if is_intact(stored):
            return None
        exists = default_storage.exists(stored.path)
        fault = msg("the file is altered.") if exists else msg("the file is missing.")
    except OSError as error:
        fault = msg("cannot be read or written (%(reason)s).", reason=error.strerror)
    return Damage(stored.path, fault, list(_records_using(schema, digest)))


def _records_using(schema: Schema, digest: str) -> Iterator[str]:
    for model in schema.models.values():
        for field in model._meta.local_concrete_fields:
            if field.related_model is schema.models[FILES_TABLE]:
                for record in model._base_manager.filter(**{field.attname: digest}).iterator():
                    yield f"{model._meta.label} {record.pk} ({field.name}) {_name(record)}".strip()


def _name(record: Any) -> str:
    names = (getattr(record, field, "") for field in ("number", "title", "name"))
    return excerpt(" ".join(str(name) for name in names if name), 200)

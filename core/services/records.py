"""The steps that every write shares."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db import models

from formats.messages import Refusal, msg

M = TypeVar("M", bound=models.Model)


def locked(record: M) -> M:
    """A fresh copy under a row lock, which holds until the transaction ends."""
    found = (
        record.__class__._default_manager.select_for_update(no_key=True)
        .filter(pk=record.pk)
        .order_by("pk")  # The model's own order may join tables, which would be locked too.
        .first()
    )
    if found is None:
        raise Refusal(msg("Someone has just deleted this."))
    return found


def save(record: M, values: Mapping[str, Any] | None = None) -> M:
    """Set the values, validate the whole record and save it."""
    for name, value in (values or {}).items():
        setattr(record, name, value)
    record.full_clean()
    record.save()
    return record


def delete(record: models.Model) -> None:
    try:
        record.delete()
    except (models.ProtectedError, models.RestrictedError):
        raise Refusal(
            msg("“%(name)s” is in use, so it cannot be deleted.", name=str(record))
        ) from None

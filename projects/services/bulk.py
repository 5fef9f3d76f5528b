"""Saving thousands of records in a few queries, with the history that single saves would leave."""

import copy
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from auditlog.models import LogEntry
from auditlog.registry import auditlog
from django.contrib.contenttypes.models import ContentType
from django.db import models
from django.utils import timezone

from core.actors import current_actor
from formats.memory import collect_newest
from projects.history import activity_for
from projects.models import Activity

M = TypeVar("M", bound=models.Model)

BATCH = 10_000
_UNSET = (["None", ""], ["None", "False"])


class Batch(Generic[M]):
    """Collects changes, then saves those that change anything. The caller has validated them."""

    def __init__(self, model: type[M]) -> None:
        self.model = model
        self.created: list[M] = []
        self.changed: list[M] = []
        self._before: dict[int, M] = {}
        self._fields: set[str] = set()

    def add(self, record: M) -> M:
        self.created.append(record)
        return record

    def change(
        self, record: M, values: dict[str, Any], stamp: dict[str, Any] | None = None
    ) -> bool:
        """Set the values. If any differs, also set those of `stamp`, and return True."""
        if all(getattr(record, name) == value for name, value in values.items()):
            return False
        if record.pk not in self._before:
            self._before[record.pk] = copy.copy(record)
            self.changed.append(record)
        for name, value in (values | (stamp or {})).items():
            setattr(record, name, value)
            self._fields.add(name)
        return True

    def save(self) -> None:
        manager = self.model._default_manager
        manager.bulk_create(self.created, BATCH)
        if self.changed:  # An upsert: far quicker than `bulk_update`'s CASE for each cell.
            fields = sorted(self._fields)
            manager.bulk_create(
                self.changed,
                BATCH,
                update_conflicts=True,
                update_fields=fields,
                unique_fields=["pk"],
            )
        records = [*self.created, *self.changed]
        for start in range(0, len(records), BATCH):  # History takes more memory than its records.
            self._record(records[start : start + BATCH])
            if len(records) >= BATCH:
                collect_newest()

    def _record(self, records: Sequence[M]) -> None:
        fields: list[Any] = list(
            map(self.model._meta.get_field, auditlog.get_model_fields(self.model)["include_fields"])
        )
        common = {
            "content_type_id": ContentType.objects.get_for_model(self.model).pk,
            "actor_id": actor.pk if (actor := current_actor()) else None,
            "timestamp": timezone.now(),
        }
        logged = []
        for record in records:
            before = self._before.get(record.pk)
            pairs = {field.name: [_text(before, field), _text(record, field)] for field in fields}
            if changes := {
                name: pair
                for name, pair in pairs.items()
                if pair[0] != pair[1] and pair not in _UNSET
            }:
                action = LogEntry.Action.UPDATE if before else LogEntry.Action.CREATE
                entry = LogEntry(
                    object_pk=str(record.pk),
                    object_id=record.pk,
                    object_repr=str(record),
                    action=action,
                    changes=changes,
                    **common,
                )
                logged.append((record, entry))
        LogEntry.objects.bulk_create([entry for _, entry in logged], BATCH)
        Activity.objects.bulk_create(filter(None, (activity_for(*pair) for pair in logged)), BATCH)


def _text(record: models.Model | None, field: Any) -> str:
    return str(getattr(record, field.name) if record else None)

"""Keeps each project's `Tally` rows equal to its records.

A tallied model is written only under `revisions.begin`, so tallies made at the present revision are
right. Each such write counts its project again once it commits. A reader checks the revision, and
itself counts a project whose writer was killed before that, or that has never been counted.
"""

from collections.abc import Collection, Iterator
from typing import Any

from django.db import models, transaction
from django.db.models import Count

from projects.models import Counter, Tally
from projects.models.counters import REVISION, TALLIED

_TALLIED: dict[type[models.Model], tuple[str, ...]] = {}


def keep(model: type[models.Model], *fields: str) -> None:
    """Tally this model's records by those of `contractor_id` and `state` that it has."""
    _TALLIED[model] = fields


def catch_up(project_ids: Collection[int]) -> None:
    """One query, unless a project's tallies are behind."""
    counters = Counter.objects.filter(project__in=project_ids, name__in=(REVISION, TALLIED))
    values = {
        (pk, name): value for pk, name, value in counters.values_list("project", "name", "value")
    }
    for pk in project_ids:
        if values.get((pk, TALLIED)) != values.get((pk, REVISION), 0):
            recount(pk)


@transaction.atomic
def recount(project_id: int) -> None:
    tallied = Counter.locked(project_id, TALLIED)
    # Read before counting: a write that commits meanwhile then leaves the tallies marked as behind.
    tallied.value = Counter.read(project_id, REVISION)
    Tally.objects.filter(project=project_id).delete()
    Tally.objects.bulk_create(_counted(project_id))
    tallied.save(update_fields=["value"])


def _counted(project_id: int) -> Iterator[Tally]:
    for model, fields in _TALLIED.items():
        records: Any = model._default_manager.filter(project=project_id).order_by()
        for group in records.values("project_id", *fields).annotate(number=Count("*")):
            yield Tally(kind=model._meta.label_lower, **group)

"""Keeps two people from overwriting each other unknowingly.

Each write takes the project's next revision and stamps it on the records that it changes. A form
carries the revision at which it was drawn, and may not touch a record stamped later. One number
thus guards a single record, a selection and a spreadsheet filled offline alike.

Records of the work hold their stamp in a `revision` column. The set-up and the scope keep theirs
among the project's counters, since the project's one row is edited by several forms.
"""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import BigIntegerField, CharField, Model, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Coalesce, Concat

from formats.messages import Refusal, listing, msg
from projects.models import Counter, Project
from projects.models.counters import REVISION
from projects.services import tallies

#: The parts of a project's own row that are stamped separately.
PARTICULARS, BOUNDARY, ASSUMPTIONS = "particulars", "boundary", "assumptions"
#: The settings of the register's comparison and of the GML checks.
TOLERANCES, SEVERITIES = "tolerances", "severities"


def current(project: Project) -> int:
    """Read this before the records that a page shows."""
    return Counter.read(project.pk, REVISION)


def begin(project: Project) -> int:
    """Call this first in a transaction: it also puts the project's writers in a queue."""
    transaction.on_commit(lambda: tallies.catch_up([project.pk]), robust=True)
    return Counter.step(project.pk, REVISION)


def refuse_newer(records: Iterable[Any], seen: int) -> None:
    if changed := dict.fromkeys(str(record) for record in records if record.revision > seen):
        raise _changed_meanwhile(changed)


def stamp(project: Project, subject: Model | str, seen: int | None) -> None:
    """Note a change to the set-up or the scope, or refuse it if there was another after `seen`.

    The subject is a saved record, or one of the names above, such as `BOUNDARY`. Call this in the
    transaction that changes it, under the project's lock. With `seen` None the last save wins.
    """
    revision = begin(project)
    last = Counter.locked(project.pk, _stamp_name(subject))
    if seen is not None and last.value > seen:
        raise _changed_meanwhile([project if isinstance(subject, str) else subject])
    last.value = revision
    last.save(update_fields=["value"])


def with_stamps(rows: QuerySet[Any], *subjects: str) -> QuerySet[Any]:
    """Records of the set-up or the scope, each with the `revision` of its last change.

    For projects, name the subjects that count. One query reads a record and its stamp, so the two
    always belong together.
    """
    if subjects:
        stamps = Counter.objects.filter(project=OuterRef("pk"), name__in=map(_stamp_name, subjects))
    else:
        prefix = Value(_stamp_name(f"{rows.model._meta.model_name} "))
        name = Concat(prefix, Cast(OuterRef("pk"), CharField()))
        stamps = Counter.objects.filter(project=OuterRef("project"), name=name)
    latest = Subquery(stamps.order_by("-value").values("value")[:1])
    return rows.annotate(revision=Coalesce(latest, 0, output_field=BigIntegerField()))


def _stamp_name(subject: Model | str) -> str:
    name = subject if isinstance(subject, str) else f"{subject._meta.model_name} {subject.pk}"
    return f"stamp {name}"


def _changed_meanwhile(names: Iterable[object]) -> Refusal:
    return Refusal(
        msg(
            "Nothing was saved, because someone has changed this since you opened it: %(names)s. "
            "Open it again to see their change.",
            names=listing(names),
        )
    )

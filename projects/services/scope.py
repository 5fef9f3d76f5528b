"""Changing the scope."""

from typing import Any, TypeVar

from django.db import transaction

from core.models import User
from core.services import records
from projects.access import require
from projects.models import OperatPeriod, Project, ScopeRow
from projects.roles import Right
from projects.services import revisions

Entry = TypeVar("Entry", ScopeRow, OperatPeriod)


@transaction.atomic
def save_entry(
    *, user: User, project: Project, entry: Entry, values: dict[str, Any], seen: int | None = None
) -> Entry:
    """`seen`, here and below, is the revision at which the user read what they are changing."""
    require(user, project, Right.EDIT_SCOPE)
    records.locked(project)
    if entry.pk:
        entry = records.locked(entry)
        revisions.stamp(project, entry, seen)
    return records.save(entry, {**values, "project": project})


@transaction.atomic
def delete_entry(*, user: User, entry: ScopeRow | OperatPeriod, seen: int | None = None) -> None:
    require(user, entry.project, Right.EDIT_SCOPE)
    revisions.stamp(records.locked(entry.project), entry, seen)
    entry.delete()


@transaction.atomic
def set_assumptions(
    *, user: User, project: Project, values: dict[str, Any], seen: int | None = None
) -> Project:
    require(user, project, Right.EDIT_SCOPE)
    project = records.locked(project)
    revisions.stamp(project, revisions.ASSUMPTIONS, seen)
    return records.save(project, values)

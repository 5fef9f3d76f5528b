"""Changing the scope."""

from typing import Any, TypeVar

from django.db import transaction

from core.models import User
from core.services import records
from projects.access import require
from projects.models import OperatPeriod, Project, ScopeRow
from projects.roles import Right

Entry = TypeVar("Entry", ScopeRow, OperatPeriod)


@transaction.atomic
def save_entry(*, user: User, project: Project, entry: Entry, values: dict[str, Any]) -> Entry:
    require(user, project, Right.EDIT_SCOPE)
    records.locked(project)
    return records.save(
        records.locked(entry) if entry.pk else entry, {**values, "project": project}
    )


@transaction.atomic
def delete_entry(*, user: User, entry: ScopeRow | OperatPeriod) -> None:
    require(user, entry.project, Right.EDIT_SCOPE)
    entry.delete()


@transaction.atomic
def set_assumptions(*, user: User, project: Project, values: dict[str, Any]) -> Project:
    require(user, project, Right.EDIT_SCOPE)
    return records.save(records.locked(project), values)

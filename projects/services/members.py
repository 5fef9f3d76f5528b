"""A project's members."""

from typing import Any

from django.db import transaction

from core.models import User
from core.services import accounts, records
from formats.messages import Refusal, msg
from projects.access import require
from projects.models import Contractor, Membership, Notice, Project
from projects.roles import Right, Role


@transaction.atomic
def add_member(
    *, user: User, project: Project, account: User, role: str, contractor: Contractor | None = None
) -> Membership:
    require(user, project, Right.SET_UP)
    records.locked(project)
    return records.save(Membership(project=project, user=account, role=role, contractor=contractor))


@transaction.atomic
def invite_member(
    *,
    user: User,
    project: Project,
    person: dict[str, Any],
    role: str,
    contractor: Contractor | None = None,
) -> tuple[Membership, str]:
    """Make an ordinary account and a member of it. Returns the path of its password link too."""
    require(user, project, Right.SET_UP)
    allowed = ("username", *accounts.PROFILE_FIELDS)
    account = accounts.new_account({name: person[name] for name in allowed if name in person})
    membership = add_member(
        user=user, project=project, account=account, role=role, contractor=contractor
    )
    return membership, accounts.password_path(account)


@transaction.atomic
def change_member(*, user: User, membership: Membership, values: dict[str, Any]) -> Membership:
    require(user, membership.project, Right.SET_UP)
    records.locked(membership.project)
    membership = records.locked(membership)
    former_firm = membership.contractor_id
    if records.save(membership, values).contractor_id != former_firm:
        _drop_notices(membership)
    _keep_a_manager(membership.project)
    return membership


@transaction.atomic
def remove_member(*, user: User, membership: Membership) -> None:
    require(user, membership.project, Right.SET_UP)
    project = records.locked(membership.project)
    _drop_notices(membership)
    membership.delete()
    _keep_a_manager(project)


def _drop_notices(membership: Membership) -> None:
    """They tell of work that the person may no longer see, and some are still to be mailed."""
    Notice.objects.filter(project=membership.project_id, user=membership.user_id).delete()


def _keep_a_manager(project: Project) -> None:
    if not project.memberships.filter(role=Role.MANAGER).exists():
        raise Refusal(msg("A project needs a manager. Appoint another one first."))

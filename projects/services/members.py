"""A project's members."""

from typing import Any

from django.db import transaction

from core.models import User
from core.services import accounts, records
from formats.messages import Refusal, msg
from projects.access import require
from projects.models import Contractor, Membership, Notice, Project
from projects.roles import Right, Role
from projects.services import confirmation


@transaction.atomic
def add_member(
    *, user: User, project: Project, account: User, role: str, contractor: Contractor | None = None
) -> Membership:
    """Give another person a role. A county role may then await confirmation."""
    require(user, project, Right.SET_UP)
    _refuse_own_role(user, account)
    records.locked(project)
    membership = Membership(project=project, user=account, role=role, contractor=contractor)
    return confirmation.save_role(membership, given_by=user)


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
    account.link_holders.add(user)
    membership = add_member(
        user=user, project=project, account=account, role=role, contractor=contractor
    )
    return membership, accounts.password_path(account)


@transaction.atomic
def change_member(*, user: User, membership: Membership, values: dict[str, Any]) -> Membership:
    """Change another person's `role` or `contractor`. A new county role may await confirmation."""
    records.locked(membership.project)
    require(user, membership.project, Right.SET_UP)
    membership = records.locked(membership)
    former_role, former_firm = membership.role, membership.contractor_id
    for name in values.keys() & {"role", "contractor", "contractor_id"}:
        setattr(membership, name, values[name])
    if (membership.role, membership.contractor_id) == (former_role, former_firm):
        return membership
    _refuse_own_role(user, membership.user)
    if membership.contractor_id != former_firm:
        _drop_notices(membership)
    confirmation.save_role(membership, given_by=user, former_role=former_role)
    _keep_a_manager(membership.project)
    return membership


@transaction.atomic
def remove_member(*, user: User, membership: Membership) -> None:
    require(user, membership.project, Right.SET_UP)
    project = records.locked(membership.project)
    _drop_notices(membership)
    membership.delete()
    _keep_a_manager(project)


def _refuse_own_role(user: User, account: User) -> None:
    if user == account:
        raise Refusal(
            msg("Nobody chooses their own role. Ask another manager or administrator to do it.")
        )


def _drop_notices(membership: Membership) -> None:
    """They tell of work that the person may no longer see, and some are still to be mailed."""
    Notice.objects.filter(project=membership.project_id, user=membership.user_id).delete()


def _keep_a_manager(project: Project) -> None:
    if not project.memberships.filter(role=Role.MANAGER).exists():
        raise Refusal(msg("A project needs a manager. Appoint another one first."))

"""Confirming the county roles that a manager gives.

A manager may not read personal data, yet hands out the roles that may, and the password links of
new accounts. So such a role opens personal data and the county's signature only once a second
person confirms it, and an account that a manager could have entered is taken out of their hands
at that moment. docs/access.md states the rules.
"""

from typing import Any

from auditlog.models import LogEntry
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from core.models import User
from core.services import accounts, records
from formats.messages import Refusal, msg
from projects.models import Membership
from projects.models.access import projects_with
from projects.roles import COUNTY_ROLES, Right, Role
from projects.services.notices import notify_members


def save_role(membership: Membership, *, given_by: User, former_role: str = "") -> Membership:
    """Save a role that has just been given, and ask for its confirmation if it needs one.

    A county role needs none if it only takes a confirmed Geodeta Powiatowy down to staff, or if it
    comes from an administrator who does not manage the project and no manager holds the account.
    """
    demoted = (former_role, membership.role) == (Role.GEODETA, Role.STAFF)
    if not demoted or membership.awaits_confirmation:
        membership.confirmed_by = None
        membership.awaits_confirmation = membership.role in COUNTY_ROLES and (
            not given_by.is_superuser
            or _managers(membership).filter(user=given_by).exists()
            or bool(link_holders(membership))
        )
    records.save(membership, {"given_by": given_by})
    if membership.awaits_confirmation:
        text = msg("The role of %(name)s awaits confirmation.", name=str(membership))
        notify_members(_confirming_members(membership), text, confirmation_path(membership))
    elif membership.contractor and link_holders(membership):
        text = msg(
            "%(user)s has added %(name)s to the firm %(firm)s. The account's password link went "
            "through a manager. If you do not know this person, tell the administrator.",
            user=str(given_by),
            name=str(membership),
            firm=str(membership.contractor),
        )
        firm = Membership.objects.filter(contractor=membership.contractor).exclude(pk=membership.pk)
        path = reverse("members", args=[membership.project_id])
        notify_members(firm | _confirming_members(membership), text, path)
    return membership


@transaction.atomic
def confirm(
    *, user: User, membership: Membership, role: str | None = None, email: str = ""
) -> str | None:
    """Confirm a county role. `role` is the one that the confirmer saw, in case it has changed.

    If a manager could have entered the account, everyone is shut out of it, `email` becomes its
    address, and the path of a new password link is returned, for the confirmer to pass on.
    """
    records.locked(membership.project)
    membership, account = records.locked(membership), records.locked(membership.user)
    require_confirmer(user, membership)
    if not membership.awaits_confirmation:
        raise Refusal(msg("This role does not await confirmation."))
    if role not in (None, membership.role):
        raise Refusal(msg("The role has been changed meanwhile. Look at it again."))
    held = bool(link_holders(membership))
    if held and not _may_hand_over(user, account):
        raise Refusal(
            msg(
                "This account needs a new password link, and it has rights outside your "
                "projects. Ask an administrator to confirm the role."
            )
        )
    records.save(membership, {"awaits_confirmation": False, "confirmed_by": user})
    text = msg("%(user)s has confirmed your role.", user=str(user))
    itself = Membership.objects.filter(pk=membership.pk)
    notify_members(itself, text, membership.project.get_absolute_url())
    return accounts.hand_over(account, email=email) if held else None


def require_confirmer(user: User, membership: Membership) -> None:
    """A confirmed Geodeta Powiatowy or an administrator, who neither holds the role nor gave it."""
    if user.pk in (membership.user_id, membership.given_by_id):
        raise PermissionDenied(
            _(
                "Nobody confirms their own role, or one that they gave. The Geodeta Powiatowy or "
                "another administrator must do it."
            )
        )
    if not _open_to(user).filter(pk=membership.pk).exists():
        raise PermissionDenied(
            _(
                "A role is confirmed by a confirmed Geodeta Powiatowy, or by an administrator "
                "who does not manage the project."
            )
        )


def confirmable_by(user: User) -> QuerySet[Membership]:
    """The roles, in all projects, that wait for this user's confirmation."""
    return _open_to(user).filter(awaits_confirmation=True, user__is_active=True)


def confirmation_path(membership: Membership) -> str:
    return reverse("member-confirm", args=[membership.project_id, membership.pk])


def link_holders(membership: Membership) -> list[User]:
    """The managers who could have got into the member's account, by its link or its e-mail.

    An administrator counts only if they manage this project.
    """
    managers = _managers(membership).values("user")
    holders = membership.user.link_holders.filter(Q(is_superuser=False) | Q(pk__in=managers))
    return list(holders.order_by("pk"))


def account_creation(account: User) -> LogEntry | None:
    """History's entry on who made the account, and when."""
    entries = LogEntry.objects.get_for_object(account).filter(action=LogEntry.Action.CREATE)
    found: LogEntry | None = entries.select_related("actor").first()
    return found


def refuse_entry_by_manager(*, user: User, account: User, **kwargs: Any) -> None:
    """Keeps an administrator who manages a project out of accounts that read its personal data.

    It receives `accounts.gaining_entry`. A contractor who has no password yet has written nothing,
    so their invitation may be repeated.
    """
    managed = Membership.objects.filter(user=user, role=Role.MANAGER).values("project")
    roles = [*COUNTY_ROLES, *([Role.CONTRACTOR] if account.has_usable_password() else [])]
    guarded = account.memberships.filter(
        project__in=managed, role__in=roles, awaits_confirmation=False
    )
    if membership := guarded.first():
        raise Refusal(
            msg(
                "You manage the project “%(project)s”, in which this person can read personal "
                "data. Another administrator must make their password link or change their e-mail.",
                project=str(membership.project),
            )
        )


def _open_to(user: User) -> QuerySet[Membership]:
    others = Membership.objects.exclude(user=user).exclude(given_by=user)
    if not user.is_superuser:
        return others.filter(project__in=projects_with(user, Right.CONFIRM_ROLES))
    own = Membership.objects.filter(Q(role=Role.MANAGER) | Q(awaits_confirmation=True), user=user)
    return others.exclude(project__in=own.values("project"))


def _may_hand_over(user: User, account: User) -> bool:
    """The new link passes through the confirmer, and must open nothing that is closed to them."""
    elsewhere = account.memberships.exclude(project__in=projects_with(user, Right.CONFIRM_ROLES))
    return user.is_superuser or not (account.may_create_projects or elsewhere.exists())


def _managers(membership: Membership) -> QuerySet[Membership]:
    return Membership.objects.filter(project=membership.project_id, role=Role.MANAGER)


def _confirming_members(membership: Membership) -> QuerySet[Membership]:
    return Membership.objects.filter(
        project=membership.project_id, role=Role.GEODETA, awaits_confirmation=False
    )

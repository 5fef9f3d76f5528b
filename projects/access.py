"""A user's standing in one project. Services call `require`; pages ask the same object."""

from dataclasses import dataclass
from typing import Protocol, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from projects.models import Contractor, Membership, Project
from projects.roles import NEEDS_CONFIRMATION, Right

M = TypeVar("M", bound=Model)
M_co = TypeVar("M_co", bound=Model, covariant=True)

UNCONFIRMED = _(
    "Your role awaits confirmation by the Geodeta Powiatowy or an administrator. Until then you "
    "can do ordinary work, but cannot open personal data or scans, or sign for the county."
)
SCANS_CLOSED = _(
    "Scans of operaty can hold owners’ personal data, so only the county’s staff and the "
    "contractors can open them."
)


class _Guarded(Protocol[M_co]):
    """The manager of a model that belongs to a project: see `projects.models.access`."""

    def visible_to(self, user: User) -> QuerySet[M_co]: ...


@dataclass(frozen=True)
class Access:
    user: User
    project: Project
    #: None for an administrator who is no member, and for anyone else who has no business here.
    membership: Membership | None

    @classmethod
    def of(cls, user: User, project: Project) -> "Access":
        memberships = Membership.objects.filter(project=project, user=user, user__is_active=True)
        return cls(user, project, memberships.select_related("contractor").first())

    @property
    def rights(self) -> set[Right]:
        granted = self.membership.rights if self.membership else set()
        return granted | {Right.SET_UP} if self.user.is_superuser else granted

    @property
    def contractor(self) -> Contractor | None:
        return self.membership.contractor if self.membership else None

    @property
    def role(self) -> str | None:
        return self.membership.role if self.membership else None

    @property
    def awaits_confirmation(self) -> bool:
        return self.membership is not None and self.membership.awaits_confirmation

    @property
    def unconfirmed_notice(self) -> StrOrPromise:
        """What every page of the project tells a member whose role awaits confirmation."""
        return UNCONFIRMED if self.awaits_confirmation else ""

    @property
    def scans_notice(self) -> StrOrPromise:
        """What a page says in place of the scans, or nothing if the user may open them."""
        if self.awaits_confirmation:
            return _("The scans will open once your role is confirmed.")
        return "" if Right.READ_SCANS in self.rights else SCANS_CLOSED

    def why_closed(self, right: Right) -> StrOrPromise:
        """Why the user lacks the right, where the name of their role does not explain it."""
        if self.awaits_confirmation and right in NEEDS_CONFIRMATION:
            return UNCONFIRMED
        return SCANS_CLOSED if right == Right.READ_SCANS else ""

    def visible(self, model: type[M]) -> QuerySet[M]:
        """The project's records of that model which the user may see."""
        manager = cast("_Guarded[M]", model._default_manager)
        return manager.visible_to(self.user).filter(project=self.project)

    def acts_for(self, contractor_id: int | None) -> bool:
        """A contractor acts for their own firm only, and the county's side for any."""
        return self.contractor is None or self.contractor.pk == contractor_id

    def require(self, *any_of: Right) -> None:
        if self.rights.isdisjoint(any_of):
            reason = next(filter(None, map(self.why_closed, any_of)), "")
            raise PermissionDenied(str(reason)) if reason else PermissionDenied


def require(user: User, project: Project, *any_of: Right) -> Access:
    access = Access.of(user, project)
    access.require(*any_of)
    return access


def require_for(user: User, project: Project, right: Right, contractor_id: int | None) -> Access:
    """The right, over a firm's records: a contractor has it for their own firm only."""
    access = require(user, project, right)
    if not access.acts_for(contractor_id):
        raise PermissionDenied
    return access


def require_own(user: User, project: Project, right: Right, contractor_id: int | None) -> Access:
    """The right, over work that belongs to the user's own firm."""
    access = require(user, project, right)
    if (access.contractor.pk if access.contractor else None) != contractor_id:
        raise PermissionDenied
    return access

"""What a user may see. Every query for a page or the API starts from `visible_to`."""

from typing import Any, Self, TypeVar

from django.apps import apps
from django.db import models
from django.db.models import Q

from core.models import User
from projects.roles import NEEDS_CONFIRMATION, RIGHTS, Right, Role

M = TypeVar("M", bound=models.Model, covariant=True)


def memberships_of(user: User) -> models.QuerySet[Any]:
    found: models.QuerySet[Any] = apps.get_model("projects.Membership").objects.filter(user=user)
    return found


def projects_as_county(user: User) -> models.QuerySet[Any, Any]:
    """The ids of the projects in which the user is on the county's side."""
    return memberships_of(user).exclude(role=Role.CONTRACTOR).values("project_id")


def projects_with(user: User, right: Right) -> models.QuerySet[Any, Any]:
    """The ids of the projects in which the user has the right as a member."""
    found = memberships_of(user).filter(role__in=[role for role in RIGHTS if right in RIGHTS[role]])
    if right in NEEDS_CONFIRMATION:
        found = found.filter(awaits_confirmation=False)
    return found.values("project_id")


class SharedQuerySet(models.QuerySet[M]):
    """Records that every member of their project sees."""

    #: The path from the record to its project's id.
    project_path = "project_id"

    def visible_to(self, user: User) -> Self:
        projects = memberships_of(user).values("project_id")
        return self.filter(**{f"{self.project_path}__in": projects})


class SetUpQuerySet(SharedQuerySet[M]):
    """A project's set-up, which administrators see as well."""

    def visible_to(self, user: User) -> Self:
        return self.all() if user.is_superuser else super().visible_to(user)


class WorkQuerySet(models.QuerySet[M]):
    """Records with a `contractor`: seen by that firm and the county's side, never by a rival.

    One without a contractor is the project's own, and every member sees it.
    """

    def visible_to(self, user: User) -> Self:
        # No subquery refers to the row, so each runs once however many rows are counted.
        own = memberships_of(user)
        return self.filter(
            Q(project_id__in=projects_as_county(user))
            | Q(contractor_id__in=own.values("contractor_id"))
            | Q(contractor=None),
            project_id__in=own.values("project_id"),
        )

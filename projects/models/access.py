"""What a user may see. Every query for a page or the API starts from `visible_to`."""

from typing import Any, Self, TypeVar

from django.apps import apps
from django.db import models
from django.db.models import Exists, OuterRef, Q

from core.models import User
from projects.roles import Role

M = TypeVar("M", bound=models.Model, covariant=True)


def memberships_of(user: User) -> models.QuerySet[Any]:
    found: models.QuerySet[Any] = apps.get_model("projects.Membership").objects.filter(user=user)
    return found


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
        member = memberships_of(user).filter(project_id=OuterRef("project_id"))
        entitled = member.filter(~Q(role=Role.CONTRACTOR) | Q(contractor=OuterRef("contractor_id")))
        return self.filter(Exists(entitled) | (Q(contractor=None) & Exists(member)))

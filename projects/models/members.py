"""Who works on a project."""

from typing import Self

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from core.models import User
from projects.models.access import WorkQuerySet, memberships_of
from projects.roles import NEEDS_CONFIRMATION, RIGHTS, Right, Role


class ContractorQuerySet(models.QuerySet["Contractor"]):
    def visible_to(self, user: User) -> Self:
        entitled = memberships_of(user).filter(
            ~Q(role=Role.CONTRACTOR) | Q(contractor=OuterRef("pk")), project=OuterRef("project_id")
        )
        return self.all() if user.is_superuser else self.filter(Exists(entitled))


class Contractor(models.Model):
    """A firm. Its people share their work, and see no other firm's."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="contractors")
    name = models.CharField(_("name"), max_length=200)
    address = models.CharField(_("address"), max_length=300, blank=True)

    objects = ContractorQuerySet.as_manager()

    class Meta:
        verbose_name = _("contracting firm")
        ordering = ("name",)
        constraints = (
            models.UniqueConstraint(
                fields=("project", "name"),
                name="one_contractor_per_name",
                violation_error_message=_("The project already has a firm of this name."),
            ),
        )

    def __str__(self) -> str:
        return self.name


class MembershipQuerySet(WorkQuerySet["Membership"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.is_superuser else super().visible_to(user)


class Membership(models.Model):
    """One role a person in a project, so that nobody can approve their own work."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="memberships")
    user = models.ForeignKey(
        User, models.PROTECT, related_name="memberships", verbose_name=_("person")
    )
    role = models.CharField(_("role"), max_length=12, choices=Role)
    contractor = models.ForeignKey(
        Contractor, models.RESTRICT, null=True, blank=True, verbose_name=_("contracting firm")
    )

    #: True from when a manager gives a county role until `services.confirmation` confirms it.
    awaits_confirmation = models.BooleanField(_("awaits confirmation"), default=False)
    #: Who gave the present role. Null for a project's creator, and where it was not recorded.
    given_by = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("role given by"),
    )
    confirmed_by = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("confirmed by"),
    )

    objects = MembershipQuerySet.as_manager()

    class Meta:
        verbose_name = _("member")
        constraints = (
            models.UniqueConstraint(
                fields=("project", "user"),
                name="one_role_per_person",
                violation_error_message=_("This person is already a member."),
            ),
            models.CheckConstraint(
                condition=Q(role=Role.CONTRACTOR, contractor__isnull=False)
                | (~Q(role=Role.CONTRACTOR) & Q(contractor__isnull=True)),
                name="only_contractors_have_firms",
                violation_error_message=_("A contractor needs a firm; other roles have none."),
            ),
        )

    def __str__(self) -> str:
        return str(self.user)

    @property
    def rights(self) -> set[Right]:
        """Those of the role, less what still awaits confirmation."""
        granted = RIGHTS[self.role]
        return granted - NEEDS_CONFIRMATION if self.awaits_confirmation else granted

    def clean(self) -> None:
        if self.project_id and self.contractor and self.contractor.project_id != self.project_id:
            raise ValidationError({"contractor": _("Choose one of this project's firms.")})


auditlog.register(Contractor, include_fields=["name", "address"])
auditlog.register(Membership, include_fields=["role", "contractor", "awaits_confirmation"])

"""Exports of projects."""

from typing import Self

from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Job, StoredFile, User
from projects.models.access import memberships_of
from projects.roles import RIGHTS, Right


class ExportQuerySet(models.QuerySet["Export"]):
    def visible_to(self, user: User) -> Self:
        roles = [role for role, rights in RIGHTS.items() if Right.READ_PERSONAL_DATA in rights]
        return self.filter(
            project__in=memberships_of(user).filter(role__in=roles).values("project")
        )


class Export(models.Model):
    """It never changes, but for its file, which is added once."""

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    objects = ExportQuerySet.as_manager()

    class Meta:
        verbose_name = _("project archive")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"archiwum-{self.pk}.zip"


auditlog.register(Export, include_fields=["project"])

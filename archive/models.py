"""Exports of projects."""

from typing import Self

from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Job, StoredFile, User
from projects.models.access import projects_with
from projects.roles import Right


class ExportQuerySet(models.QuerySet["Export"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(project__in=projects_with(user, Right.READ_PERSONAL_DATA))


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

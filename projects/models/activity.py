"""A project's history."""

from auditlog.models import LogEntry
from django.db import models

from projects.models.access import WorkQuerySet


class Activity(models.Model):
    """Files an audit-log entry under its project and firm, so that the usual access rule and an
    index apply to history."""

    entry = models.OneToOneField(LogEntry, models.CASCADE, primary_key=True)
    project = models.ForeignKey("Project", models.CASCADE, related_name="+", db_index=False)
    #: No constraint: history outlives a deleted firm.
    contractor = models.ForeignKey(
        "Contractor", models.DO_NOTHING, null=True, related_name="+", db_constraint=False
    )

    objects = WorkQuerySet.as_manager()

    class Meta:
        ordering = ("-entry_id",)
        indexes = (models.Index(fields=("project", "-entry"), name="latest_activity"),)

    def __str__(self) -> str:
        return str(self.entry)

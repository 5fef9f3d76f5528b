"""A project's history."""

from typing import Self

from auditlog.models import LogEntry
from django.db import models
from django.db.models import Prefetch, Q

from core.models import User
from projects.models.access import WorkQuerySet, projects_as_county

#: The models whose records start as their firm's own business, each with the condition under
#: which one is shown to the county. Until then history hides it too. Apps add their own.
SHOWN_WHEN: dict[type[models.Model], Q] = {}


def _of_private_records() -> Q:
    private = Q(pk__in=[])
    for model, shown in SHOWN_WHEN.items():
        entries = LogEntry.objects.filter(
            content_type__app_label=model._meta.app_label,
            content_type__model=model._meta.model_name,
        ).exclude(object_id__in=model._base_manager.filter(shown).values("pk"))
        private |= Q(entry__in=entries)
    return private


class ActivityQuerySet(WorkQuerySet["Activity"]):
    def visible_to(self, user: User) -> Self:
        """A person's move names the firm that they left, so only the county's side sees it."""
        moves = LogEntry.objects.filter(
            content_type__app_label="projects",
            content_type__model="membership",
            action=LogEntry.Action.UPDATE,
            changes__has_key="contractor",
        )
        as_county = projects_as_county(user)
        rows = super().visible_to(user).filter(Q(project__in=as_county) | ~Q(entry__in=moves))
        return rows.exclude(Q(project__in=as_county) & _of_private_records())

    def shown_to_county(self) -> Self:
        """Without the entries about what is still a firm's own business."""
        return self.exclude(_of_private_records())

    def for_a_page(self) -> Self:
        """Fetches the entries apart. Joined to a few rows in order, PostgreSQL would walk back to
        them through every later entry of every project."""
        entries = Prefetch("entry", LogEntry.objects.select_related("actor"))
        return self.select_related(None).prefetch_related(entries)


class Activity(models.Model):
    """Files an audit-log entry under its project and firm, so that the usual access rule and an
    index apply to history."""

    entry = models.OneToOneField(LogEntry, models.CASCADE, primary_key=True)
    project = models.ForeignKey("Project", models.CASCADE, related_name="+", db_index=False)
    #: No constraint: history outlives a deleted firm.
    contractor = models.ForeignKey(
        "Contractor", models.DO_NOTHING, null=True, related_name="+", db_constraint=False
    )

    objects = ActivityQuerySet.as_manager()

    class Meta:
        ordering = ("-entry_id",)
        indexes = (models.Index(fields=("project", "-entry"), name="latest_activity"),)

    def __str__(self) -> str:
        return str(self.entry)

"""Counts that are kept, so that a page over many projects need not count their large tables."""

from django.db import models

from projects.models.access import WorkQuerySet


class Tally(models.Model):
    """How many records of one kind a firm has in one state. Made anew from those records."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    #: Null for the project's own records.
    contractor = models.ForeignKey("Contractor", models.CASCADE, null=True, related_name="+")
    #: The label of the records' model.
    kind = models.CharField(max_length=60)
    #: Empty if they have none.
    state = models.CharField(max_length=20, blank=True)
    number = models.PositiveIntegerField()

    objects = WorkQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.kind} {self.state}: {self.number}"

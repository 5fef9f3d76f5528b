"""Background jobs."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Job(models.Model):
    """The record of a piece of background work. The broker only ever carries its id."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    PENDING = (State.QUEUED, State.RUNNING)

    kind = models.CharField(max_length=60)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0)
    #: A `Message`, and a list of them, as JSON.
    step = models.JSONField(null=True, blank=True)
    errors = models.JSONField(default=list, blank=True)
    #: Also the claim: a worker may write only while this is the number that it took.
    attempts = models.PositiveSmallIntegerField(default=0)
    created_by = models.ForeignKey("core.User", models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    #: When it was last sent to the broker, or its worker last reported.
    seen_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def pending(self) -> bool:
        return self.state in self.PENDING


class Pulse(models.Model):
    """When a worker of a queue last showed that it was alive, or a periodic task last ran."""

    queue = models.CharField(max_length=20, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.queue

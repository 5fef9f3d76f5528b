"""The contract's stages."""

import datetime

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import User
from core.workdays import add_days, is_overdue, last_day
from projects.models.access import SetUpQuerySet

_DAYS = [MinValueValidator(1), MaxValueValidator(365)]


class Stage(models.Model):
    """Its periods are the contract's. They have no defaults, because the law gives none."""

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        RUNNING = "running", _("In progress")
        LATE = "late", _("Overdue")
        ACCEPTED = "accepted", _("Stage accepted")

    project = models.ForeignKey("Project", models.CASCADE, related_name="stages")
    name = models.CharField(_("name"), max_length=150)
    starts_on = models.DateField(_("begins"))
    due_on = models.DateField(_("deadline"))
    review_days = models.PositiveSmallIntegerField(
        _("days for the county's review"), null=True, blank=True, validators=_DAYS
    )
    mend_days = models.PositiveSmallIntegerField(
        _("days for mending defects"), null=True, blank=True, validators=_DAYS
    )
    working_days = models.BooleanField(_("these are working days"), default=True)
    accepted_on = models.DateField(_("accepted on"), null=True, blank=True)
    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = SetUpQuerySet.as_manager()

    class Meta:
        verbose_name = _("stage")
        ordering = ("starts_on", "due_on", "pk")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.starts_on and self.due_on and self.starts_on > self.due_on:
            raise ValidationError({"due_on": _("The period ends before it begins.")})

    def after(self, start: datetime.date, days: int | None) -> datetime.date | None:
        return add_days(start, days, working=self.working_days) if days else None

    @property
    def ends_on(self) -> datetime.date:
        """The deadline, moved to the next working day if the contract names a free one."""
        return last_day(self.due_on)

    @property
    def status(self) -> "Stage.State":
        today = timezone.localdate()
        if self.accepted_on:
            return self.State.ACCEPTED
        if is_overdue(self.due_on):
            return self.State.LATE
        return self.State.PLANNED if today < self.starts_on else self.State.RUNNING

    @property
    def tone(self) -> str:
        return {"planned": "idle", "running": "busy", "late": "bad", "accepted": "good"}[
            self.status
        ]


auditlog.register(
    Stage,
    include_fields=[
        "name",
        "starts_on",
        "due_on",
        "review_days",
        "mend_days",
        "working_days",
        "accepted_on",
    ],
)

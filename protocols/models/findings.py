"""Annex 7: comparisons of the land register, and the discrepancies found."""

from typing import Any

from auditlog.registry import auditlog
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.models import Job, StoredFile, User
from projects.models.access import WorkQuerySet

MANUAL = "manual"


class Subject(models.TextChoices):
    PARCEL = "parcel", _("parcel")
    BUILDING = "building", _("building")


#: Annex 7's legends. The last code of each list stands for anything else, and needs a description.
CODES = {
    Subject.PARCEL.value: {
        1: _("the parcel is missing from the map"),
        2: _("the parcel is missing from the description"),
        3: _("land uses differ"),
        4: _("soil classes differ"),
        5: _("other discrepancies"),
    },
    Subject.BUILDING.value: {
        1: _("the building is missing from the map"),
        2: _("the building is missing from the description"),
        3: _("other discrepancies"),
    },
}


def _optional(model: Any, label: Any) -> Any:
    return models.ForeignKey(
        model, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=label
    )


class Comparison(models.Model):
    """One run of the register's description against its map, for one firm's lists."""

    class Standing(models.TextChoices):
        """What can be said of it beyond the state of its job."""

        HELD = "held", _("Awaiting confirmation")
        WITHDRAWING = "withdrawing", _("Being withdrawn")
        WITHDRAWN = "withdrawn", pgettext_lazy("comparison", "Withdrawn")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    #: The project's settings when it was started.
    sliver = models.FloatField(_("sliver threshold [m²]"))
    point_error = models.FloatField(_("boundary points' error [m]"))
    #: Stored messages, and how many findings were `new`, `still` there, `fixed` or `unseen`.
    notes = models.JSONField(default=list, blank=True)
    counts = models.JSONField(null=True, blank=True)

    #: Stored messages: why the register seems to be from another place. See `whereabouts`.
    doubts = models.JSONField(_("doubts about the place"), default=list, blank=True)
    confirmed_by = _optional(User, _("place confirmed by"))
    confirmation_reason = models.TextField(
        _("reason for taking the data"), max_length=1000, blank=True
    )

    withdrawn_by = _optional(User, _("withdrawn by"))
    withdrawal_reason = models.TextField(_("reason for withdrawing"), max_length=1000, blank=True)
    #: The job that undoes its changes to the lists. `withdrawn_at` is set when that is done.
    withdrawal = _optional(Job, _("withdrawal"))
    withdrawn_at = models.DateTimeField(_("withdrawn on"), null=True, blank=True)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("comparison")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"E{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("comparison", args=[self.project_id, self.pk])

    @property
    def held(self) -> bool:
        """Whether it wrote no finding, and waits for the county's staff to confirm or drop it."""
        return bool(self.doubts) and not (self.confirmed_by_id or self.withdrawn_at)

    @property
    def standing(self) -> str:
        """One of `Standing`, or "" if its job's state says all."""
        if self.withdrawn_at:
            return self.Standing.WITHDRAWN
        if self.withdrawal and self.withdrawal.pending:
            return self.Standing.WITHDRAWING
        return self.Standing.HELD if self.held else ""

    @property
    def withdrawable(self) -> bool:
        return self.held or bool(self.counts and not self.standing)

    @property
    def status(self) -> "Job.State | Comparison.Standing":
        return self.Standing(self.standing) if self.standing else Job.State(self.job.state)

    @property
    def tone(self) -> str:
        tones = {"done": "good", "failed": "bad", "held": "warn", "withdrawn": "idle"}
        return tones.get(self.status, "busy")

    def written_by(self, user: User) -> bool:
        return self.created_by_id == user.pk


class ComparisonFile(models.Model):
    """It names the land's owners, so it is restricted like all personal data."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="files")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: "description", "map", or "" for whatever the file holds.
    side = models.CharField(max_length=12, blank=True)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name


class Finding(models.Model):
    """A discrepancy: one row of Annex 7's lists."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        REMOVED = "removed", _("Removed (TAK)")
        KEPT = "kept", _("Not removed (NIE)")
        DISMISSED = "dismissed", _("Dismissed")

    project = models.ForeignKey(
        "projects.Project", models.PROTECT, related_name="+", db_index=False
    )
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    subject = models.CharField(_("list"), max_length=10, choices=Subject)
    identifier = models.CharField(_("identifier"), max_length=200)
    #: As 180404_2.0007. The register may hold obręby that the project does not list.
    obreb = models.CharField(max_length=40, blank=True)
    number = models.CharField(max_length=200)
    sort_key = models.CharField(max_length=400)
    code = models.PositiveSmallIntegerField(_("code"))
    rule = models.CharField(max_length=30)
    parcels = models.TextField(_("parcels"), max_length=2000, blank=True)

    # What the latest comparison that found it says.
    detail = models.JSONField(null=True, blank=True)
    evidence = models.JSONField(default=list, blank=True)
    #: `[role, label, GeoJSON geometry]`, east first, in `system`.
    sketch = models.JSONField(default=list, blank=True)
    system = models.CharField(max_length=20, blank=True)
    #: West, south, east and north of the sketch without its context; empty if it has no place.
    bounds = models.JSONField(default=list, blank=True)
    first_found = models.ForeignKey(
        Comparison, models.PROTECT, null=True, blank=True, related_name="+"
    )
    last_found = models.ForeignKey(
        Comparison, models.PROTECT, null=True, blank=True, related_name="+"
    )
    fixed_in = models.ForeignKey(
        Comparison, models.PROTECT, null=True, blank=True, related_name="+"
    )
    #: Someone marked it removed, but a later comparison still found it.
    contested = models.BooleanField(_("still found"), default=False)
    #: Its TAK was given when a parcel that had merely been skipped could pass for mended.
    doubtful = models.BooleanField(_("TAK to be verified"), default=False)
    #: The comparison that showed such a TAK to be right.
    confirmed_in = _optional(Comparison, _("TAK verified in comparison"))
    #: Only this withdrawn comparison found it. It is kept, dismissed, for what people wrote.
    withdrawn_with = _optional(Comparison, _("withdrawn with comparison"))

    # What people wrote. No comparison changes these texts.
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN)
    cause = models.TextField(_("cause"), max_length=1000, blank=True)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    remarks = models.TextField(_("remarks"), max_length=1000, blank=True)
    #: The state that a person last chose, if any did, and the id of the latest comparison then.
    #: A withdrawal starts from these.
    decided_state = models.CharField(
        _("state chosen by a person"), max_length=10, choices=State, blank=True
    )
    decided_after = models.PositiveBigIntegerField(_("chosen after comparison"), default=0)
    #: See `projects.services.revisions`.
    revision = models.PositiveBigIntegerField()

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("discrepancy")
        ordering = ("sort_key", "pk")
        indexes = (models.Index(fields=("project", "sort_key", "id"), name="findings_in_order"),)
        constraints = (
            models.UniqueConstraint(
                fields=("contractor", "subject", "identifier", "rule"),
                condition=~Q(rule=MANUAL),
                name="one_finding_per_rule",
            ),
            models.CheckConstraint(
                condition=Q(state__in=("open", "removed"))
                | ~Q(cause="")
                | Q(withdrawn_with__isnull=False),
                name="cause_if_kept",
            ),
        )

    def __str__(self) -> str:
        return f"{self.identifier} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.project_id, self.pk])

    @property
    def status(self) -> "Finding.State":
        return self.State(self.state)

    @property
    def tone(self) -> str:
        if self.doubtful:
            return "warn"
        return (
            "bad"
            if self.contested
            else {"open": "warn", "removed": "good", "kept": "busy"}.get(self.state, "idle")
        )

    @property
    def chosen_state(self) -> str:
        """The state that a person last chose; "open" if none did, or its cause has been erased."""
        stands = self.decided_state == self.State.REMOVED or (self.decided_state and self.cause)
        return self.decided_state if stands else self.State.OPEN.value

    @property
    def code_label(self) -> str:
        return str(CODES[self.subject][self.code])


auditlog.register(
    Comparison,
    include_fields=[
        "sliver",
        "point_error",
        "confirmation_reason",
        "withdrawal_reason",
        "withdrawn_at",
    ],
)
auditlog.register(
    Finding, include_fields=["state", "contested", "doubtful", "cause", "description", "remarks"]
)

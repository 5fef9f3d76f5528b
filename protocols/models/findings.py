"""Annex 7: comparisons of the land register, and the discrepancies found."""

from auditlog.registry import auditlog
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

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


class Comparison(models.Model):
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

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("comparison")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"E{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("comparison", args=[self.project_id, self.pk])

    @property
    def status(self) -> Job.State:
        return Job.State(self.job.state)

    @property
    def tone(self) -> str:
        return {"done": "good", "failed": "bad"}.get(self.job.state, "busy")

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

    # What people wrote. No comparison changes these texts.
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN)
    cause = models.TextField(_("cause"), max_length=1000, blank=True)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    remarks = models.TextField(_("remarks"), max_length=1000, blank=True)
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
                condition=Q(state__in=("open", "removed")) | ~Q(cause=""), name="cause_if_kept"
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
        return (
            "bad"
            if self.contested
            else {"open": "warn", "removed": "good", "kept": "busy"}.get(self.state, "idle")
        )

    @property
    def code_label(self) -> str:
        return str(CODES[self.subject][self.code])


auditlog.register(Comparison, include_fields=["sliver", "point_error"])
auditlog.register(Finding, include_fields=["state", "contested", "cause", "description", "remarks"])

"""Transformation runs, their input files and their residuals."""

from typing import Any, Self

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Job, StoredFile, User
from formats.messages import Message, Refusal, msg
from formats.points.choices import describe_choices
from formats.points.model import HEIGHT_RANGE, Fault
from formats.text import ENCODINGS
from projects.models.access import WorkQuerySet, memberships_of
from projects.models.activity import SHOWN_WHEN
from projects.models.documents import optional_file
from transforms.annex5.checks import Check

LOCAL = "local"
SYSTEM_CHOICES = [
    *((f"1965/{zone}", f"1965/{zone}") for zone in range(1, 6)),
    *((f"2000/{3 * zone}", f"2000/{3 * zone} ({zone})") for zone in range(5, 9)),
    ("1992", "1992"),
    (LOCAL, _("local (par.lok)")),
]


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    WORKING = "working", _("In progress")
    PASSED = "passed", _("Passed")
    FAILED = "failed", _("Failed the checks")
    ERROR = "error", _("Not completed")


_TONES = {"draft": "idle", "working": "busy", "passed": "good", "failed": "bad", "error": "warn"}
_STATUS_CONDITIONS = {
    "draft": Q(job=None),
    "working": Q(job__state__in=Job.PENDING),
    "passed": Q(passed=True),
    "failed": Q(passed=False),
    "error": Q(job__state=Job.State.FAILED),
}


class TransformationQuerySet(WorkQuerySet["Transformation"]):
    def visible_to(self, user: User) -> Self:
        """A draft is its firm's own business."""
        own = Q(contractor__in=memberships_of(user).values("contractor"))
        return super().visible_to(user).filter(Q(job__isnull=False) | own)

    def with_status(self, status: str) -> Self:
        return self.filter(_STATUS_CONDITIONS[status])


class Checked(models.Model):
    """Work that a job computes, and that then has passed or failed."""

    job: Any
    passed: Any

    class Meta:
        abstract = True

    @property
    def status(self) -> Status:
        if self.job is None:
            return Status.DRAFT
        if self.passed is not None:
            return Status.PASSED if self.passed else Status.FAILED
        return Status.ERROR if self.job.state == Job.State.FAILED else Status.WORKING

    @property
    def tone(self) -> str:
        return _TONES[self.status]


class Transformation(Checked):
    """A draft until it has a job. From then on only its result is added, once."""

    class PointClass(models.TextChoices):
        THIRD = "III", _("class III network: 0.05 m RMS, 0.12 m at most")
        SURVEY = "survey", _("survey network: 0.07 m RMS, 0.20 m at most")
        DETAIL = "detail", _("detail points: 0.07 m RMS, 0.20 m at most")

    class Procedure(models.TextChoices):
        ANNEX_5 = "annex5", _("Annex 5")
        G2 = "g2", _("G-2, §§ 87-91")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    #: The run that this one repeats, perhaps with other exclusions.
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="reruns")

    title = models.CharField(_("name"), max_length=200)
    source = models.CharField(_("from system"), max_length=40, choices=SYSTEM_CHOICES)
    target = models.CharField(_("to system"), max_length=40, choices=SYSTEM_CHOICES)
    fit_system = models.CharField(
        _("system of the fit and control points"),
        max_length=40,
        blank=True,
        choices=[("", _("the target system")), ("1992", "1992")],
    )
    point_class = models.CharField(
        _("the points are"), max_length=10, choices=PointClass, default=PointClass.THIRD
    )
    height = models.FloatField(
        _("height [m]"),
        validators=[MinValueValidator(HEIGHT_RANGE[0]), MaxValueValidator(HEIGHT_RANGE[1])],
    )
    skip_stage_two = models.BooleanField(_("skip stage II if stage I passes"), default=False)
    procedure = models.CharField(
        _("procedure"), max_length=10, choices=Procedure, default=Procedure.ANNEX_5
    )
    degree = models.PositiveSmallIntegerField(
        _("degree of stage II"), default=1, validators=[MinValueValidator(1), MaxValueValidator(9)]
    )
    non_conformal = models.BooleanField(_("a non-conformal polynomial"), default=False)
    #: `[{"name", "licence"}]`, and `{number: reason}`.
    persons = models.JSONField(_("responsible persons"), default=list)
    exclusions = models.JSONField(_("excluded points"), default=dict, blank=True)

    #: How the draft's files were read: see `services.preview`. Every edit counts a revision.
    preview = models.JSONField(null=True, blank=True)
    revision = models.PositiveIntegerField(default=0)

    job = models.OneToOneField(Job, models.PROTECT, null=True, blank=True, related_name="+")
    started_at = models.DateTimeField(_("started"), null=True, blank=True)
    #: The names of project, county and firm, and the county's outline, as they were at the start.
    particulars = models.JSONField(default=dict, blank=True)
    outline = optional_file()
    #: The name of whoever started the run although its points lie far outside that outline.
    outside_confirmed_by = models.CharField(
        _("points outside the county confirmed by"), max_length=400, blank=True, default=""
    )

    passed = models.BooleanField(_("checks passed"), null=True, blank=True)
    summary = models.JSONField(null=True, blank=True)
    archive = optional_file()
    report = optional_file()
    result = optional_file()
    #: The combined listing, for browsing, and what the map draws.
    listing = optional_file()
    scene = optional_file()
    #: The report's content, from which a document is issued.
    report_data = optional_file()

    #: The operaty whose points these are. A note about the run, so it can be set at any time.
    materials = models.ManyToManyField(
        "materials.Material", related_name="transformations", blank=True
    )

    objects = TransformationQuerySet.as_manager()

    class Meta:
        verbose_name = _("transformation")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.title} (T{self.pk})"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.pk and Transformation.objects.filter(pk=self.pk, passed__isnull=False).exists():
            raise Refusal(msg("A finished run never changes. Repeat it instead."))
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("transformation", args=[self.project_id, self.pk])

    def clean(self) -> None:
        if self.source and self.source == self.target:
            raise ValidationError({"target": _("Choose a system other than the source.")})
        if self.skip_stage_two and self.point_class != self.PointClass.DETAIL:
            message = _("Stage II is compulsory for control networks (§ 4.1).")
            raise ValidationError({"skip_stage_two": message})
        if self.procedure == self.Procedure.G2 and self.skip_stage_two:
            raise ValidationError({"skip_stage_two": _("G-2 makes stage II compulsory.")})
        if self.procedure != self.Procedure.G2 and (self.degree != 1 or self.non_conformal):
            raise ValidationError({"procedure": _("Only G-2 allows another polynomial (§ 91).")})

    @property
    def checks(self) -> list[Check]:
        return [Check(**check) for check in self.summary["checks"]] if self.summary else []


#: The roles of the files that a user gives.
UPLOADED = ("points", "fit", "control", "parlok")


class InputFile(models.Model):
    class Role(models.TextChoices):
        POINTS = "points", _("All points in the source system")
        FIT = "fit", _("Fit points in the target system")
        CONTROL = "control", _("Control points in the target system")
        PARLOK = "parlok", _("The local system's par.lok")
        BANK = "bank", _("The bank's fit points in the source system")

    run = models.ForeignKey(Transformation, models.CASCADE, related_name="inputs")
    role = models.CharField(max_length=10, choices=Role)
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    swap_xy = models.BooleanField(_("east comes before north"), default=False)
    ignore_heights = models.BooleanField(_("the figure after X and Y is no height"), default=False)
    encoding = models.CharField(
        _("encoding"),
        max_length=12,
        blank=True,
        choices=[("", _("recognise")), *((name, name.upper()) for name in ENCODINGS)],
    )
    #: Names. With none, every visible sheet of points is read.
    sheets = models.JSONField(_("chosen sheets"), default=list, blank=True)
    #: 0 for no header. Null leaves it to the reader.
    header_line = models.PositiveSmallIntegerField(
        _("Header's row"), null=True, blank=True, validators=[MaxValueValidator(1000)]
    )
    #: `[{"sheet", "line", "cause"}]`: see `services.skipping`.
    skipped = models.JSONField(_("skipped rows"), default=list, blank=True)

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=("run", "role"), name="one_file_per_role"),)

    def __str__(self) -> str:
        return self.name

    @property
    def skipped_rows(self) -> list[Fault]:
        return [Fault.from_json(row) for row in self.skipped]

    @property
    def chosen(self) -> list[Message]:
        """The choice of sheets and header, in words."""
        return describe_choices(self.sheets, self.header_line)


class Residual(models.Model):
    """A fit or control point of a finished run. Deviations are catalogue minus computed, in metres."""

    class Kind(models.TextChoices):
        FIT = "fit", _("fit point")
        SUSPECT = "suspect", _("suspect")
        EXCLUDED = "excluded", _("excluded")
        CONTROL_A = "control-a", _("control (a)")
        CONTROL_B = "control-b", _("control (b)")

    run = models.ForeignKey(Transformation, models.CASCADE, related_name="residuals")
    number = models.CharField(max_length=64)
    kind = models.CharField(max_length=10, choices=Kind)
    x = models.FloatField()
    y = models.FloatField()
    #: After stage I.
    dx = models.FloatField()
    dy = models.FloatField()
    d = models.FloatField()
    #: After Helmert for a fit point, and final for any other. Null where stage II was skipped.
    vx = models.FloatField(null=True)
    vy = models.FloatField(null=True)

    class Meta:
        ordering = ("-d", "pk")

    def __str__(self) -> str:
        return self.number


SHOWN_WHEN[Transformation] = Q(job__isnull=False)
auditlog.register(
    Transformation,
    include_fields=[
        "title",
        "source",
        "target",
        "point_class",
        "height",
        "procedure",
        "exclusions",
        "outside_confirmed_by",
        "started_at",
        "passed",
    ],
)

"""Calculations other than a transformation run, and the local systems kept from them."""

from auditlog.registry import auditlog
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Job, StoredFile, User
from projects.models.access import WorkQuerySet
from projects.models.documents import optional_file
from transforms.models.runs import Checked


class Calculation(Checked):
    """It never changes, but for its result, which is added once."""

    class Tool(models.TextChoices):
        LOCAL_FIT = "local-fit", _("Fit a local system")
        DRAWING = "drawing", _("Transform a drawing")
        DOUBLE_ENTRY = "double-entry", _("Compare two typed lists")
        OBSERVATIONS = "observations", _("Check lengths and angles")
        EXISTING = "existing", _("Test existing “2000” coordinates")
        LEVELLING = "levelling", _("Adjust a levelling network")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="reruns")
    tool = models.CharField(_("calculation"), max_length=20, choices=Tool)
    title = models.CharField(_("name"), max_length=200)
    #: The values of the tool's form, less its files.
    parameters = models.JSONField(default=dict, blank=True)
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    passed = models.BooleanField(_("checks passed"), null=True, blank=True)
    verdict = models.JSONField(null=True, blank=True)
    figures = models.JSONField(null=True, blank=True)
    report_data = optional_file()

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("calculation")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.title} (O{self.pk})"

    def get_absolute_url(self) -> str:
        return reverse("calculation", args=[self.project_id, self.pk])


class CalculationFile(models.Model):
    calculation = models.ForeignKey(Calculation, models.CASCADE, related_name="files")
    #: The form's field that it came through; empty for a result.
    role = models.CharField(max_length=20, blank=True)
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name


class NamedSystem(models.Model):
    """A par.lok kept for reuse: a firm's own or, if the county added it, everyone's."""

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey(
        "projects.Contractor", models.PROTECT, null=True, blank=True, related_name="+"
    )
    name = models.CharField(_("name"), max_length=200)
    zone = models.PositiveSmallIntegerField()
    degree = models.PositiveSmallIntegerField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    calculation = models.ForeignKey(
        Calculation, models.PROTECT, null=True, blank=True, related_name="+"
    )

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("local system")
        ordering = ("name", "pk")

    def __str__(self) -> str:
        return self.name


auditlog.register(Calculation, include_fields=["tool", "title", "passed"])
auditlog.register(NamedSystem, include_fields=["name"])

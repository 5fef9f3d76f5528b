"""The project's bank of control points, which all its members share."""

from collections.abc import Sequence

from auditlog.registry import auditlog
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import StoredFile
from formats.messages import Message
from projects.models.access import SharedQuerySet
from transforms.bank import classes
from transforms.bank.showing import Position, positions

POINT_CLASSES = [("", _("unclassified")), *((name, name) for name in classes.HORIZONTAL)]
HEIGHT_CLASSES = [
    *POINT_CLASSES[:1],
    *((name, name) for name in classes.VERTICAL[:-1]),
    ("survey", _("survey network")),
]
#: What a person may change. Coordinates change only by an import, whose file is kept.
EDITABLE = (
    "point_class",
    "position_error",
    "military",
    "height_class",
    "levelling_error",
    "height_error",
    "remark",
)
#: The errors among those, and the largest figure that each takes.
ERRORS, MAX_ERROR = ("position_error", "levelling_error", "height_error"), 1000


def _error(label: StrOrPromise) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(
        label,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(MAX_ERROR)],
    )


class ControlPoint(models.Model):
    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    number = models.CharField(_("number"), max_length=64)
    #: G-2's. Empty for a tenth point in one cell, which that scheme cannot number.
    identifier = models.CharField(_("identifier"), max_length=15, blank=True)
    #: As catalogued: `{system: [X, Y]}`, where a local system is "local:NAME".
    coordinates = models.JSONField(default=dict)
    #: On GRS-80, in degrees, from the most modern of those systems.
    latitude = models.FloatField()
    longitude = models.FloatField()
    height = models.FloatField(null=True, blank=True)
    point_class = models.CharField(
        _("horizontal class"), max_length=6, blank=True, choices=POINT_CLASSES
    )
    height_class = models.CharField(
        _("vertical class"), max_length=6, blank=True, choices=HEIGHT_CLASSES
    )
    position_error = _error(_("position error mp [m]"))
    levelling_error = _error(_("levelling error mo [mm/km]"))
    height_error = _error(_("height error mH [mm]"))
    military = models.BooleanField(_("military network: never a fit point"), default=False)
    remark = models.CharField(_("remark"), max_length=300, blank=True)
    #: Whether it has `faults`, for filtering.
    misclassed = models.BooleanField(default=False)

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("control point")
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=("project", "number"), name="one_point_per_number"),
        )

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("control-point", args=[self.project_id, self.pk])

    @property
    def positions(self) -> list[Position]:
        project, place = self.project, complex(self.latitude, self.longitude)
        wanted = (project.system_2000, project.system_1965, "1992", "BL-GRS80")
        height = project.mean_height if self.height is None else self.height
        return list(positions(self.coordinates, place, height, wanted))

    @property
    def faults(self) -> list[Message]:
        found = (
            classes.position_fault(self.point_class, self.position_error),
            classes.height_fault(self.height_class, self.levelling_error, self.height_error),
        )
        return [fault for fault in found if fault]


class BankImport(models.Model):
    """A list that was read into the bank."""

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    name = models.CharField(_("file"), max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    system = models.CharField(_("system"), max_length=100)
    added = models.PositiveIntegerField(_("points added"))
    changed = models.PositiveIntegerField(_("points changed"))
    #: The name of whoever imported the list although its points lie far outside the county.
    outside_confirmed_by = models.CharField(
        _("points outside the county confirmed by"), max_length=400, blank=True, default=""
    )
    #: What was passed over, decided or replaced. Not stored: only the one who imports is told.
    notes: Sequence[Message] = ()

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("import of control points")

    def __str__(self) -> str:
        return self.name


auditlog.register(ControlPoint, include_fields=["number", "identifier", *EDITABLE])
auditlog.register(
    BankImport, include_fields=["name", "system", "added", "changed", "outside_confirmed_by"]
)

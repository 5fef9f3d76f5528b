"""A project and the land that it covers."""

import re
from decimal import Decimal
from typing import Any

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.models.access import SetUpQuerySet

#: In the order of their TERYT codes: 02, 04, … 32.
_VOIVODESHIPS = (
    *("dolnośląskie", "kujawsko-pomorskie", "lubelskie", "lubuskie", "łódzkie", "małopolskie"),
    *("mazowieckie", "opolskie", "podkarpackie", "podlaskie", "pomorskie", "śląskie"),
    *("świętokrzyskie", "warmińsko-mazurskie", "wielkopolskie", "zachodniopomorskie"),
)


class ProjectQuerySet(SetUpQuerySet["Project"]):
    project_path = "pk"


class RequiredSignature(models.TextChoices):
    """The least that a project takes as a party's signature."""

    ANY = "", _("Any signature, including a scan of a hand signature")
    QUALIFIED_OR_ZAUFANY = "qualified_or_zaufany", _("A qualified signature or podpis zaufany")
    QUALIFIED = "qualified", _("Only a qualified signature")


def _ratio(label: StrOrPromise, default: str) -> Any:
    validators = [MinValueValidator(0), MaxValueValidator(100)]
    return models.DecimalField(
        label, max_digits=5, decimal_places=2, default=Decimal(default), validators=validators
    )


class Project(models.Model):
    name = models.CharField(_("name"), max_length=200)
    county = models.CharField(_("county"), max_length=100)
    teryt = models.CharField(
        _("county's TERYT code"),
        max_length=4,
        validators=[
            RegexValidator(
                r"^(0[2468]|[12][02468]|3[02])[0-9]{2}\Z",
                _("Four digits, the first two those of a voivodeship, such as 1804."),
            )
        ],
    )
    contract_number = models.CharField(_("contract number"), max_length=100, blank=True)
    #: These three name the ordering party in documents: see `projects.ordering`.
    office_town = models.CharField(_("office's town, as after “w”"), max_length=100, blank=True)
    office_name = models.CharField(_("office's full name"), max_length=200, blank=True)
    office_address = models.CharField(_("office's address"), max_length=200, blank=True)
    zone_1965 = models.PositiveSmallIntegerField(
        _("zone of “1965”"), choices=[(zone, str(zone)) for zone in range(1, 6)]
    )
    zone_2000 = models.PositiveSmallIntegerField(
        _("zone of “2000”"), choices=[(zone, f"{zone} ({3 * zone}°)") for zone in range(5, 9)]
    )
    mean_height = models.FloatField(
        _("mean height [m]"), validators=[MinValueValidator(-10), MaxValueValidator(2500)]
    )
    it_system = models.CharField(
        _("county's system for BDOT500 and GESUT"), max_length=100, blank=True
    )
    sketches_per_operat = _ratio(_("sketches per operat"), "1.5")
    percent_bdot500 = _ratio(_("operaty for BDOT500 only [per cent]"), "45")
    percent_gesut = _ratio(_("operaty for GESUT only [per cent]"), "35")
    percent_both = _ratio(_("operaty for both [per cent]"), "20")
    sliver = models.FloatField(
        _("sliver threshold [m²]"),
        default=1.0,
        validators=[MinValueValidator(0.01), MaxValueValidator(100)],
    )
    point_error = models.FloatField(
        _("boundary points' error [m]"),
        default=0.1,
        validators=[MinValueValidator(0.01), MaxValueValidator(10)],
    )
    required_signature = models.CharField(
        _("required signature"), max_length=20, choices=RequiredSignature, blank=True, default=""
    )
    boundary_name = models.CharField(_("county boundary"), max_length=200, blank=True)
    boundary_file = models.ForeignKey(
        "core.StoredFile", models.PROTECT, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    #: The boundary as it was read, in JSON. Runs keep their own reference to it.
    outline = models.ForeignKey(
        "core.StoredFile", models.PROTECT, null=True, blank=True, related_name="+"
    )

    objects = ProjectQuerySet.as_manager()

    class Meta:
        verbose_name = _("project")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])

    def clean(self) -> None:
        self.county = re.sub(r"(?i)^powiat\s+", "", self.county)  # Pages and forms add the word.
        self.office_town = re.sub(r"(?i)^we?\s+", "", self.office_town)
        if self.percent_bdot500 + self.percent_gesut + self.percent_both != 100:
            raise ValidationError(_("The three shares must add up to 100."))
        if self.pk and self.units.exclude(teryt__startswith=self.teryt).exists():
            raise ValidationError(
                {"teryt": _("The project's cadastral units belong to another county.")}
            )

    @property
    def voivodeship(self) -> str:
        return _VOIVODESHIPS[int(self.teryt[:2]) // 2 - 1]

    @property
    def system_1965(self) -> str:
        return f"1965/{self.zone_1965}"

    @property
    def system_2000(self) -> str:
        return f"2000/{3 * self.zone_2000}"


class CadastralUnit(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="units")
    teryt = models.CharField(
        _("identifier"),
        max_length=8,
        validators=[RegexValidator(r"^[0-9]{6}_[1-589]\Z", _("Write it as in 180404_2."))],
    )
    name = models.CharField(_("name"), max_length=100)

    objects = SetUpQuerySet.as_manager()

    class Meta:
        verbose_name = _("cadastral unit")
        ordering = ("teryt",)
        constraints = (
            models.UniqueConstraint(
                fields=("project", "teryt"),
                name="one_unit_per_teryt",
                violation_error_message=_("The project already has this unit."),
            ),
        )

    def __str__(self) -> str:
        return f"{self.teryt} {self.name}"

    def clean(self) -> None:
        if self.project_id and self.teryt and not self.teryt.startswith(self.project.teryt):
            message = _("A unit of this county begins with %(teryt)s.") % {
                "teryt": self.project.teryt
            }
            raise ValidationError({"teryt": message})


class Obreb(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="obreby")
    unit = models.ForeignKey(
        CadastralUnit, models.RESTRICT, related_name="obreby", verbose_name=_("cadastral unit")
    )
    number = models.CharField(
        _("number"),
        max_length=4,
        validators=[RegexValidator(r"^[0-9]{4}\Z", _("Four digits, such as 0007."))],
    )
    name = models.CharField(_("name"), max_length=100)

    objects = SetUpQuerySet.as_manager()

    class Meta:
        verbose_name = _("obręb")
        ordering = ("unit__teryt", "number")
        constraints = (
            models.UniqueConstraint(
                fields=("unit", "number"),
                name="one_obreb_per_number",
                violation_error_message=_("The unit already has an obręb of this number."),
            ),
        )

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def clean(self) -> None:
        if self.project_id and self.unit_id and self.unit.project_id != self.project_id:
            raise ValidationError({"unit": _("Choose one of this project's units.")})

    @property
    def teryt(self) -> str:
        return f"{self.unit.teryt}.{self.number}"


auditlog.register(Project, exclude_fields=["id", "created_at", "boundary_file", "outline"])
auditlog.register(CadastralUnit, include_fields=["teryt", "name"])
auditlog.register(Obreb, include_fields=["unit", "number", "name"])

"""Materials of the county's archive, their scans and their loans."""

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import polish
from core.models import StoredFile
from formats.job_numbers import split_job_numbers
from formats.report import day_text
from projects.models.access import SharedQuerySet, WorkQuerySet

#: The kinds that Annex 4's footnote gives as examples. A project may use any others.
KINDS = (
    "operat techniczny założenia EGiB",
    "operat techniczny odnowienia EGiB",
    "operat techniczny scalenia gruntów",
    "operat techniczny wymiany gruntów",
    "operat techniczny podziału nieruchomości",
    "operat techniczny aktualizacji mapy zasadniczej",
    "mapa zasadnicza",
    "mapa scaleniowa",
)
KERG_LENGTH = 1000


def key_of(number: str) -> str:
    """An identifier or KERG number without the case and spaces that people vary."""
    return "".join(number.lower().split())


class Material(models.Model):
    """An operat, a map or another item of the county's archive that the work may draw on."""

    project = models.ForeignKey(
        "projects.Project", models.PROTECT, related_name="+", db_index=False
    )
    identifier = models.CharField(_("identifier"), max_length=100, blank=True)
    #: Its job numbers as one text, such as `15/2012; 19/2012`. `kergs` lists them.
    kerg = models.CharField(_("KERG number"), max_length=KERG_LENGTH, blank=True)
    kind = models.CharField(_("kind"), max_length=150, blank=True)
    date = models.DateField(_("date"), null=True, blank=True)
    #: The date's year, or all that is known of it.
    year = models.PositiveSmallIntegerField(
        _("year"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1800), MaxValueValidator(2200)],
    )
    obreby = models.ManyToManyField(
        "projects.Obreb", through="Coverage", blank=True, verbose_name=_("obręby")
    )
    #: The obręby as they were last set, for lists, search and history.
    obreby_text = models.TextField(_("obręby"), blank=True)
    parcels = models.TextField(_("parcels"), max_length=4000, blank=True)
    bdot500 = models.BooleanField("BDOT500", default=False)
    gesut = models.BooleanField("GESUT", default=False)
    egib = models.BooleanField("EGiB", default=False)
    sketches = models.PositiveSmallIntegerField(
        _("sketches"), null=True, blank=True, validators=[MaxValueValidator(10_000)]
    )
    system = models.CharField(_("coordinate system"), max_length=60, blank=True)
    remarks = models.TextField(_("remarks"), max_length=2000, blank=True)

    #: See `projects.services.revisions`.
    revision = models.PositiveBigIntegerField(default=0)
    key = models.CharField(max_length=210)
    sort_key = models.CharField(max_length=400)
    search_text = models.TextField()

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("material")
        ordering = ("sort_key", "pk")
        indexes = (models.Index(fields=("project", "sort_key", "id"), name="materials_in_order"),)
        constraints = (
            models.UniqueConstraint(
                fields=("project", "key"),
                name="one_material_per_identifier",
                violation_error_message=_(
                    "The inventory already has a material with this identifier."
                ),
            ),
        )

    def __str__(self) -> str:
        return self.identifier or self.kerg

    def get_absolute_url(self) -> str:
        return reverse("material", args=[self.project_id, self.pk])

    def clean(self) -> None:
        if not (self.identifier or self.kergs):
            raise ValidationError(_("Give the identifier, the KERG number or both."))

    def derived(self) -> dict[str, object]:
        """The fields that follow from the others."""
        texts = (
            self.identifier,
            self.kerg,
            self.kind,
            self.obreby_text,
            self.parcels,
            self.remarks,
        )
        return {
            "year": self.date.year if self.date else self.year,
            "key": key_of(self.identifier) or f"kerg {key_of(self.kerg)[:200]}",
            "sort_key": polish.natural_key(str(self)),
            "search_text": polish.searchable(*texts),
        }

    @property
    def kergs(self) -> list[str]:
        """Each of its job numbers."""
        return split_job_numbers(self.kerg)

    @property
    def date_text(self) -> str:
        """The date, or the year if no more is known."""
        return day_text(self.date) if self.date else str(self.year or "")

    @property
    def bases(self) -> str:
        named = (("BDOT500", self.bdot500), ("GESUT", self.gesut), ("EGiB", self.egib))
        return ", ".join(name for name, concerned in named if concerned)


class Coverage(models.Model):
    """An obręb that a material concerns, which therefore cannot be deleted."""

    material = models.ForeignKey(Material, models.CASCADE, related_name="coverage", db_index=False)
    obreb = models.ForeignKey("projects.Obreb", models.PROTECT, related_name="+")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("material", "obreb"), name="one_coverage"),)

    def __str__(self) -> str:
        return str(self.obreb)


class Scan(models.Model):
    """A scanned file of a material."""

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    #: Null while no material matches its name.
    material = models.ForeignKey(
        Material,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="scans",
        verbose_name=_("material"),
    )
    name = models.CharField(_("name"), max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: 0 for a file that cannot be shown, only downloaded.
    pages = models.PositiveIntegerField()

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("scan")
        ordering = ("name", "pk")
        constraints = (
            models.UniqueConstraint(fields=("project", "name", "file"), name="one_scan_per_upload"),
        )

    def __str__(self) -> str:
        return self.name


#: The fields that the loans of one lending share.
SAME_LENDING = ("contractor_id", "lending", "lent_on", "due_on")


class Loan(models.Model):
    """A material's paper original, lent to a contractor."""

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    material = models.ForeignKey(Material, models.PROTECT, related_name="loans")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    lent_on = models.DateField(_("lent on"))
    due_on = models.DateField(_("due on"), null=True, blank=True)
    returned_on = models.DateField(_("returned on"), null=True, blank=True)
    #: Shared by the materials that were lent together. 0 for loans from before it was kept.
    lending = models.PositiveIntegerField(default=0, editable=False)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("loan")
        ordering = ("-pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("material",), condition=Q(returned_on=None), name="one_borrower"
            ),
            models.CheckConstraint(
                condition=Q(returned_on=None) | Q(returned_on__gte=F("lent_on")),
                name="returned_after_lent",
            ),
        )

    def __str__(self) -> str:
        return str(self.material)

    @property
    def receipt_subject(self) -> str:
        """What its lending's receipt is about, among the firm's documents."""
        return f"lending {self.lending} {self.lent_on} {self.due_on or ''}".strip()

    def lent_together(self) -> "models.QuerySet[Loan]":
        """The loans of its lending, itself among them."""
        return Loan.objects.filter(**{name: getattr(self, name) for name in SAME_LENDING})


auditlog.register(
    Material,
    include_fields=[
        *("identifier", "kerg", "kind", "date", "year", "obreby_text", "parcels"),
        *("bdot500", "gesut", "egib", "sketches", "system", "remarks"),
    ],
)
auditlog.register(Scan, include_fields=["name", "material"])
auditlog.register(Loan, include_fields=["lent_on", "due_on", "returned_on"])

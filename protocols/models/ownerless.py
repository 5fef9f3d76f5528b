"""Annex 6: protocols on land whose owner cannot be established.

Declarants, informants and attachments are personal data. They stay out of every `__str__` and out
of history, and are read only through `protocols.privacy`.
"""

from typing import Any

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import StoredFile, User
from projects.models.access import WorkQuerySet
from protocols import identity


def _line(label: StrOrPromise, length: int = 200, **options: Any) -> Any:
    """Every field may be empty, so that a draft saves incomplete."""
    return models.CharField(label, max_length=length, blank=True, **options)


def _text(label: StrOrPromise, length: int = 2000) -> Any:
    return models.TextField(label, max_length=length, blank=True)


class Protocol(models.Model):
    class Office(models.TextChoices):
        COUNTY = "county", _("Starostwo Powiatowe")
        CITY = "city", _("Urząd Miejski")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    authors = models.ManyToManyField(User, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    finding = models.ForeignKey(
        "Finding", models.SET_NULL, null=True, blank=True, related_name="protocols"
    )

    obreb = models.ForeignKey(
        "projects.Obreb",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("obręb"),
    )
    parcels = _line(_("parcels"), 500)
    office = models.CharField(
        _("office searched"), max_length=10, choices=Office, default=Office.COUNTY
    )
    office_town = _line(_("the office is in"), 100)
    court_town = _line(_("the district court is in"), 100)
    searched_from = models.DateField(_("searched from"), null=True, blank=True)
    searched_until = models.DateField(_("searched until"), null=True, blank=True)
    inspected_on = models.DateField(_("inspected on"), null=True, blank=True)
    informants = _text(_("information was given by"))
    land_use = _text(_("the land is used as"))
    buildings = _text(_("buildings"))
    structures = _text(_("structures"))
    devices = _text(_("devices"))
    drawn_up_by = _line(_("drawn up by"))
    #: See `projects.services.revisions`. Its declarants and attachments share it.
    revision = models.PositiveBigIntegerField(_("revision"), default=0)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("protocol")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return (
            f"G{self.pk} (dz. {Truncator(self.parcels).chars(60)})"
            if self.parcels
            else f"G{self.pk}"
        )

    def get_absolute_url(self) -> str:
        return reverse("protocol", args=[self.project_id, self.pk])

    def clean(self) -> None:
        today, errors = timezone.localdate(), {}
        if self.searched_from and self.searched_until and self.searched_from > self.searched_until:
            errors["searched_until"] = _("The period ends before it begins.")
        for name in ("searched_from", "searched_until", "inspected_on"):
            if (getattr(self, name) or today) > today:
                errors[name] = _(
                    "A protocol records what has happened, so this cannot be in the future."
                )
        if errors:
            raise ValidationError(errors)

    def written_by(self, user: User) -> bool:
        return self.authors.filter(pk=user.pk).exists()


class Declarant(models.Model):
    """For an organisation, the names and the identity card are its representative's."""

    class Kind(models.TextChoices):
        PERSON = "person", _("natural person")
        ORGANISATION = "organisation", _("organisation")

    protocol = models.ForeignKey(Protocol, models.CASCADE, related_name="declarants")
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.PERSON)
    given_names = _line(_("given names"))
    surname = _line(_("surname"))
    parents = _line(_("parents' given names"))
    pesel = _line("PESEL", 20, validators=[identity.validate_pesel])
    without_pesel = models.BooleanField(_("has no PESEL"), default=False)
    full_name = _line(_("full name of the organisation"), 300)
    short_name = _line(_("short name"))
    seat = _line(_("seat"))
    regon = _line("REGON", 20, validators=[identity.validate_regon])
    address = _line(_("address"), 300)
    card_number = _line(_("identity card's number"), 40)
    card_issuer = _line(_("issued by"))
    other_document = _line(_("another document in place of a Polish identity card"), 100)
    statement = _text(_("statement"), 10_000)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} ••••••"

    def clean(self) -> None:
        self.pesel, self.regon = identity.compact(self.pesel), identity.compact(self.regon)
        errors = {}
        if self.pesel and self.without_pesel:
            errors["without_pesel"] = _("Give the PESEL, or say that there is none, but not both.")
        if (
            self.card_number
            and not self.other_document
            and not identity.is_identity_card(self.card_number)
        ):
            errors["card_number"] = _(
                "An identity card has three letters and six digits, "
                "and this one's check digit does not agree."
            )
        if errors:
            raise ValidationError(errors)


class Attachment(models.Model):
    protocol = models.ForeignKey(Protocol, models.CASCADE, related_name="attachments")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.file_id[:12]


auditlog.register(Protocol, include_fields=["obreb", "parcels", "revision"])

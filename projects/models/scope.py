"""The contract's scope: Annex 2's tables and its estimate of operaty."""

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from projects.models.access import SharedQuerySet

_YEAR = [MinValueValidator(1800), MaxValueValidator(2200)]
_TAKEN = _("The table already has a row for this.")


class ScopeRow(models.Model):
    """A row of one of the eight tables. `projects.scope.tables` says what `values` holds in each."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    table = models.PositiveSmallIntegerField(choices=[(n, str(n)) for n in range(1, 9)])
    unit = models.ForeignKey("CadastralUnit", models.RESTRICT, related_name="+")
    obreb = models.ForeignKey("Obreb", models.RESTRICT, null=True, blank=True, related_name="+")
    values = models.JSONField(_("values"), default=dict, blank=True)

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("row of the scope")
        ordering = ("table", "unit__teryt", "obreb__number")
        constraints = (
            models.UniqueConstraint(
                fields=("table", "unit"),
                condition=Q(obreb=None),
                name="one_row_per_unit",
                violation_error_message=_TAKEN,
            ),
            models.UniqueConstraint(
                fields=("table", "obreb"), name="one_row_per_obreb", violation_error_message=_TAKEN
            ),
        )

    def __str__(self) -> str:
        return f"{self.table}: {self.obreb or self.unit}"


class OperatPeriod(models.Model):
    """Its operaty are counted, or estimated as a share of those that are."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    name = models.CharField(_("name"), max_length=100)
    first_year = models.PositiveSmallIntegerField(
        _("first year"), null=True, blank=True, validators=_YEAR
    )
    last_year = models.PositiveSmallIntegerField(
        _("last year"), null=True, blank=True, validators=_YEAR
    )
    count = models.PositiveIntegerField(
        _("operaty counted"), null=True, blank=True, validators=[MaxValueValidator(10**7)]
    )
    percent = models.DecimalField(
        _("or per cent of those counted in other periods"),
        max_digits=6,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("period")
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if (self.count is None) == (self.percent is None):
            raise ValidationError(_("Give either the count or the percentage."))
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValidationError({"last_year": _("The period ends before it begins.")})


auditlog.register(ScopeRow, include_fields=["values"])
auditlog.register(
    OperatPeriod, include_fields=["name", "first_year", "last_year", "count", "percent"]
)

"""The automatic checks: their findings, their severities and their schemas."""

from typing import TYPE_CHECKING

from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import StoredFile
from deliverables.checks.result import ERROR, OFF, WARNING
from deliverables.models.decisions import WarningDecision
from projects.models.access import SharedQuerySet

if TYPE_CHECKING:
    from deliverables.models.deliveries import Round

SEVERITIES = [(ERROR, _("error")), (WARNING, _("warning")), (OFF, _("not checked"))]


class _InRound(models.Model):
    """Declared before the other fields of a finding, so that exports begin with its round."""

    round = models.ForeignKey("deliverables.Round", models.CASCADE, related_name="findings")

    class Meta:
        abstract = True


class BaseFinding(models.Model):
    """A finding of a round or of a trial. See `deliverables.checks.result.Finding`."""

    rule = models.CharField(max_length=40)
    severity = models.CharField(max_length=10, choices=SEVERITIES)
    message = models.JSONField()
    file = models.TextField(blank=True)
    line = models.BigIntegerField(null=True)
    gml_id = models.TextField(blank=True)
    type = models.TextField(blank=True)
    north = models.FloatField(null=True)
    east = models.FloatField(null=True)
    key = models.CharField(max_length=32)
    #: The round before did not have it.
    new = models.BooleanField()
    #: "" in rounds checked before warnings could be accepted.
    family = models.CharField(max_length=32, blank=True, default="")
    #: The decision by which this warning stood accepted in its round.
    acceptance = models.ForeignKey(
        WarningDecision, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta:
        abstract = True
        ordering = ("severity", models.F("acceptance").asc(nulls_first=True), "rule", "pk")

    def __str__(self) -> str:
        return f"{self.rule} {self.gml_id}"

    @property
    def standing(self) -> str:
        """Its severity in words, with an accepted warning set apart."""
        return str(_("accepted warning") if self.acceptance_id else self.get_severity_display())

    @property
    def tone(self) -> str:
        return "bad" if self.severity == ERROR else "idle" if self.acceptance_id else "warn"


class CheckFinding(BaseFinding, _InRound):
    @property
    def checked(self) -> "Round":
        return self.round


class RuleSetting(models.Model):
    """A project's departure from a rule's default severity."""

    project = models.ForeignKey("projects.Project", models.CASCADE, related_name="+")
    rule = models.CharField(max_length=40)
    severity = models.CharField(_("severity"), max_length=10, choices=SEVERITIES)

    objects = SharedQuerySet.as_manager()

    class Meta:
        verbose_name = _("rule")
        constraints = (
            models.UniqueConstraint(fields=("project", "rule"), name="one_setting_per_rule"),
        )

    def __str__(self) -> str:
        return self.rule


class SchemaPack(models.Model):
    """A ZIP of XSD files. The latest is the one in use."""

    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    schemas = models.JSONField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name


auditlog.register(RuleSetting, include_fields=["severity"])
auditlog.register(SchemaPack, include_fields=["name"])

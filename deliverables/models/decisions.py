"""What the county's staff decided about warnings of the automatic checks."""

from auditlog.registry import auditlog
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import User
from projects.models.access import WorkQuerySet


class WarningDecision(models.Model):
    """Accepts some warnings of one rule, or withdraws their acceptance. It never changes.

    A deliverable's decisions, read in order, tell which of its warnings stand accepted.
    """

    class Kind(models.TextChoices):
        ACCEPTED = "accepted", _("Warnings accepted")
        WITHDRAWN = "withdrawn", _("Acceptance withdrawn")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    #: The round that was under review.
    round = models.ForeignKey("Round", models.PROTECT, related_name="warning_decisions")
    kind = models.CharField(_("decision"), max_length=10, choices=Kind)
    rule = models.CharField(_("rule"), max_length=40)
    count = models.PositiveIntegerField(_("number of warnings"))
    #: One for each warning: see `deliverables.faults`.
    faults = models.JSONField()
    reason = models.TextField(_("reason"), max_length=1000)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(auto_now_add=True)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("decision on warnings")
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.round}: {self.rule}"

    def get_absolute_url(self) -> str:
        return f"{reverse('round-findings', args=[self.project_id, self.round_id])}#decisions"


auditlog.register(WarningDecision, include_fields=["kind", "rule", "count", "reason"])

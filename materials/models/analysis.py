"""Annex 4: a firm's verdict on a material, and the Geodeta Powiatowy's answer."""

from auditlog.registry import auditlog
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import User
from materials.models.inventory import Material
from projects.models.access import WorkQuerySet


class Analysis(models.Model):
    class Verdict(models.TextChoices):
        USABLE = "usable", _("usable")
        PARTLY = "partly", _("usable in part")
        UNUSABLE = "unusable", _("not usable")

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Awaiting agreement")
        AGREED = "agreed", _("Agreed")
        RETURNED = "returned", _("Returned")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    material = models.ForeignKey(Material, models.PROTECT, related_name="analyses", db_index=False)
    verdict = models.CharField(_("verdict"), max_length=10, choices=Verdict)
    justification = models.TextField(_("scope of use, or reason"), max_length=2000, blank=True)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    analysed_on = models.DateField()

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PROPOSED)
    remark = models.TextField(_("remark"), max_length=1000, blank=True)
    reviewer = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    reviewed_on = models.DateField(null=True, blank=True)
    #: See `projects.services.revisions`.
    revision = models.PositiveBigIntegerField()

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("analysis")
        constraints = (
            models.UniqueConstraint(
                fields=("material", "contractor"), name="one_analysis_per_firm"
            ),
            models.CheckConstraint(
                condition=Q(verdict="usable") | ~Q(justification=""), name="reason_unless_usable"
            ),
        )

    def __str__(self) -> str:
        return str(self.material)

    def get_absolute_url(self) -> str:
        query = {"contractor": self.contractor_id}
        return reverse("analysis-entry", args=[self.project_id, self.material_id], query=query)

    @property
    def status(self) -> "Analysis.State":
        return self.State(self.state)

    @property
    def tone(self) -> str:
        return {"proposed": "busy", "agreed": "good", "returned": "warn"}[self.state]


auditlog.register(Analysis, include_fields=["verdict", "justification", "state", "remark"])

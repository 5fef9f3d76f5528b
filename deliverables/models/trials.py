"""Trial checks: a firm's own business, which nothing else in the project refers to."""

from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from core.models import Job, StoredFile, User
from deliverables.models.checks import BaseFinding, CheckFinding
from deliverables.models.deliveries import Deliverable, Round
from deliverables.models.issued import IssuedFile
from deliverables.models.results import CheckResult
from projects.models.access import memberships_of


class TrialQuerySet(models.QuerySet["Trial"]):
    def kept(self) -> Self:
        """Those whose time has not passed. The rest only wait to be removed."""
        return self.filter(expires_at__gt=timezone.now())

    def visible_to(self, user: User) -> Self:
        """Only the firm's own members see a trial: not the county, and not an administrator."""
        return self.kept().filter(contractor_id__in=memberships_of(user).values("contractor_id"))


class Trial(CheckResult, models.Model):
    """Files checked as a round would be, without making one. It is not in history, on purpose.

    What it has in common with a `Round` has the same name, so that the same code shows both.
    """

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    deliverable = models.ForeignKey(Deliverable, models.CASCADE, related_name="trials")
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()

    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    verdict = models.CharField(max_length=10, choices=Round.Verdict, blank=True)
    summary = models.JSONField(null=True, blank=True)
    #: What it was checked as and against. They are set together with the verdict.
    changes_only = models.BooleanField(null=True, blank=True)
    issued = models.ForeignKey(IssuedFile, models.SET_NULL, null=True, blank=True, related_name="+")
    round_before = models.ForeignKey(
        Round, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    objects = TrialQuerySet.as_manager()

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return gettext("Trial check: %(name)s") % {"name": self.deliverable.name}

    def get_absolute_url(self) -> str:
        return reverse("trial", args=[self.project_id, self.pk])

    def earlier(self) -> Round | None:
        return self.round_before

    def fixed_findings(self) -> models.QuerySet[CheckFinding]:
        """Those of the round before that this trial would have listed, and does not have."""
        if not (self.round_before and was_read(self)):
            return CheckFinding.objects.none()
        gone = self.round_before.findings.exclude(key__in=self.findings.values("key"))
        return gone.exclude(rule__in=(self.summary or {})["partial_rules"])


class TrialFile(models.Model):
    trial = models.ForeignKey(Trial, models.CASCADE, related_name="files")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name


class TrialFinding(BaseFinding):
    trial = models.ForeignKey(Trial, models.CASCADE, related_name="findings")

    @property
    def checked(self) -> Trial:
        return self.trial


#: Files that the automatic checks are run on, and one finding in them.
Checked = Round | Trial
AnyFinding = CheckFinding | TrialFinding


def was_read(checked: Checked) -> bool:
    """Whether the checks have read its GML, so that it has findings, contents and a map."""
    return "errors" in (checked.summary or {})


def kind_of(checked: Checked) -> str:
    """The word that begins the names of its routes and of its map."""
    return "trial" if isinstance(checked, Trial) else "round"


def findings_list(checked: Checked) -> str:
    """The name of the list of its findings on the map."""
    return f"{'trial-' if isinstance(checked, Trial) else ''}findings-{checked.pk}"

"""What is to be delivered, each round of its delivery, and its defects."""

from auditlog.registry import auditlog
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import Job, StoredFile, User
from deliverables.models.checks import CheckFinding
from deliverables.models.issued import IssuedFile
from deliverables.models.results import CheckResult
from deliverables.pins import Pin
from projects.models.access import WorkQuerySet
from projects.models.documents import optional_file


class Deliverable(models.Model):
    class Kind(models.TextChoices):
        BDOT500 = "BDOT500", "BDOT500"
        GESUT = "GESUT", "GESUT"
        EGIB = "EGiB", "EGiB"
        OPERAT = "operat", _("Operat")
        REPORT = "report", _("Report")
        OTHER = "other", _("Other")

    class State(models.TextChoices):
        EXPECTED = "expected", _("Expected")
        CHECKING = "checking", _("Being checked")
        REJECTED = "rejected", _("Rejected by the checks")
        REVIEW = "review", _("In review")
        RETURNED = "returned", _("Returned with defects")
        ACCEPTED = "accepted", _("Delivery accepted")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    stage = models.ForeignKey(
        "projects.Stage", models.PROTECT, related_name="deliverables", verbose_name=_("stage")
    )
    contractor = models.ForeignKey(
        "projects.Contractor", models.PROTECT, related_name="+", verbose_name=_("contracting firm")
    )
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    #: With neither, it is for the whole project.
    unit = models.ForeignKey(
        "projects.CadastralUnit", models.PROTECT, null=True, blank=True, related_name="+"
    )
    obreb = models.ForeignKey(
        "projects.Obreb", models.PROTECT, null=True, blank=True, related_name="+"
    )
    note = models.CharField(_("description"), max_length=150, blank=True)
    #: Kind, place and note, as it is called everywhere.
    name = models.CharField(_("name"), max_length=300)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.EXPECTED)
    accepted_on = models.DateField(null=True, blank=True)
    #: Whether its files hold only what was added, changed or ended, and not a whole base.
    changes_only = models.BooleanField(_("changes only"), default=False)
    #: The latest of its `issued_files`, with which each new round is compared.
    issued_name = models.CharField(_("issued data"), max_length=200, blank=True)
    issued_file = optional_file()

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("deliverable")
        ordering = ("stage__due_on", "name", "pk")
        constraints = (
            models.UniqueConstraint(
                fields=("stage", "contractor", "name"),
                name="one_deliverable",
                violation_error_message=_("The stage already expects this."),
            ),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("deliverable", args=[self.project_id, self.pk])

    @property
    def status(self) -> "Deliverable.State":
        return self.State(self.state)

    @property
    def tone(self) -> str:
        return {"expected": "idle", "rejected": "bad", "returned": "warn", "accepted": "good"}.get(
            self.state, "busy"
        )

    @property
    def is_gml(self) -> bool:
        return self.kind in (self.Kind.BDOT500, self.Kind.GESUT, self.Kind.EGIB)

    @property
    def personal(self) -> bool:
        """Whether its files name the land's owners."""
        return self.kind in (self.Kind.EGIB, self.Kind.OPERAT)


#: The states in which it is the contractor's move.
WITH_CONTRACTOR = (
    Deliverable.State.EXPECTED,
    Deliverable.State.REJECTED,
    Deliverable.State.RETURNED,
)


class Round(CheckResult, models.Model):
    """A submission. Its files never change; only what was decided about them is added."""

    class Verdict(models.TextChoices):
        POSITIVE = "positive", _("Passed")
        NEGATIVE = "negative", _("Failed the checks")
        UNVERIFIED = "unverified", _("No errors, but the schema was not checked")
        READABLE = "readable", _("Files readable; no other checks apply")

    class Outcome(models.TextChoices):
        RETURNED = "returned", _("Returned with defects")
        ACCEPTED = "accepted", _("Delivery accepted")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    deliverable = models.ForeignKey(Deliverable, models.PROTECT, related_name="rounds")
    number = models.PositiveSmallIntegerField()
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(auto_now_add=True)
    comment = models.TextField(_("comment"), max_length=2000, blank=True)
    review_due_on = models.DateField(null=True, blank=True)

    #: How it is checked: as its deliverable stood when it was sent, or sent to be checked again.
    #: Null for a round checked before PSIP looked at completeness.
    changes_only = models.BooleanField(_("changes only"), null=True, blank=True)
    issued = models.ForeignKey(
        IssuedFile,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("issued data"),
    )

    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    verdict = models.CharField(_("automatic verdict"), max_length=10, choices=Verdict, blank=True)
    #: The check's figures and notes: see `services.checking`.
    summary = models.JSONField(null=True, blank=True)
    report = optional_file()

    override_reason = models.TextField(
        _("reason for overriding the verdict"), max_length=1000, blank=True
    )
    overridden_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome, blank=True)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    reviewed_on = models.DateField(null=True, blank=True)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("round")
        ordering = ("-number",)
        constraints = (
            models.UniqueConstraint(fields=("deliverable", "number"), name="one_round_per_number"),
        )

    def __str__(self) -> str:
        return f"{self.deliverable} / {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.project_id, self.pk])

    @property
    def needs_override(self) -> bool:
        return (
            self.verdict in (self.Verdict.NEGATIVE, self.Verdict.UNVERIFIED)
            and not self.override_reason
        )

    @property
    def personal(self) -> bool:
        """Whether any of its files may name people."""
        return any(self.may_name_people(item) for item in self.files.all())

    def may_name_people(self, item: "RoundFile") -> bool:
        """Every file may, unless the checks read all of it and found no personal data."""
        return self.deliverable.personal or item.name not in (self.summary or {}).get("cleared", ())

    def earlier(self) -> "Round | None":
        """The last round before it whose GML could be checked."""
        return self.deliverable.rounds.filter(number__lt=self.number).exclude(report=None).first()

    def defects_so_far(self) -> "models.QuerySet[Defect]":
        """The deliverable's defects that were raised in this round or before it."""
        return Defect.objects.filter(
            deliverable=self.deliverable_id, round__number__lte=self.number
        )

    def fixed_findings(self) -> "models.QuerySet[CheckFinding]":
        """Those of the round before that this one would have listed, and no longer has."""
        partial = (self.summary or {}).get("partial_rules", [])
        earlier = self.earlier() if self.report_id else None
        return (
            earlier.findings.exclude(key__in=self.findings.values("key")).exclude(rule__in=partial)
            if earlier
            else self.findings.none()
        )


class RoundFile(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="files")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: For a ZIP, `[name, size, SHA-256]` of each file in it, once it has been checked.
    members = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=("round", "name"), name="one_file_per_name"),)

    def __str__(self) -> str:
        return self.name


class RoundRoster(models.Model):
    """A round's objects as a `checks.roster.Roster`. It can always be made again from its files."""

    round = models.OneToOneField(Round, models.CASCADE, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.round)


class Defect(models.Model):
    """Something that the county asks the contractor to mend in a deliverable."""

    class State(models.TextChoices):
        OPEN = "open", _("To be mended")
        ANSWERED = "answered", _("Answered")
        RESOLVED = "resolved", _("Mended")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey("projects.Contractor", models.PROTECT, related_name="+")
    deliverable = models.ForeignKey(Deliverable, models.PROTECT, related_name="defects")
    round = models.ForeignKey(Round, models.PROTECT, related_name="defects")
    number = models.PositiveSmallIntegerField()
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    raised_on = models.DateField()
    place = models.CharField(_("place"), max_length=300)
    description = models.TextField(_("description"), max_length=2000)
    basis = models.CharField(_("legal or contractual basis"), max_length=300)
    due_on = models.DateField(_("deadline"))
    reply = models.TextField(_("contractor's reply"), max_length=2000, blank=True)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN)
    #: Null also for one settled after its round was returned, until the next round is sent.
    closed_in = models.ForeignKey(
        Round, models.PROTECT, null=True, blank=True, related_name="closed_defects"
    )
    closed_on = models.DateField(null=True, blank=True)
    #: Its place on the map: see `deliverables.pins`.
    pin = models.JSONField(_("place on the map"), default=list, blank=True)
    pin_system = models.CharField(max_length=20, blank=True)
    #: What the pin was before it was moved: `pin` and `system`, `until` that round's number.
    earlier_pins = models.JSONField(default=list, blank=True)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("defect")
        ordering = ("deliverable_id", "number")
        constraints = (
            models.UniqueConstraint(fields=("deliverable", "number"), name="one_defect_per_number"),
        )

    def __str__(self) -> str:
        return f"{self.deliverable} / {self.mark}"

    def get_absolute_url(self) -> str:
        return f"{reverse('deliverable', args=[self.project_id, self.deliverable_id])}#defect-{self.pk}"

    def clean(self) -> None:
        if not self.pk and self.due_on and self.due_on < timezone.localdate():
            raise ValidationError({"due_on": _("The deadline cannot be in the past.")})

    @property
    def status(self) -> "Defect.State":
        return self.State(self.state)

    @property
    def tone(self) -> str:
        return {"open": "warn", "answered": "busy", "resolved": "good"}.get(self.state, "idle")

    @property
    def mark(self) -> str:
        return f"U{self.number}"

    @property
    def present_pin(self) -> Pin:
        return Pin(self.pin, self.pin_system)

    def pin_in(self, submission: Round) -> Pin:
        """The pin as it stood in that round."""
        for kept in self.earlier_pins:
            if submission.number <= kept["until"]:
                return Pin(kept["pin"], kept["system"])
        return self.present_pin

    @property
    def map_url(self) -> str:
        return self.url_on_map_of(self.round)

    def url_on_map_of(self, submission: Round) -> str:
        """The round's map with this defect open; the project's, if the round has none."""
        if not submission.report_id:
            return f"{reverse('map', args=[self.project_id])}?list=defects&item={self.pk}"
        return f"{submission.get_absolute_url()}?list=defects-{submission.pk}&item={self.pk}"


class DefectAttachment(models.Model):
    """A photo, a sketch or a document that shows a defect, or that goes with the reply to it."""

    defect = models.ForeignKey(Defect, models.CASCADE, related_name="attachments")
    name = models.CharField(_("name"), max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: It is the contractor's, not the county's.
    with_reply = models.BooleanField(default=False)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("attachment of a defect")
        ordering = ("with_reply", "pk")

    def __str__(self) -> str:
        return f"{self.defect}: {self.name}"

    @property
    def project_id(self) -> int:
        """With `contractor_id`, it tells history whose the entry is."""
        return self.defect.project_id

    @property
    def contractor_id(self) -> int:
        return self.defect.contractor_id

    @property
    def is_picture(self) -> bool:
        return self.name.lower().endswith((".jpg", ".jpeg", ".png", ".tif", ".tiff"))


UNSETTLED = (Defect.State.OPEN, Defect.State.ANSWERED)

auditlog.register(Deliverable, include_fields=["name", "state", "issued_name", "changes_only"])
auditlog.register(
    Round, include_fields=["comment", "verdict", "override_reason", "outcome", "changes_only"]
)
auditlog.register(
    Defect, include_fields=["place", "description", "basis", "due_on", "reply", "state", "pin"]
)
auditlog.register(DefectAttachment, include_fields=["name"])

"""Documents and their signatures."""

from collections import defaultdict
from typing import Any, Self

from auditlog.registry import auditlog
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Job, StoredFile, User
from projects.models.access import WorkQuerySet
from projects.models.members import Membership
from projects.roles import RIGHTS, Right, Role

#: Signs by hand; whoever may issue the document uploads the scan.
DECLARANT = "declarant"
SIGNERS = [*Role.choices, (DECLARANT, _("Declarant"))]


def optional_file() -> Any:
    return models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")


def in_another_role(user_id: int, role: str | None) -> Q:
    """The signatures that bar a person from signing the same document in this role."""
    return Q(user=user_id, state=Signature.State.ACCEPTED) & ~Q(role__in=[role or "", DECLARANT])


class DocumentQuerySet(WorkQuerySet["Document"]):
    def awaiting(self, *memberships: Membership | None) -> Self:
        """Those whose turn has come to the user whose memberships these are.

        It knows nothing of kinds: `projects.kinds.awaiting` also leaves out what they may not read.
        """
        undecided = Signature.objects.filter(state=Signature.State.UNDECIDED)
        projects: dict[tuple[int, str, bool], list[int]] = defaultdict(list)
        for member in filter(None, memberships):
            projects[member.user_id, member.role, member.awaits_confirmation].append(
                member.project_id
            )
        mine = Q(pk__in=[])
        for (user_id, role, unconfirmed), ids in projects.items():
            turns = [role, DECLARANT] if role == Role.CONTRACTOR else [role]
            turns = [] if unconfirmed else turns
            moves = Q(next_signer__in=turns) & ~Q(pk__in=undecided.values("document"))
            barring = Signature.objects.filter(in_another_role(user_id, role))
            moves &= ~Q(pk__in=barring.values("document"))
            named = f"parameters__signers__{role}"  # See `projects.signers`.
            for_others = Document.objects.filter(**{f"{named}__gt": 0}).exclude(**{named: user_id})
            moves &= ~Q(pk__in=for_others.values("pk"))
            if Right.JUDGE_SIGNATURES in RIGHTS[role]:
                moves |= Q(pk__in=undecided.exclude(user=user_id).values("document"))
            mine |= Q(project__in=ids) & moves
        return self.filter(mine, state=Document.State.ISSUED)


class Document(models.Model):
    """A draft, then issued, then signed. Once it has a number its data never changes."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ISSUING = "issuing", _("Being issued")
        ISSUED = "issued", _("Awaiting signatures")
        SIGNED = "signed", _("Signed")
        SUPERSEDED = "superseded", _("Superseded")

    project = models.ForeignKey("Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey(
        "Contractor", models.PROTECT, null=True, blank=True, related_name="+"
    )
    #: The key of its `projects.kinds.Kind`.
    kind = models.CharField(max_length=30)
    #: What it is about. A later document of the same kind, firm and subject supersedes it.
    subject = models.CharField(max_length=100)
    parameters = models.JSONField(default=dict, blank=True)
    title = models.CharField(_("name"), max_length=300)
    #: All that it prints, as JSON.
    data = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")

    state = models.CharField(_("state"), max_length=12, choices=State, default=State.DRAFT)
    number = models.CharField(_("number"), max_length=40, blank=True)
    issued_at = models.DateTimeField(null=True, blank=True)
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="successor"
    )
    #: The roles that sign, in turn, and the one whose turn it is.
    signers = models.JSONField(default=list)
    next_signer = models.CharField(max_length=12, choices=SIGNERS, blank=True)

    #: The PDF as issued, before any signature.
    original = optional_file()
    #: The draft's PDF, or the issued one with the electronic signatures accepted so far.
    file = optional_file()

    objects = DocumentQuerySet.as_manager()

    class Meta:
        verbose_name = _("document")
        ordering = ("-pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("project", "number"),
                condition=~Q(number=""),
                name="one_document_per_number",
            ),
        )

    def __str__(self) -> str:
        return f"{self.number} {self.title}".strip()

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.project_id, self.pk])

    def versions(self) -> DocumentQuerySet:
        """The numbered documents of its kind, firm and subject, the latest first."""
        return Document.objects.filter(
            project=self.project_id,
            kind=self.kind,
            subject=self.subject,
            contractor=self.contractor_id,
        ).exclude(number="")

    @property
    def status(self) -> "Document.State":
        return self.State(self.state)

    @property
    def tone(self) -> str:
        return {"issuing": "busy", "issued": "warn", "signed": "good"}.get(self.state, "idle")

    @property
    def takes_scan(self) -> bool:
        """Whether the next signer may sign by hand. A declarant always does."""
        return self.next_signer == DECLARANT or not self.project.required_signature

    @property
    def file_name(self) -> str:
        return f"{self.number.replace('/', '-') or f'projekt-{self.pk}'}.pdf"


class Signature(models.Model):
    """An attempt to sign. Its file is kept untouched, whatever becomes of it."""

    class Method(models.TextChoices):
        KEY = "pkcs12", _("Signed in PSIP with a key file")
        UPLOAD = "upload", _("Signed elsewhere and uploaded")
        XADES = "xades", _("XAdES file")
        SCAN = "scan", _("Scan of a hand-signed print, not machine-verified")

    class State(models.TextChoices):
        ACCEPTED = "accepted", _("Accepted")
        UNDECIDED = "undecided", _("Awaiting a decision")
        REJECTED = "rejected", _("Rejected")

    #: The methods whose file is the document itself, with one more signature.
    IN_THE_PDF = (Method.KEY, Method.UPLOAD)

    project = models.ForeignKey("Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey(
        "Contractor", models.PROTECT, null=True, blank=True, related_name="+"
    )
    document = models.ForeignKey(Document, models.PROTECT, related_name="signatures")
    role = models.CharField(_("role"), max_length=12, choices=SIGNERS)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    method = models.CharField(_("method"), max_length=10, choices=Method)
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: `formats.signatures.Examination.to_json`, with what `projects.signatures.judging` adds.
    examination = models.JSONField(null=True, blank=True)
    #: What it was judged by, so that it can be verified after its certificate has expired.
    evidence = models.ForeignKey(
        StoredFile,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("evidence of verification"),
    )
    state = models.CharField(_("state"), max_length=10, choices=State)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    grounds = models.TextField(_("grounds"), max_length=1000, blank=True)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("signature")
        ordering = ("pk",)

    def __str__(self) -> str:
        return str(self.document)

    def get_method_display(self) -> str:  # type: ignore[no-redef]
        """XAdES is called unverified where the program could not tell whether it is intact."""
        intact = self.examination["intact"]["answer"] if self.examination else "unknown"
        if self.method == self.Method.XADES and intact == "unknown":
            return str(_("XAdES file, not machine-verified"))
        return str(dict(self.Method.choices).get(self.method, self.method))

    @property
    def status(self) -> "Signature.State":
        return self.State(self.state)

    @property
    def tone(self) -> str:
        return {"accepted": "good", "undecided": "warn", "rejected": "bad"}[self.state]


auditlog.register(Document, include_fields=["title", "state", "number"])
auditlog.register(Signature, include_fields=["role", "method", "state", "grounds"])

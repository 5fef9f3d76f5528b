"""The record of examining a signature again."""

from auditlog.registry import auditlog
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import StoredFile, User
from projects.models.access import WorkQuerySet
from projects.models.documents import Document, Signature


class Reexamination(models.Model):
    """Who had a signature examined again, and the result that this replaced."""

    project = models.ForeignKey("Project", models.PROTECT, related_name="+")
    contractor = models.ForeignKey(
        "Contractor", models.PROTECT, null=True, blank=True, related_name="+"
    )
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    signature = models.ForeignKey(
        Signature, models.PROTECT, related_name="reexaminations", verbose_name=_("signature")
    )
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    earlier_state = models.CharField(_("state before"), max_length=10, choices=Signature.State)
    earlier_examination = models.JSONField(_("findings before"), null=True, blank=True)
    earlier_evidence = models.ForeignKey(
        StoredFile,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("evidence before"),
    )
    result = models.CharField(_("state after"), max_length=10, choices=Signature.State)

    objects = WorkQuerySet.as_manager()

    class Meta:
        verbose_name = _("repeated examination of a signature")
        ordering = ("pk",)

    def __str__(self) -> str:
        return str(self.document)


auditlog.register(Reexamination, include_fields=["earlier_state", "result"])

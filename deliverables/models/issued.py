"""The data that the county issued for a deliverable."""

from auditlog.registry import auditlog
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import StoredFile, User


class IssuedFile(models.Model):
    """One upload of issued data. The latest is in use; the others are kept for their rounds."""

    deliverable = models.ForeignKey("Deliverable", models.CASCADE, related_name="issued_files")
    name = models.CharField(_("name"), max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("file"))
    #: Both are null for a file from before PSIP recorded them.
    added_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = _("issued data")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.deliverable}: {self.name}"

    def get_absolute_url(self) -> str:
        return reverse(
            "deliverable-issued-file", args=[self.project_id, self.deliverable_id, self.pk]
        )

    @property
    def project_id(self) -> int:
        """With `contractor_id`, it tells history whose the entry is."""
        return self.deliverable.project_id

    @property
    def contractor_id(self) -> int:
        return self.deliverable.contractor_id


auditlog.register(IssuedFile, include_fields=["name"])

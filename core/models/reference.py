"""Reference data: files of other publishers that PSIP needs and may not ship."""

from auditlog.registry import auditlog
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.files import StoredFile
from core.models.jobs import Job


class ReferenceItem(models.Model):
    """One installed piece of reference data, such as a version of EGiB's schema."""

    kind = models.CharField(max_length=40)
    #: A newer item of the same kind and key takes this one's place.
    key = models.CharField(max_length=100)
    label = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    #: The name of the uploaded file, or the address of the download.
    source = models.TextField()
    #: What its kind learnt from the file, so that no page has to open it.
    facts = models.JSONField(default=dict, blank=True)
    #: The publisher's own dates, where the file states them.
    issued_on = models.DateField(null=True, blank=True)
    valid_until = models.DateField(null=True, blank=True)
    installed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("kind", "key")
        constraints = (models.UniqueConstraint(fields=("kind", "key"), name="one_item_per_key"),)

    def __str__(self) -> str:
        return self.label

    @property
    def age_days(self) -> int:
        """Days since it was issued or, where that is not known, installed."""
        since = self.issued_on or timezone.localdate(self.installed_at)
        return (timezone.localdate() - since).days

    @property
    def expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()


class ReferenceChange(models.Model):
    """One upload, download or removal of reference data, and what came of it."""

    class Action(models.TextChoices):
        UPLOAD = "upload", _("Files added")
        DOWNLOAD = "download", _("Download from the publishers")
        REMOVAL = "removal", _("Removal")

    kind = models.CharField(max_length=40)
    action = models.CharField(max_length=10, choices=Action)
    #: Empty for a change that was made with `psip reference`.
    created_by = models.ForeignKey(
        "core.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    #: Empty where the change was made at once: a removal, or one from the command line.
    job = models.OneToOneField(Job, models.PROTECT, null=True, blank=True, related_name="+")
    #: What was installed, replaced, removed and passed over: a list of `Message`s as JSON.
    notes = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.kind} {self.action} {self.pk}"


class ReferenceUpload(models.Model):
    """A file of a change, kept as its publisher gave it."""

    change = models.ForeignKey(ReferenceChange, models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name


auditlog.register(ReferenceItem, include_fields=["label", "file", "source"])

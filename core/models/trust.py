"""The certificates that the administrator trusts."""

from auditlog.registry import auditlog
from django.db import models


class TrustedRoot(models.Model):
    """A signature counts as trusted when its chain reaches one of these. There are no others."""

    sha256 = models.CharField(max_length=64, unique=True)
    der = models.BinaryField()
    subject = models.TextField()
    expires = models.DateTimeField()

    class Meta:
        ordering = ("subject",)

    def __str__(self) -> str:
        return self.subject


auditlog.register(TrustedRoot, exclude_fields=["der"])

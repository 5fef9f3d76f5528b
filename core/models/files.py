"""Stored files."""

from django.db import models


class StoredFile(models.Model):
    """Bytes under their SHA-256. They have no name and no owner: the records that refer to them
    have, and a file is only ever served through such a record."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    size = models.BigIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.sha256

    @property
    def path(self) -> str:
        return f"{self.sha256[:2]}/{self.sha256}"

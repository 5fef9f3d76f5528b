"""The marks of stored files that are not kept for good."""

from django.db import models


class TemporaryFile(models.Model):
    """Marks bytes that were only ever stored for a while: see `core.services.temporary`.

    It is no foreign key, because it outlives the `StoredFile` until the bytes are erased too.
    """

    sha256 = models.CharField(primary_key=True, max_length=64)
    #: When the bytes were last stored, or their `StoredFile` was deleted.
    touched_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.sha256

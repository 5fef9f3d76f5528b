"""The indexed maps that jobs have made."""

from django.db import models

from core.models import Job
from maps.index import FORMAT, Summary
from projects.models.documents import optional_file


class StoredMap(models.Model):
    """The spatial index of one round's or one register's files. It can always be made again.

    It has no access rules of its own: it is reached only through a `maps.registry.Scene`, which
    starts from the records that the user may see.
    """

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")
    #: See `maps.registry.Source`.
    key = models.CharField(max_length=60)
    #: A `maps.registry.Recipe` as JSON, and the version of the index's format that it was made in.
    recipe = models.JSONField()
    format = models.PositiveSmallIntegerField()
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    file = optional_file()
    #: A `maps.index.Summary` as JSON.
    contents = models.JSONField(null=True, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("project", "key"), name="one_map_per_key"),)

    def __str__(self) -> str:
        return self.key

    @property
    def ready(self) -> bool:
        return self.file_id is not None and self.format == FORMAT

    @property
    def summary(self) -> Summary:
        """Of a map that is `ready`."""
        return Summary.from_json(self.contents or {})

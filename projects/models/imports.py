"""Files uploaded for import."""

from typing import Any, Self

from django.db import models
from django.urls import reverse

from core.models import StoredFile, User
from projects.models.access import SharedQuerySet

#: The kind that imports obręby. It belongs to the set-up, and keeps only an extract of its file.
TERRITORY = "obreby"


class ImportQuerySet(SharedQuerySet["Import"]):
    def visible_to(self, user: User) -> Self:
        visible = super().visible_to(user)
        if user.is_superuser:
            visible |= self.filter(kind=TERRITORY)
        return visible.filter(created_by=user)


class Import(models.Model):
    """A file and how its uploader wants it read. Those applied also remember the column mapping."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    #: The key of its `projects.importing.ImportKind`.
    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    #: What the user has chosen in that kind's `options_form`, and besides that the `kinds`
    #: and the `skipped` rows, each with its sheet, line and cause.
    options = models.JSONField(default=dict, blank=True)
    #: `{field: column}`, or null while it is left to be guessed.
    columns = models.JSONField(null=True, blank=True)
    #: `{heading's key: field or ""}` as applied.
    meanings = models.JSONField(default=dict, blank=True)
    applied_at = models.DateTimeField(null=True, blank=True)
    #: How many records were `added`, `changed` and `unchanged`.
    counts = models.JSONField(null=True, blank=True)

    objects = ImportQuerySet.as_manager()

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.project_id, self.pk])

    @property
    def file_name(self) -> str:
        """A name that fits what `file` holds."""
        return f"{self.name}.obreby.json" if self.kind == TERRITORY else self.name

    @property
    def reading_options(self) -> dict[str, Any]:
        """Those of `options` that the kind's `options_form` asks for."""
        return {
            key: value for key, value in self.options.items() if key not in ("kinds", "skipped")
        }

    @property
    def kinds(self) -> dict[str, str]:
        """The standard kind that the user chose for each of the file's own; "" keeps it as it is."""
        return dict(self.options.get("kinds", {}))

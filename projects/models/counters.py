"""A project's counters."""

from django.db import models

#: The names of two counters: the project's revision, and the one at which it was last tallied.
REVISION, TALLIED = "revision", "tallied"


class Counter(models.Model):
    """Counts without gaps: a step is taken under a row lock, and is undone with its transaction."""

    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    name = models.CharField(max_length=40)
    value = models.PositiveBigIntegerField(default=0)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("project", "name"), name="one_counter_per_name"),
        )

    def __str__(self) -> str:
        return self.name

    @classmethod
    def locked(cls, project_id: int, name: str) -> "Counter":
        return cls.objects.select_for_update().get_or_create(project_id=project_id, name=name)[0]

    @classmethod
    def step(cls, project_id: int, name: str) -> int:
        """The next value. Others who want one wait until this transaction ends."""
        counter = cls.locked(project_id, name)
        counter.value += 1
        counter.save(update_fields=["value"])
        return counter.value

    @classmethod
    def read(cls, project_id: int, name: str) -> int:
        return (
            cls.objects.filter(project_id=project_id, name=name)
            .values_list("value", flat=True)
            .first()
            or 0
        )

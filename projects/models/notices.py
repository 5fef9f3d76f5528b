"""Notices to members."""

from typing import Self

from django.db import models
from django.db.models import Q

from core.models import User
from projects.models.access import SharedQuerySet


class NoticeQuerySet(SharedQuerySet["Notice"]):
    def visible_to(self, user: User) -> Self:
        return super().visible_to(user).filter(user=user)


class Notice(models.Model):
    project = models.ForeignKey("Project", models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    #: A stored message, and the path of the page that it is about.
    message = models.JSONField()
    path = models.CharField(max_length=300)
    #: Keeps a reminder from being given twice.
    key = models.CharField(max_length=64, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    read = models.BooleanField(default=False)
    to_mail = models.BooleanField(default=False, db_index=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ("-pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("user", "key"), condition=~Q(key=""), name="one_reminder"
            ),
        )

    def __str__(self) -> str:
        return self.path

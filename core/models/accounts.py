"""People, and the installation they work in."""

from auditlog.registry import auditlog
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    """`is_superuser` marks an administrator: accounts and project set-up, but no one's work."""

    licence = models.CharField(_("professional licence"), max_length=200, blank=True)
    can_create_projects = models.BooleanField(_("may create projects"), default=False)

    needs_second_factor = models.BooleanField(_("must sign in in two steps"), default=False)
    has_second_factor = models.BooleanField(_("signs in in two steps"), default=False)
    #: When a link for a forgotten password was last asked for, and whether it is still to be sent.
    link_asked_at = models.DateTimeField(null=True, blank=True)
    link_to_mail = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @property
    def may_create_projects(self) -> bool:
        return self.is_superuser or self.can_create_projects


class Installation(models.Model):
    """One row, which keeps the demo and real work out of each other's database."""

    is_demo = models.BooleanField()

    def __str__(self) -> str:
        return "demo" if self.is_demo else "real"


auditlog.register(User, exclude_fields=["password", "last_login", "link_asked_at", "link_to_mail"])

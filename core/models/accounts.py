"""People, and the installation they work in."""

from typing import Any

from auditlog.registry import auditlog
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework.authtoken.models import Token


class User(AbstractUser):
    """`is_superuser` marks an administrator: accounts and project set-up, but no one's work."""

    licence = models.CharField(_("professional licence"), max_length=200, blank=True)
    can_create_projects = models.BooleanField(_("may create projects"), default=False)

    needs_second_factor = models.BooleanField(_("must sign in in two steps"), default=False)
    has_second_factor = models.BooleanField(_("signs in in two steps"), default=False)
    #: When a link for a forgotten password was last asked for, and whether it is still to be sent.
    link_asked_at = models.DateTimeField(null=True, blank=True)
    link_to_mail = models.BooleanField(default=False)
    #: The other people who could have got into the account: they were handed its password link, or
    #: chose its e-mail address. `accounts.hand_over` shuts them out and empties the list.
    link_holders = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="+")

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Also revokes the API token if the password is new or the account is switched off.

        It is done here so that no page or command can forget it. Django's silent upgrade of a
        password's hash does not count as a new password.
        """
        new_password = getattr(self, "_password", None) is not None
        if self.pk and (new_password or not self.is_active):
            Token.objects.filter(user=self).delete()
        super().save(*args, **kwargs)

    @property
    def may_create_projects(self) -> bool:
        return self.is_superuser or self.can_create_projects


class TokenDates(models.Model):
    """When an API token expires and when it was last used. A token without this row never expires."""

    #: No constraint, so that noting a use cannot fail a request whose token is being revoked.
    token = models.OneToOneField(
        Token, models.CASCADE, primary_key=True, related_name="dates", db_constraint=False
    )
    #: The last day on which the token works, in the installation's time zone.
    expires_on = models.DateField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return str(self.token.user)

    @property
    def expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()

    @classmethod
    def of(cls, token: Token) -> "TokenDates":
        """The token's row, or an unsaved empty one."""
        return getattr(token, "dates", None) or cls(token_id=token.pk)


class Installation(models.Model):
    """One row, which keeps the demo and real work out of each other's database."""

    is_demo = models.BooleanField()

    def __str__(self) -> str:
        return "demo" if self.is_demo else "real"


auditlog.register(User, exclude_fields=["password", "last_login", "link_asked_at", "link_to_mail"])

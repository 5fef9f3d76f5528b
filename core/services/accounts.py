"""Accounts. Nobody sets another person's password: they get a link and choose their own."""

import secrets
from datetime import date, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice
from rest_framework.authtoken.models import Token

from core.api.tokens import stored_key
from core.catalogue import translator
from core.models import TokenDates, User
from core.services.mail import Letter, send_flagged
from core.services.records import locked, save
from formats.messages import Refusal, msg

PROFILE_FIELDS = ("first_name", "last_name", "email", "licence")
ADMINISTERED_FIELDS = ("is_active", "can_create_projects", "is_superuser", "needs_second_factor")

#: Sent with `user` and `account` before an administrator gets a way into another person's
#: account: its password link, or the choice of its e-mail address. A receiver may raise `Refusal`.
gaining_entry = Signal()


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise PermissionDenied


def new_account(values: dict[str, Any]) -> User:
    """An account without a password. The caller has checked the right to make one."""
    account = User()
    _refuse_taken_name(account, values.get("username", ""))
    account.set_unusable_password()
    return save(account, values)


def _refuse_taken_name(account: User, name: str) -> None:
    """Names must differ by more than case, which SQLite knows only of ASCII letters."""
    others = User.objects.exclude(pk=account.pk).values_list("username", flat=True)
    if name != account.username and name.casefold() in map(str.casefold, others):
        raise ValidationError({"username": _("This user name is taken.")})


@transaction.atomic
def create_account(*, user: User, values: dict[str, Any]) -> User:
    require_administrator(user)
    account = new_account(values)
    account.link_holders.add(user)
    return account


@transaction.atomic
def update_account(*, user: User, account: User, values: dict[str, Any]) -> User:
    if account != user or not set(values) <= set(PROFILE_FIELDS):
        require_administrator(user)
    if account == user and not (values.get("is_superuser", True) and values.get("is_active", True)):
        raise Refusal(msg("You cannot take away your own access. Ask another administrator."))
    account = locked(account)
    _refuse_taken_name(account, values.get("username", account.username))
    if values.get("email") and values["email"] != account.email:
        _gain_entry(user, account)  # A forgotten password is mailed there.
    if values.get("needs_second_factor") and not account.has_second_factor:
        revoke_token(user=account)
    return save(account, values)


def password_path(account: User) -> str:
    """Where the account's owner sets a password. It works once, for three days."""
    key = urlsafe_base64_encode(str(account.pk).encode())
    return reverse("set-password", args=[key, default_token_generator.make_token(account)])


@transaction.atomic
def reset_password(*, user: User, account: User) -> str:
    require_administrator(user)
    _gain_entry(user, locked(account))
    return password_path(account)


def _gain_entry(user: User, account: User) -> None:
    if user != account:
        gaining_entry.send(User, user=user, account=account)
        account.link_holders.add(user)


@transaction.atomic
def hand_over(account: User, *, email: str) -> str:
    """Shut everyone out of the account, and return the path of a new password link for its owner.

    The password, sessions, earlier links, the API token and the authenticator app all stop working,
    and `email` replaces the address. The caller has checked the right to do this.
    """
    account = locked(account)
    account.set_unusable_password()
    revoke_token(user=account)
    TOTPDevice.objects.filter(user=account).delete()
    account.link_holders.clear()
    save(account, {"email": email, "has_second_factor": False, "link_to_mail": False})
    return password_path(account)


def ask_for_link(email: str) -> None:
    """At most one link in ten minutes. A worker sends it, so the answer's delay reveals no account."""
    now = timezone.now()
    asking = User.objects.filter(email__iexact=email, is_active=True)
    asking.exclude(link_asked_at__gt=now - timedelta(minutes=10)).update(
        link_asked_at=now, link_to_mail=True
    )


def mail_password_links() -> None:
    """What cannot be sent is tried again for a day."""
    stale = timezone.now() - timedelta(days=1)
    User.objects.filter(link_to_mail=True, link_asked_at__lt=stale).update(link_to_mail=False)
    send_flagged(User.objects.all(), "link_to_mail", _link_letter)


def _link_letter(account: User) -> Letter:
    text = msg(
        "To set a new password for %(name)s, open %(url)s within three days. "
        "If you did not ask for it, do nothing.",
        name=account.username,
        url=settings.PUBLIC_URL + password_path(account),
    )
    polish = translator("pl")
    return Letter(account.email, msg("A new password").text(polish), text.text(polish))


@transaction.atomic
def issue_token(*, user: User, expires_on: date | None = None) -> str:
    """A new API token, good through `expires_on` or for ever. The previous one stops working."""
    if expires_on and expires_on < timezone.localdate():
        raise ValidationError({"expires_on": _("The token's last day cannot be in the past.")})
    revoke_token(user=locked(user))
    key = secrets.token_hex(20)
    token = Token.objects.create(user=user, key=stored_key(key))
    TokenDates.objects.create(token=token, expires_on=expires_on)
    return key


def token_of(user: User) -> TokenDates | None:
    """The dates of the user's API token, if they have one."""
    token = Token.objects.filter(user=user).first()
    return TokenDates.of(token) if token else None


def revoke_token(*, user: User) -> None:
    Token.objects.filter(user=user).delete()

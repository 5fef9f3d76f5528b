"""API tokens are stored as digests, so a copy of the database or a backup opens no account."""

import hashlib
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.authtoken.models import Token
from rest_framework.exceptions import AuthenticationFailed

from core.models import TokenDates
from formats.report import day_text

#: A token's last use is written down at most this often.
USE_PRECISION = timedelta(minutes=5)
#: Begins a digest. No token does, since tokens are hexadecimal.
_MARK = "h"


def stored_key(key: str) -> str:
    """Cut to the 40 characters that the column holds. The keys are random, so need no salt."""
    return _MARK + hashlib.sha256(key.encode()).hexdigest()[:39]


class DigestTokenAuthentication(TokenAuthentication):
    """Also takes a token that `manage.py drf_create_token` has stored as it is."""

    def authenticate_credentials(self, key: str) -> tuple[Any, Any]:
        user, token = self._find(key)
        dates = TokenDates.of(token)
        if dates.expires_on and dates.expired:
            text = _("The token was valid until %(date)s. Issue a new one on your account page.")
            raise AuthenticationFailed(text % {"date": day_text(dates.expires_on)})
        _note_use(dates)
        return user, token

    def _find(self, key: str) -> tuple[Any, Any]:
        if key.startswith(_MARK) or not key.isalnum():
            raise AuthenticationFailed(_("Invalid token."))
        try:
            return super().authenticate_credentials(stored_key(key))
        except AuthenticationFailed:
            if not Token.objects.filter(key=key).exists():
                raise
            return super().authenticate_credentials(key)


def _note_use(dates: TokenDates) -> None:
    """A failure to write, as when the disk is full, does not fail the request."""
    now = timezone.now()
    if dates.last_used_at is None or now - dates.last_used_at >= USE_PRECISION:
        with suppress(DatabaseError), transaction.atomic():
            TokenDates.objects.update_or_create(pk=dates.pk, defaults={"last_used_at": now})

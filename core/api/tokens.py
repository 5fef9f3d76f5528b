"""API tokens are stored as digests, so a copy of the database or a backup opens no account."""

import hashlib
from typing import Any

from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.authtoken.models import Token
from rest_framework.exceptions import AuthenticationFailed

#: Begins a digest. No token does, since tokens are hexadecimal.
_MARK = "h"


def stored_key(key: str) -> str:
    """Cut to the 40 characters that the column holds. The keys are random, so need no salt."""
    return _MARK + hashlib.sha256(key.encode()).hexdigest()[:39]


class DigestTokenAuthentication(TokenAuthentication):
    """Also takes a token that `manage.py drf_create_token` has stored as it is."""

    def authenticate_credentials(self, key: str) -> tuple[Any, Any]:
        if key.startswith(_MARK) or not key.isalnum():
            raise AuthenticationFailed(_("Invalid token."))
        try:
            return super().authenticate_credentials(stored_key(key))
        except AuthenticationFailed:
            if not Token.objects.filter(key=key).exists():
                raise
            return super().authenticate_credentials(key)

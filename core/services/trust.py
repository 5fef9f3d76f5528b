"""What signatures are judged by: trusted certificates, trusted lists and revocation lists."""

from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction

from core.models import ReferenceItem, TrustedRoot, User
from core.services.accounts import require_administrator
from core.services.files import read_stored, read_upload
from formats.signatures import read_certificates
from formats.signatures.sources import TrustSources

MAX_BYTES = 5_000_000
#: The keys of their kinds of reference data.
LISTS, CRLS = "trusted-list", "crls"


@transaction.atomic
def add_roots(*, user: User, upload: "File[Any]") -> list[TrustedRoot]:
    require_administrator(user)
    name, data = read_upload(upload, MAX_BYTES)
    return [
        TrustedRoot.objects.get_or_create(
            sha256=found.sha256,
            defaults={"der": found.der, "subject": found.subject, "expires": found.expires},
        )[0]
        for found in read_certificates(data, name)
    ]


def remove_root(*, user: User, root: TrustedRoot) -> None:
    """Signatures that were accepted under it stay accepted."""
    require_administrator(user)
    root.delete()


def trusted_roots() -> list[bytes]:
    return [bytes(der) for der in TrustedRoot.objects.values_list("der", flat=True)]


def trust_sources(received_at: datetime | None = None) -> TrustSources:
    """Give `received_at` to examine again a file that was received earlier."""
    return TrustSources(
        stored(LISTS),
        stored(CRLS),
        online=settings.REVOCATION_ONLINE,
        received_at=received_at,
    )


def stored(kind: str) -> tuple[bytes, ...]:
    items = ReferenceItem.objects.filter(kind=kind).select_related("file")
    return tuple(read_stored(item.file) for item in items)

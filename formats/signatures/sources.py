"""What a signature is judged by, and what it says of itself. Both are plain data."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from formats.signatures.findings import Finding


@dataclass(frozen=True)
class TrustSources:
    """What the installation knows besides its trusted roots. It can be pickled."""

    #: Trusted lists, each as `TrustedList.dump` writes it.
    lists: tuple[bytes, ...] = ()
    #: Revocation lists in DER. Like the next two, they count only once their signature is checked.
    crls: tuple[bytes, ...] = ()
    ocsps: tuple[bytes, ...] = ()
    #: Certificates that may complete a chain.
    certificates: tuple[bytes, ...] = ()
    #: Whether the issuer of a trusted certificate may be asked if it is revoked.
    online: bool = False
    #: When the file was received, by this installation's clock. None is now.
    received_at: datetime | None = None


NO_SOURCES = TrustSources()


@dataclass(frozen=True)
class Stamp:
    """An RFC 3161 time-stamp token, with the bytes that it ought to stamp.

    The bytes must include the signature's value, or the stamp says nothing of the signature.
    """

    token: bytes
    #: In pieces, so that a large file need not be copied.
    covers: Sequence[bytes | memoryview]


@dataclass(frozen=True)
class Claim:
    """What one signature carries, in any format. Certificates, CRLs and OCSP answers are DER."""

    certificate: bytes
    #: Whether the signature matches its bytes and this certificate.
    intact: Finding
    others: Sequence[bytes] = ()
    #: By the signer's own clock.
    signed_at: datetime | None = None
    #: For whom the signed content says that the ministry's seal was applied, without the PESEL.
    #: None if it does not claim to be a podpis zaufany.
    person: str | None = None
    stamps: Sequence[Stamp] = ()
    crls: Sequence[bytes] = ()
    ocsps: Sequence[bytes] = ()

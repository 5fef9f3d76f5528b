"""Reading a revocation list (CRL) that an administrator gives, and checking who signed it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from asn1crypto import x509  # type: ignore[import-untyped]
from cryptography import x509 as pyca
from cryptography.hazmat.primitives.serialization import Encoding

from formats.messages import Refusal, located, msg
from formats.signatures.names import shown
from formats.signatures.revocation import SKEW
from formats.signatures.statuses import crl_signed_by


@dataclass(frozen=True)
class RevocationList:
    der: bytes
    issuer: str
    #: The same for every edition of one list: it stands for the issuer's key and the list's scope.
    series: str
    issued: datetime
    next_update: datetime | None
    count: int


def read_crl(data: bytes, name: str, authorities: Sequence[x509.Certificate]) -> RevocationList:
    """Takes DER or PEM. Refuses a list that none of `authorities` has signed."""
    try:
        crl = _load(data, name)
        issuer = shown(x509.Name.load(crl.issuer.public_bytes()))
        scope = _scope(crl)
    except (ValueError, TypeError, pyca.InvalidVersion, pyca.DuplicateExtension):
        cause = msg("the file is damaged, or is not a revocation list (.crl) in DER or PEM form.")
        raise Refusal(located(cause, name)) from None
    signer = next((one for one in authorities if one.ca and crl_signed_by(crl, one)), None)
    if signer is None:
        cause = msg(
            "the list names “%(issuer)s” as its issuer, but no authority known here has signed it. "
            "First add the trusted list, or the issuer's certificate to the trusted certificates.",
            issuer=issuer,
        )
        raise Refusal(located(cause, name))
    if crl.last_update_utc > datetime.now(UTC) + SKEW:
        raise Refusal(
            located(msg("the list is dated in the future. Check the server's clock."), name)
        )
    series = hashlib.sha256(signer.public_key.dump() + scope).hexdigest()[:16]
    der = crl.public_bytes(Encoding.DER)
    return RevocationList(der, issuer, series, crl.last_update_utc, crl.next_update_utc, len(crl))


def _load(data: bytes, name: str) -> pyca.CertificateRevocationList:
    blocks = data.count(b"-----BEGIN X509 CRL-----")
    if blocks > 1:
        raise Refusal(
            located(msg("the file holds several lists. Give each in its own file."), name)
        )
    return pyca.load_pem_x509_crl(data) if blocks else pyca.load_der_x509_crl(data)


def _scope(crl: pyca.CertificateRevocationList) -> bytes:
    """What tells apart the lists of one issuer: the part that each covers, and being a delta."""
    values = [extension.value for extension in crl.extensions]
    parts = [one.public_bytes() for one in values if isinstance(one, pyca.IssuingDistributionPoint)]
    delta = any(isinstance(one, pyca.DeltaCRLIndicator) for one in values)
    return b"".join(parts) + (b"delta" if delta else b"")

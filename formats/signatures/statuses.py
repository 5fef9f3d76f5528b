"""What one revocation list (CRL) or OCSP answer says of one certificate, if it is authentic."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from asn1crypto import ocsp, x509  # type: ignore[import-untyped]
from cryptography import x509 as pyca
from cryptography.hazmat.primitives.serialization import load_der_public_key

from formats.signatures.chains import WEAK_DIGESTS, issued_by, same_name, signed_by


@dataclass(frozen=True)
class Status:
    #: The CRL or the OCSP answer, in DER.
    source: bytes
    is_crl: bool
    issued: datetime
    next_update: datetime | None
    revoked: datetime | None = None
    #: Suspended, which unlike revocation can be undone.
    on_hold: bool = False
    #: False if its silence proves nothing: it covers only part, or is weakly signed.
    complete: bool = True


@lru_cache(maxsize=4)
def load_crl(der: bytes) -> pyca.CertificateRevocationList:
    return pyca.load_der_x509_crl(der)


def crl_signed_by(crl: pyca.CertificateRevocationList, issuer: x509.Certificate) -> bool:
    if not same_name(x509.Name.load(crl.issuer.public_bytes()), issuer.subject):
        return False
    usage = issuer.key_usage_value
    if usage is not None and "crl_sign" not in usage.native:
        return False
    try:
        key: Any = load_der_public_key(issuer.public_key.dump())
        return crl.is_signature_valid(key)
    except Exception:  # A key or an algorithm that the library does not know.
        return False


def crl_status(
    der: bytes, certificate: x509.Certificate, issuer: x509.Certificate
) -> Status | None:
    try:
        return _crl_status(der, certificate, issuer)
    except Exception:  # What cannot be read proves nothing.
        return None


def ocsp_status(
    der: bytes, certificate: x509.Certificate, issuer: x509.Certificate
) -> Status | None:
    try:
        return _ocsp_status(der, certificate, issuer)
    except Exception:
        return None


def _crl_status(
    der: bytes, certificate: x509.Certificate, issuer: x509.Certificate
) -> Status | None:
    crl = load_crl(der)
    scope = _extension(crl.extensions, pyca.IssuingDistributionPoint)
    # The serial numbers in an indirect list may be other issuers'.
    if not crl_signed_by(crl, issuer) or (scope and scope.indirect_crl):
        return None
    dates = (crl.last_update_utc, crl.next_update_utc)
    entry = crl.get_revoked_certificate_by_serial_number(certificate.serial_number)
    if entry is None:
        # A list of changes (a delta CRL) is marked by such an extension.
        special = any(one.critical and one.value is not scope for one in crl.extensions)
        digest = crl.signature_hash_algorithm
        weak = digest is not None and digest.name in WEAK_DIGESTS
        partial = scope is not None and not _covers(scope, certificate)
        return Status(der, True, *dates, complete=not (special or weak or partial))
    try:
        details = list(entry.extensions)
    except (ValueError, pyca.DuplicateExtension):  # It is on the list, whatever the reason.
        details = []
    reason = getattr(_extension(details, pyca.CRLReason), "reason", None)
    if reason == pyca.ReasonFlags.remove_from_crl:
        return None
    since = entry.revocation_date_utc
    if invalidity := _extension(details, pyca.InvalidityDate):
        since = min(since, invalidity.invalidity_date_utc)
    return Status(der, True, *dates, since, reason == pyca.ReasonFlags.certificate_hold)


def _extension(extensions: Iterable[Any], kind: type) -> Any:
    return next((one.value for one in extensions if isinstance(one.value, kind)), None)


def _covers(scope: pyca.IssuingDistributionPoint, certificate: x509.Certificate) -> bool:
    """Whether a list of limited scope would name this certificate if it were revoked."""
    other_kind = scope.only_contains_user_certs if certificate.ca else scope.only_contains_ca_certs
    if other_kind or scope.only_contains_attribute_certs or scope.only_some_reasons:
        return False
    if scope.full_name is None:
        return scope.relative_name is None
    return any(name.value in crl_addresses(certificate) for name in scope.full_name)


def crl_addresses(certificate: x509.Certificate) -> list[str]:
    points = (
        point["distribution_point"] for point in certificate.crl_distribution_points_value or ()
    )
    return [
        name.native
        for point in points
        if getattr(point, "name", "") == "full_name"
        for name in point.chosen
        if name.name == "uniform_resource_identifier"
    ]


def _ocsp_status(
    der: bytes, certificate: x509.Certificate, issuer: x509.Certificate
) -> Status | None:
    answer = ocsp.OCSPResponse.load(der).basic_ocsp_response
    singles = answer["tbs_response_data"]["responses"]
    single = next((one for one in singles if _names(one["cert_id"], certificate, issuer)), None)
    if single is None or not _authorised(answer, issuer):
        return None
    dates = (single["this_update"].native, single["next_update"].native)
    status = single["cert_status"]
    if status.name == "revoked":
        on_hold = status.chosen["revocation_reason"].native == "certificate_hold"
        return Status(der, False, *dates, status.chosen["revocation_time"].native, on_hold)
    strong = answer["signature_algorithm"].hash_algo not in WEAK_DIGESTS
    return Status(der, False, *dates, complete=status.name == "good" and strong)


def _names(
    identifier: ocsp.CertId, certificate: x509.Certificate, issuer: x509.Certificate
) -> bool:
    digest = identifier["hash_algorithm"]["algorithm"].native
    return (
        digest in ("sha1", "sha256")
        and identifier["serial_number"].native == certificate.serial_number
        and identifier["issuer_key_hash"].native == getattr(issuer.public_key, digest)
        and identifier["issuer_name_hash"].native == getattr(certificate.issuer, digest)
    )


def _authorised(answer: ocsp.BasicOCSPResponse, issuer: x509.Certificate) -> bool:
    """Signed by the issuer, or by a responder that the issuer has certified for the purpose."""
    data = answer["tbs_response_data"]
    delegates = [
        one
        for one in list(answer["certs"] or ())[:10]
        if one.extended_key_usage_value is not None
        and "ocsp_signing" in one.extended_key_usage_value.native
        and one.not_valid_before <= data["produced_at"].native <= one.not_valid_after
        and issued_by(one, issuer)
    ]
    return any(
        signed_by(signer, data.dump(), answer["signature_algorithm"], answer["signature"].native)
        for signer in (issuer, *delegates)
    )

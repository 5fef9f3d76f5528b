"""Certificate files as authorities publish them: PEM, DER and PKCS#7 bundles (.p7b)."""

import base64
import hashlib
import re
from dataclasses import dataclass
from datetime import datetime

from asn1crypto import cms, x509  # type: ignore[import-untyped]

from formats.messages import Refusal, located, msg
from formats.signatures.names import shown

MAX_BYTES = 5_000_000

_BEGIN = re.compile(rb"-----BEGIN ([A-Z0-9 #]+)-----")


@dataclass(frozen=True)
class Certificate:
    der: bytes
    subject: str
    expires: datetime
    #: The fingerprint, in lower-case hexadecimal.
    sha256: str


def read_certificates(data: bytes, name: str) -> list[Certificate]:
    """Each distinct certificate in the file. One that is damaged refuses the whole file."""
    if len(data) > MAX_BYTES:
        raise Refusal(located(msg("the file is too large to be a certificate file."), name))
    if b"PRIVATE KEY-----" in data or is_pkcs12(data):
        cause = msg("the file holds a private key. Give only the certificate (.cer, .pem or .p7b).")
        raise Refusal(located(cause, name))
    try:
        found = [_described(one) for block in _blocks(data) for one in _certificates(block)]
    except Exception:  # asn1crypto has no one error type for malformed input.
        cause = msg("the file is damaged, or is not a certificate in PEM, DER or PKCS#7 form.")
        raise Refusal(located(cause, name)) from None
    if not found:
        raise Refusal(located(msg("the file holds no certificate."), name))
    return list(dict.fromkeys(found))


def is_pkcs12(data: bytes) -> bool:
    from asn1crypto import pkcs12

    try:
        bundle = pkcs12.Pfx.load(data)
        return bundle["version"].native == "v3" and bool(bundle["auth_safe"]["content_type"].native)
    except Exception:
        return False


def may_sign(certificate: x509.Certificate) -> bool:
    """A certificate that states no key usage is not restricted (RFC 5280, 4.2.1.3)."""
    usage = certificate.key_usage_value
    return usage is None or bool(usage.native & {"digital_signature", "non_repudiation"})


def has_weak_key(certificate: x509.Certificate) -> bool:
    key = certificate.public_key
    least = {"rsa": 2048, "rsassa_pss": 2048, "dsa": 2048, "ec": 224}.get(key.algorithm)
    return least is not None and key.bit_size < least


def _blocks(data: bytes) -> list[bytes]:
    _, *pieces = _BEGIN.split(data)
    if not pieces:
        return [data] if data.strip() else []
    blocks = []
    for label, rest in zip(pieces[::2], pieces[1::2], strict=True):
        if label in (b"CERTIFICATE", b"X509 CERTIFICATE", b"PKCS7", b"CMS"):
            blocks.append(base64.b64decode(rest[: rest.index(b"-----END ")]))
    return blocks


def _certificates(der: bytes) -> list[x509.Certificate]:
    try:
        bundle = cms.ContentInfo.load(der)
        is_bundle = bundle["content_type"].native == "signed_data"
    except ValueError:
        is_bundle = False
    if is_bundle:
        return [choice.chosen for choice in bundle["content"]["certificates"] or ()]
    certificate = x509.Certificate.load(der)
    # Parsing stops at the first certificate, which would drop a second one silently.
    if der[len(certificate.dump()) :].strip(b"\0\r\n"):
        raise ValueError("data after the certificate")
    return [certificate]


def _described(certificate: x509.Certificate) -> Certificate:
    der = certificate.dump()
    # Parsing is lazy, and damage should show now, not when a signature is examined.
    assert certificate.native
    return Certificate(
        der,
        shown(certificate.subject),
        certificate.not_valid_after,
        hashlib.sha256(der).hexdigest(),
    )

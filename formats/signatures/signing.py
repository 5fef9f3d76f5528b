"""Signing with a PKCS#12 file that is held in memory only."""

from dataclasses import dataclass
from datetime import UTC, datetime
from io import BytesIO
from itertools import count
from typing import TYPE_CHECKING

from asn1crypto import keys, x509  # type: ignore[import-untyped]

from formats.fonts import polish_font
from formats.messages import Refusal, msg
from formats.signatures.certificates import has_weak_key, is_pkcs12, may_sign
from formats.signatures.names import shown
from formats.signatures.runtime import run_pyhanko

if TYPE_CHECKING:
    from pyhanko.sign.signers import SimpleSigner

MAX_PKCS12_BYTES = 1_000_000


@dataclass(frozen=True)
class Caption:
    """What a signature shows in its box, besides the name in the certificate."""

    role: str = ""
    #: The time zone in which the time of signing is shown.
    zone: str = "Europe/Warsaw"


def sign_with_pkcs12(
    pdf: bytes,
    pkcs12: bytes,
    password: str,
    field: str,
    reason: str,
    caption: Caption | None = None,
) -> bytes:
    """Append a PAdES signature in `field`, and show it there if the field is visible.

    If `field` is taken or missing the signature is invisible: another signer's box is never used.
    """
    signer = load_signer(pkcs12, password)
    polish_font()  # Its absence has a message of its own.
    try:
        return run_pyhanko(lambda: _sign(pdf, signer, field, reason, caption or Caption()))
    except Exception:  # Unchained, as the failed frames hold the key.
        raise Refusal(
            msg(
                "Signing failed: an earlier signature locks the document, or the key is unsupported."
            )
        ) from None


def load_signer(pkcs12: bytes, password: str) -> "SimpleSigner":
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
    from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates
    from pyhanko.sign.signers import SimpleSigner
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    if len(pkcs12) > MAX_PKCS12_BYTES or not is_pkcs12(pkcs12):
        raise Refusal(msg("This is not a PKCS#12 file (.p12 or .pfx)."))
    try:
        if "\0" in password:  # OpenSSL takes the password as a C string.
            raise ValueError
        key, own, others = load_key_and_certificates(pkcs12, password.encode() or None)
    except Exception:
        raise Refusal(msg("The password is wrong, or the PKCS#12 file is damaged.")) from None
    if key is None:
        raise Refusal(msg("The PKCS#12 file holds no private key. Export it again with the key."))
    if own is None:
        raise Refusal(msg("The PKCS#12 file holds no certificate for its key."))
    certificate, *chain = (
        x509.Certificate.load(one.public_bytes(Encoding.DER)) for one in (own, *others)
    )
    _refuse_unfit(certificate)
    secret = key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return SimpleSigner(
        certificate, keys.PrivateKeyInfo.load(secret), SimpleCertificateStore.from_certs(chain)
    )


def _refuse_unfit(certificate: x509.Certificate) -> None:
    now = datetime.now(UTC)
    start, end = certificate.not_valid_before, certificate.not_valid_after
    if now > end:
        raise Refusal(msg("The certificate expired on %(date)s.", date=f"{end:%Y-%m-%d}"))
    if now < start:
        raise Refusal(msg("The certificate is not valid until %(date)s.", date=f"{start:%Y-%m-%d}"))
    if not may_sign(certificate):
        raise Refusal(msg("The certificate's key usage does not allow signing."))
    if has_weak_key(certificate):
        raise Refusal(msg("The certificate's key is too short to sign safely."))


def _sign(pdf: bytes, signer: "SimpleSigner", field: str, reason: str, caption: Caption) -> bytes:
    from pyhanko.sign.fields import SigSeedSubFilter, enumerate_sig_fields
    from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner

    from formats.signatures.appearance import ArchivalWriter, BoxStyle

    writer = ArchivalWriter(BytesIO(pdf))
    values = {name: value for name, value, _ in enumerate_sig_fields(writer)}
    if field not in values or values[field] is not None:
        field = next(free for n in count(1) if (free := f"Signature{n}") not in values)
    assert signer.signing_cert
    name = shown(signer.signing_cert.subject)  # pyHanko's own fails without a common name.
    metadata = PdfSignatureMetadata(
        field_name=field, name=name, reason=reason or None, subfilter=SigSeedSubFilter.PADES
    )
    style = BoxStyle(name=name, role=caption.role, zone=caption.zone)
    output = BytesIO()
    PdfSigner(metadata, signer, stamp_style=style).sign_pdf(writer, output=output)
    return output.getvalue()

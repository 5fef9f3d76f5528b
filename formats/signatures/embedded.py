"""Finding a PDF's signatures and checking each against the bytes it signs."""

import hashlib
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields
from pyhanko.sign.validation.errors import SignatureValidationError
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko.sign.validation.status import SignatureCoverageLevel

from formats.messages import msg
from formats.signatures.as_issued import signer_certificate
from formats.signatures.certificates import has_weak_key
from formats.signatures.digest_info import EitherDigestInfo
from formats.signatures.findings import Finding, no, unknown, yes

#: Bounds the work one upload can cause. A signature takes up to three revisions.
MAX_REVISIONS = 60

_KINDS = ("/ETSI.CAdES.detached", "/adbe.pkcs7.detached", "/ETSI.RFC3161")
_WEAK_DIGESTS = {"md2", "md5", "sha1"}


@dataclass(frozen=True)
class Signature:
    #: Recognises the signature in a later version of the file.
    fingerprint: tuple[tuple[int, ...], bytes]
    is_timestamp: bool
    intact: Finding
    #: None if the signature cannot be parsed.
    parsed: EmbeddedPdfSignature | None


def open_pdf(data: bytes) -> PdfFileReader:
    reader = PdfFileReader(BytesIO(data), strict=True)
    if reader.encrypted or reader.xrefs.hybrid_xrefs_present:
        raise ValueError("Viewers may not see the objects that were examined.")
    if reader.xrefs.total_revisions > MAX_REVISIONS:
        raise ValueError("Too many revisions.")
    return reader


def read_signatures(data: bytes) -> list[Signature]:
    """Oldest first. Unlike pyHanko's own list, this keeps signatures of unsupported kinds."""
    reader = open_pdf(data)
    fields = list(enumerate_sig_fields(reader, filled_status=True))
    if len(fields) > MAX_REVISIONS:
        raise ValueError("Too many signatures.")
    # Two fields that share one signature are still one signer.
    found: dict[object, Signature] = {}
    for name, value, field in fields:
        signature = _read(data, reader, name, value.get_object(), field)
        key = (signature.fingerprint, signature.intact.answer)
        found.setdefault(key, signature)
    return sorted(found.values(), key=lambda signature: sum(signature.fingerprint[0][-2:]))


def _read(data: bytes, reader: PdfFileReader, name: str, value: Any, field: Any) -> Signature:
    span = tuple(int(number) for number in value["/ByteRange"])
    fingerprint = (span, hashlib.sha256(value["/Contents"].original_bytes).digest())
    kind = value.get("/SubFilter")
    is_timestamp = kind == "/ETSI.RFC3161"
    parsed = None
    intact = unknown(msg("A signature is damaged, or of a kind that cannot be checked here."))
    try:
        parsed = EmbeddedPdfSignature(reader, field, name)
        if kind in _KINDS:
            intact = _intact(data, parsed, span, is_timestamp)
    except SignatureValidationError:
        intact = no(msg("A signature is malformed, or does not belong to its certificate."))
    except Exception:
        parsed = None
    return Signature(fingerprint, is_timestamp, intact, parsed)


def _intact(
    data: bytes, signature: EmbeddedPdfSignature, span: tuple[int, ...], is_timestamp: bool
) -> Finding:
    if not _covers_its_revision(data, signature, span):
        return no(msg("A signature does not cover the whole document as it was when signed."))
    digest = signature.compute_digest()
    matches = True
    if is_timestamp:
        token = signature.signed_data["encap_content_info"]["content"]
        matches = token.parsed["message_imprint"]["hashed_message"].native == digest
        digest = hashlib.new(signature.md_algorithm, bytes(token)).digest()
    certificate = signer_certificate(signature.signed_data)
    same_digest, valid = validate_sig_integrity(
        signature.signer_info,
        certificate,
        expected_content_type="tst_info" if is_timestamp else "data",
        actual_digest=digest,
        sig_validator=EitherDigestInfo(),
    )
    if not (matches and same_digest and valid):
        return no(msg("A signature does not match the bytes it signs: one of them was altered."))
    digests = {signature.md_algorithm, signature.external_md_algorithm}
    if digests & _WEAK_DIGESTS or has_weak_key(certificate):
        return unknown(msg("A signature uses an algorithm or a key too weak to rule out forgery."))
    return yes(msg("The signature is intact."))


def _covers_its_revision(
    data: bytes, signature: EmbeddedPdfSignature, span: tuple[int, ...]
) -> bool:
    """The one gap in the signed bytes must be the signature itself; pyHanko only adds lengths."""
    if len(span) != 4 or span[0] != 0 or not 0 < span[1] < span[2] < sum(span[2:]) <= len(data):
        return False
    gap = data[span[1] : span[2]].lower()
    return (
        gap == b"<%s>" % bytes(signature.pkcs7_content).hex().encode()
        and signature.evaluate_signature_coverage() >= SignatureCoverageLevel.ENTIRE_REVISION
    )

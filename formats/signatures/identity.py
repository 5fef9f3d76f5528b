"""Who made a signature in a PDF: gathering what it carries, for the `Judge`."""

from collections.abc import Sequence
from datetime import datetime

from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from formats.signatures.as_issued import signer_certificate
from formats.signatures.carried import Carried
from formats.signatures.embedded import Signature
from formats.signatures.findings import Signer
from formats.signatures.names import on_behalf_of
from formats.signatures.sources import Claim, Stamp
from formats.signatures.trust import Judge, unidentified


def identify(signature: Signature, roots: Sequence[bytes]) -> Signer:
    """One signature by itself, judged by `roots` alone."""
    return identify_among([signature], [signature], b"", Judge(roots))[0]


def identify_among(
    wanted: Sequence[Signature], signatures: Sequence[Signature], pdf: bytes, judge: Judge
) -> list[Signer]:
    """The signers of `wanted`. The PDF's other `signatures` may stamp them, or hold their proofs."""
    carried = _carried(signatures)
    signers = []
    for signature in wanted:
        try:
            claim = _claim(signature, carried, _document_stamps(signature, signatures, pdf))
        except Exception:
            signers.append(unidentified(signature.intact))
        else:
            signers.append(judge.signer(claim))
    return signers


def _carried(signatures: Sequence[Signature]) -> Carried:
    carried = Carried()
    parsed = [signature.parsed for signature in signatures if signature.parsed]
    for one in parsed:
        carried.add_cms(one.signed_data)
    if parsed:
        carried.add_store(parsed[0].reader.root)
    return carried


def _claim(signature: Signature, carried: Carried, stamps: list[Stamp]) -> Claim:
    parsed, own = signature.parsed, Carried()
    if parsed is None:
        raise ValueError("not parsed")
    own.add_cms(parsed.signed_data)
    return Claim(
        certificate=signer_certificate(parsed.signed_data).dump(),
        intact=signature.intact,
        others=own.certificates + carried.certificates,
        signed_at=_stated_time(parsed),
        person=on_behalf_of(_reason(parsed)),
        stamps=own.stamps + stamps,
        crls=carried.crls,
        ocsps=carried.ocsps,
    )


def _document_stamps(signature: Signature, others: Sequence[Signature], pdf: bytes) -> list[Stamp]:
    """The document time stamps whose bytes hold the whole of the signature."""
    end, view = sum(signature.fingerprint[0][-2:]), memoryview(pdf)
    stamps = []
    for other in others:
        span = other.fingerprint[0]
        if other.is_timestamp and other.parsed and len(span) == 4 and span[0] == 0 < end <= span[1]:
            covers = [view[: span[1]], view[span[2] : span[2] + span[3]]]
            stamps.append(Stamp(bytes(other.parsed.pkcs7_content), covers))
    return stamps


def _reason(signature: EmbeddedPdfSignature) -> str:
    """Only text inside the signature: an object it refers to could be replaced after signing."""
    value = signature.sig_object
    reason = value.raw_get("/Reason") if "/Reason" in value else None
    return str(reason) if isinstance(reason, str) else ""


def _stated_time(signature: EmbeddedPdfSignature) -> datetime | None:
    try:
        moment = signature.self_reported_timestamp
    except Exception:
        return None
    return moment if moment and moment.tzinfo else None

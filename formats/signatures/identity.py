"""Who made a signature."""

from collections.abc import Sequence
from datetime import datetime

from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from formats.messages import msg
from formats.signatures.embedded import Signature
from formats.signatures.findings import Answer, Finding, Signer, unknown, worst
from formats.signatures.names import is_ministry_seal, on_behalf_of, shown
from formats.signatures.trust import trust


def identify(signature: Signature, roots: Sequence[bytes]) -> Signer:
    unread = unknown(msg("The signer's certificate cannot be checked."))
    nobody = Signer("", "", "", False, signature.intact, unread)
    if signature.parsed is None:
        return nobody
    try:
        return _identify(signature.parsed, signature.intact, roots)
    except Exception:
        return nobody


def _identify(signature: EmbeddedPdfSignature, intact: Finding, roots: Sequence[bytes]) -> Signer:
    certificate = signature.signer_cert
    signed_at = _stated_time(signature)
    trusted = trust(certificate, signature.other_embedded_certs, roots, signed_at)
    if intact.answer != Answer.YES:
        # Anyone can attach somebody else's certificate.
        unproven = msg("The signature is not shown to be intact, so it does not prove who signed.")
        trusted = worst([trusted, unknown(unproven)])

    name = shown(certificate.subject)
    person = on_behalf_of(_reason(signature))
    # Anyone can write that Reason, and anyone can give a home-made certificate the seal's name.
    seal = trusted.answer == Answer.YES and is_ministry_seal(certificate.subject)
    if seal and person:
        name = person
    elif seal:
        trusted = unknown(msg("The ministry's seal does not say on whose behalf it was applied."))
    elif person is not None:
        claim = msg("The signature claims to be podpis zaufany but is not the ministry's seal.")
        trusted = worst([trusted, unknown(claim)])
    when = signed_at.isoformat() if signed_at else ""
    return Signer(name, shown(certificate.issuer), when, seal, intact, trusted)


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

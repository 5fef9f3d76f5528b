"""Examining an uploaded PDF against the document that was issued."""

from collections.abc import Sequence

from formats.messages import msg
from formats.signatures.findings import Examination, Finding, no, unknown, worst, yes
from formats.signatures.runtime import run_pyhanko
from formats.signatures.sources import NO_SOURCES, TrustSources


def examine(
    upload: bytes,
    *,
    issued: bytes,
    previous: bytes,
    roots: Sequence[bytes],
    sources: TrustSources = NO_SOURCES,
) -> Examination:
    """`previous` is the latest accepted version. Only `roots` and the lists in `sources` are trusted.

    No upload raises. A parser fed arbitrary bytes can fail in any way, so every check turns any
    exception into a finding that is not YES.
    """
    return run_pyhanko(lambda: _examine(upload, issued, previous, roots))


def _examine(upload: bytes, issued: bytes, previous: bytes, roots: Sequence[bytes]) -> Examination:
    from formats.signatures.changes import only_signatures
    from formats.signatures.embedded import read_signatures
    from formats.signatures.identity import identify

    extends = _extends(upload, issued, previous)
    if b"%PDF-" not in upload[:1024]:
        not_pdf = no(msg("The file is not a PDF."))
        return Examination(extends, not_pdf, not_pdf, not_pdf, [])
    changes = only_signatures(upload, issued)
    try:
        signatures = read_signatures(upload)
        earlier = {signature.fingerprint for signature in read_signatures(previous)}
    except Exception:
        unread = unknown(msg("The PDF is damaged or unusual, and its signatures cannot be read."))
        return Examination(extends, changes, unread, unread, [])

    signers = [
        identify(signature, roots)
        for signature in signatures
        if signature.fingerprint not in earlier and not signature.is_timestamp
    ]
    if not signers:
        unsigned = no(msg("The file holds no new signature."))
        return Examination(extends, changes, unsigned, unsigned, [])
    intact = [yes(msg("Every signature is intact.")), *(one.intact for one in signatures)]
    if earlier - {signature.fingerprint for signature in signatures}:
        intact.append(no(msg("An earlier signature is missing or has been altered.")))
    trusted = worst(signer.trusted for signer in signers)
    return Examination(extends, changes, worst(intact), trusted, signers)


def _extends(upload: bytes, issued: bytes, previous: bytes) -> Finding:
    if not issued or not upload.startswith(issued):
        return no(msg("This is another document, or the issued one saved anew by some program."))
    if not upload.startswith(previous):
        return no(
            msg(
                "This is the issued document without its earlier signatures. Sign the latest version."
            )
        )
    return yes(msg("The file begins with the document's latest version, byte for byte."))

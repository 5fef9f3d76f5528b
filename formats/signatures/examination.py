"""Examining an uploaded PDF against the document that was issued."""

from collections.abc import Sequence

from formats.messages import msg
from formats.signatures.evidence import recall
from formats.signatures.findings import Answer, Examination, Finding, no, unknown, worst, yes
from formats.signatures.runtime import run_pyhanko
from formats.signatures.sources import NO_SOURCES, TrustSources

_EARLIER_ACCEPTED = yes(
    msg(
        "The new signature is intact. A doubt about an earlier one was settled when it was accepted."
    )
)


def examine(
    upload: bytes,
    *,
    issued: bytes,
    previous: bytes,
    roots: Sequence[bytes],
    sources: TrustSources = NO_SOURCES,
    field: str = "",
) -> Examination:
    """`previous` is the latest accepted version. Only `roots` and the lists in `sources` are trusted.

    `field` is the name of the field that was prepared for this signer, if that is known.

    No upload raises. A parser fed arbitrary bytes can fail in any way, so every check turns any
    exception into a finding that is not YES.
    """
    return run_pyhanko(lambda: _examine(upload, issued, previous, roots, sources, field))


def verify_again(upload: bytes, evidence: bytes) -> Examination:
    """Examine a PDF as on the day of its receipt, from the evidence kept then and nothing else."""
    then = recall(evidence, upload)
    issued, previous = (upload[:length] for length in then.lengths)
    return examine(
        upload,
        issued=issued,
        previous=previous,
        roots=then.roots,
        sources=then.sources,
        field=then.field,
    )


def _examine(
    upload: bytes,
    issued: bytes,
    previous: bytes,
    roots: Sequence[bytes],
    sources: TrustSources,
    field: str,
) -> Examination:
    from formats.signatures.changes import only_signatures
    from formats.signatures.embedded import read_signatures
    from formats.signatures.identity import identify_among
    from formats.signatures.trust import Judge

    extends = _extends(upload, issued, previous)
    if b"%PDF-" not in upload[:1024]:
        not_pdf = no(msg("The file is not a PDF."))
        return Examination(extends, not_pdf, not_pdf, not_pdf, [])
    changes = only_signatures(upload, issued, previous, field)
    try:
        signatures = read_signatures(upload)
        before = read_signatures(previous)
    except Exception:
        unread = unknown(msg("The PDF is damaged or unusual, and its signatures cannot be read."))
        return Examination(extends, changes, unread, unread, [])

    earlier = {one.fingerprint for one in before}
    doubted = [
        (one.fingerprint, one.intact) for one in before if one.intact.answer == Answer.UNKNOWN
    ]
    new = [one for one in signatures if one.fingerprint not in earlier and not one.is_timestamp]
    judge = Judge(roots, sources)
    signers = identify_among(new, signatures, upload, judge)
    if not signers:
        unsigned = no(msg("The file holds no new signature."))
        return Examination(extends, changes, unsigned, unsigned, [])
    # A doubt about an earlier signature, such as its weak key, was settled when it was accepted.
    settled = [one for one in signatures if (one.fingerprint, one.intact) in doubted]
    intact = [_EARLIER_ACCEPTED if settled else yes(msg("Every signature is intact."))]
    intact += [one.intact for one in signatures if one not in settled]
    if earlier - {signature.fingerprint for signature in signatures}:
        intact.append(no(msg("An earlier signature is missing or has been altered.")))
    trusted = worst(signer.trusted for signer in signers)
    lengths = (len(issued), len(previous)) if extends.answer == Answer.YES else (0, 0)
    evidence = judge.evidence(upload, lengths, field)
    return Examination(extends, changes, worst(intact), trusted, signers, evidence)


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

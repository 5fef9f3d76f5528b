"""Whether anything but signatures was added to the issued PDF."""

from collections.abc import Callable

from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, DiffResult, ModificationLevel
from pyhanko.sign.fields import MDPPerm, enumerate_sig_fields

from formats.messages import msg
from formats.signatures.embedded import open_pdf
from formats.signatures.findings import Finding, no, unknown, worst, yes
from formats.signatures.pages import compare_pages

_WHITESPACE = b"\0\t\n\f\r "


def only_signatures(upload: bytes, issued: bytes) -> Finding:
    """Two independent parsers must agree before the answer is YES.

    pyHanko's policy objects to whatever it does not recognise, including harmless habits of some
    signing programs, so its objection alone is UNKNOWN. A page that differs is NO.
    """
    if not issued or not upload.startswith(issued):
        return unknown(msg("The file does not extend the issued one, so they cannot be compared."))
    if not upload.rstrip(_WHITESPACE).endswith(b"%%EOF"):
        return no(msg("The file is cut short, or has unsigned data after its end."))
    checks = (compare_pages, _review_revisions)
    return worst(_guarded(check, upload, issued) for check in checks)


def _guarded(check: Callable[[bytes, bytes], Finding], upload: bytes, issued: bytes) -> Finding:
    try:
        return check(upload, issued)
    except Exception:
        return unknown(msg("The PDF is damaged or unusual, and its changes cannot be analysed."))


def _review_revisions(upload: bytes, issued: bytes) -> Finding:
    reader, original = open_pdf(upload), open_pdf(issued).xrefs
    base, last = original.total_revisions - 1, reader.xrefs.total_revisions - 1
    # An update can bring a cross-reference table of its own that bypasses the issued one.
    for revision in range(base + 1):
        start = original.get_startxref_for_revision(revision)
        if revision > last or reader.xrefs.get_startxref_for_revision(revision) != start:
            return no(msg("The file holds the issued document but shows something in its place."))

    signed: set[tuple[str, object]] = set()
    for revision in range(base, last + 1):
        fields = enumerate_sig_fields(reader.get_historical_resolver(revision), filled_status=True)
        before, signed = signed, {(name, value.idnum) for name, value, _ in fields}
        if before - signed:
            return no(msg("An earlier signature is missing or has been altered."))

    signatures = reader.embedded_signatures
    signed_to, signed_revision = len(issued), base
    if signatures:
        signed_to = sum(list(signatures[-1].byte_range)[2:])
        signed_revision = signatures[-1].signed_revision
    # Only whole revisions, such as validation data, may follow the last signature.
    tail = upload[signed_to:].strip(_WHITESPACE)
    if tail and (signed_revision == last or tail.count(b"%%EOF") > last - signed_revision):
        return no(msg("The file is cut short, or has unsigned data after its end."))

    unrecognised = unknown(msg("The file has changes that are not recognised as part of signing."))
    if not _is_signing(DEFAULT_DIFF_POLICY.review_file(reader, base)):
        return unrecognised
    # Seen from the issued revision every signature is new, and so free to change. Seen from its
    # own revision it is not, and the locks it sets apply.
    for signature in signatures:
        if signature.signed_revision == last:
            continue
        result = DEFAULT_DIFF_POLICY.review_file(
            reader, signature.signed_revision, signature.fieldmdp, signature.docmdp_level
        )
        if not isinstance(result, DiffResult) or not _is_signing(result):
            return unrecognised
        locked = signature.docmdp_level == MDPPerm.NO_CHANGES
        if locked and result.modification_level > ModificationLevel.LTA_UPDATES:
            return no(msg("The document was signed again after a signature that locks it."))
    return yes(msg("Only signatures were added."))


def _is_signing(result: object) -> bool:
    # The issued form has no fields but signatures, so there is nothing else to fill in.
    return (
        isinstance(result, DiffResult)
        and result.modification_level <= ModificationLevel.FORM_FILLING
    )

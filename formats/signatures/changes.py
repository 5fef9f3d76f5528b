"""Whether anything but signatures was added to the issued PDF."""

from collections.abc import Callable

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields

from formats.messages import msg
from formats.signatures.embedded import open_pdf
from formats.signatures.findings import Answer, Finding, no, unknown, worst, yes
from formats.signatures.form import read_fields
from formats.signatures.locks import broken_locks
from formats.signatures.pages import compare_pages
from formats.signatures.revisions import Revision, Unrecognised
from formats.signatures.updates import review_update

_WHITESPACE = b"\0\t\n\f\r "


def only_signatures(upload: bytes, issued: bytes) -> Finding:
    """Two independent parsers must agree before the answer is YES.

    qpdf compares the last state of the pages, and a page that differs is NO. pyHanko reads every
    update. A change there that is not known to be part of signing may be harmless, so is UNKNOWN.
    """
    if not issued or not upload.startswith(issued):
        return unknown(msg("The file does not extend the issued one, so they cannot be compared."))
    if not upload.rstrip(_WHITESPACE).endswith(b"%%EOF"):
        return no(msg("The file is cut short, or has unsigned data after its end."))
    pages = _guarded(compare_pages, upload, issued)
    if pages.answer == Answer.NO:
        return pages
    return worst([pages, _guarded(_review_revisions, upload, issued)])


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

    return _review_updates(reader, base)


def _review_updates(reader: PdfFileReader, base: int) -> Finding:
    """Each update is compared with the state before it, so one that is later undone shows too."""
    parsed: dict[object, object] = {}
    try:
        states = [Revision(reader, index, parsed) for index in range(reader.xrefs.total_revisions)]
        prepared = read_fields(states[base])
        updates = {
            index: review_update(states[:index], states[index], prepared)
            for index in range(base + 1, len(states))
        }
    except Unrecognised:
        return unknown(msg("The file has changes that are not recognised as part of signing."))
    parties = sum(field.kind == "/Sig" and field.value is None for field in prepared.values())
    locks = broken_locks(reader.embedded_signatures, updates, parties)
    return worst([yes(msg("Only signatures were added.")), *locks])

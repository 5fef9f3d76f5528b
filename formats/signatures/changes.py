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


def only_signatures(
    upload: bytes, issued: bytes, accepted: bytes = b"", field: str = ""
) -> Finding:
    """Two independent parsers must agree before the answer is YES.

    qpdf compares the last state of the pages, and a page that differs is NO. pyHanko reads every
    update. A change there that is not known to be part of signing may be harmless, so is UNKNOWN.

    `accepted` is the latest accepted version: a doubt that it holds is not raised again. `field`
    names the signer's prepared field, if it is known; a new stamp must keep out of the other boxes.
    """
    if not issued or not upload.startswith(issued):
        return unknown(msg("The file does not extend the issued one, so they cannot be compared."))
    if not upload.rstrip(_WHITESPACE).endswith(b"%%EOF"):
        return no(msg("The file is cut short, or has unsigned data after its end."))
    if not (accepted.startswith(issued) and upload.startswith(accepted)):
        accepted = issued
    pages = _guarded(lambda: compare_pages(upload, issued, accepted, field))
    if pages.answer == Answer.NO:
        return pages
    return worst([pages, _guarded(lambda: _review_revisions(upload, issued, accepted))])


def _guarded(check: Callable[[], Finding]) -> Finding:
    try:
        return check()
    except Exception:
        return unknown(msg("The PDF is damaged or unusual, and its changes cannot be analysed."))


def _review_revisions(upload: bytes, issued: bytes, accepted: bytes) -> Finding:
    reader = open_pdf(upload)
    base, last = _revision_of(issued, reader), reader.xrefs.total_revisions - 1
    if base is None:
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

    return _review_updates(reader, base, _revision_of(accepted, reader) or base)


def _revision_of(version: bytes, reader: PdfFileReader) -> int | None:
    """Which of the file's revisions it is. None if a later cross-reference table bypasses it."""
    own, whole = open_pdf(version).xrefs, reader.xrefs
    if own.total_revisions > whole.total_revisions:
        return None
    for revision in range(own.total_revisions):
        if own.get_startxref_for_revision(revision) != whole.get_startxref_for_revision(revision):
            return None
    return own.total_revisions - 1


def _review_updates(reader: PdfFileReader, base: int, accepted: int) -> Finding:
    """Each update is compared with the state before it, so one that is later undone shows too."""
    parsed: dict[object, object] = {}
    try:
        states = [Revision(reader, index, parsed) for index in range(reader.xrefs.total_revisions)]
        prepared, final = read_fields(states[base]), read_fields(states[-1])
        updates = {
            index: review_update(states[:index], states[index], prepared)
            for index in range(accepted + 1, len(states))
        }
    except Unrecognised:
        return unknown(msg("The file has changes that are not recognised as part of signing."))
    parties = sum(field.kind == "/Sig" and field.value is None for field in prepared.values())
    made = sum(
        field.kind == "/Sig" and field.value is not None and not field.is_timestamp
        for ref, field in final.items()
        if ref not in prepared or prepared[ref].value is None
    )
    locks = broken_locks(reader.embedded_signatures, updates, parties - made)
    return worst([yes(msg("Only signatures were added.")), *locks])

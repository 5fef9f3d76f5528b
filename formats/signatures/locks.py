"""What a signature forbids to those who sign later (DocMDP and FieldMDP)."""

from collections.abc import Iterator, Mapping, Sequence

from pyhanko.sign.fields import MDPPerm
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from formats.messages import msg
from formats.signatures.findings import Finding, no, unknown
from formats.signatures.updates import Update


def broken_locks(
    signatures: Sequence[EmbeddedPdfSignature], updates: Mapping[int, Update], awaited: int
) -> Iterator[Finding]:
    """`updates` are those not yet accepted, by revision. `awaited` signatures are still to come."""
    for signature in signatures:
        later = [update for index, update in updates.items() if index > signature.signed_revision]
        for update in later:
            yield from _forbidden(signature, update)
        if signature.docmdp_level == MDPPerm.NO_CHANGES and awaited > 0:
            yield unknown(
                msg(
                    "The signature locks the document, so the other parties could not sign it. "
                    "Sign without locking or certifying it."
                )
            )


def _forbidden(signature: EmbeddedPdfSignature, update: Update) -> Iterator[Finding]:
    """Validation data and invisible time stamps may follow any signature."""
    level, locked = signature.docmdp_level, signature.fieldmdp
    stamps = [field for field in update.created if field.is_visible]
    changed = stamps + [one for one in update.signed if one.is_visible or not one.is_timestamp]
    if changed and level == MDPPerm.NO_CHANGES:
        yield no(msg("The document was signed again after a signature that locks it."))
    if stamps and level == MDPPerm.FILL_FORMS:
        yield unknown(
            msg(
                "An earlier signature certifies the document and forbids new stamps. "
                "Sign in a prepared field, or without a visible stamp."
            )
        )
    if locked and any(locked.is_locked(field.name) for field in changed):
        yield unknown(msg("A signature was put in a field that an earlier signature locks."))
    if update.certifies:
        yield unknown(
            msg("Only the first signature may certify a document. Sign without certifying it.")
        )

"""Examining a signed file against its document. The file is parsed in a confined process."""

import logging
from collections.abc import Sequence
from functools import partial

from core.services import files
from core.signature_process import confined
from formats import signatures
from formats.confined import Failed
from formats.messages import msg
from formats.signatures import Examination
from formats.signatures.findings import no, unknown
from formats.signatures.sources import TrustSources
from formats.signatures.xades import examine_xades
from projects.models import Document, Signature
from projects.services.documents import field_name
from projects.signatures.turns import file_before, signatures_before

logger = logging.getLogger(__name__)

_UNEXAMINED = unknown(
    msg("The file could not be examined: it is damaged, or needs too much memory or time.")
)


def examine(
    document: Document,
    role: str,
    method: str,
    data: bytes,
    *,
    roots: Sequence[bytes],
    sources: TrustSources,
) -> Examination:
    """What `data` is as this role's signature. If the process fails, no finding is "yes"."""
    assert document.original
    issued = files.read_stored(document.original)
    previous = files.read_stored(file_before(document, role))
    in_the_pdf = method in Signature.IN_THE_PDF
    reader = _pdf_reader(document, role) if in_the_pdf else _xades_reader(document, role)
    try:
        return confined(
            reader,
            data,
            issued=issued,
            previous=previous,
            roots=roots,
            sources=sources,
        )
    except Failed as failure:
        logger.warning("A signature on document %s was not examined: %s", document.pk, failure)
    extends = _UNEXAMINED
    if in_the_pdf and not data.startswith(previous):
        extends = no(msg("The file does not begin with the version that was to be signed."))
    return Examination(extends, _UNEXAMINED, _UNEXAMINED, _UNEXAMINED, [])


def _pdf_reader(document: Document, role: str) -> "partial[Examination]":
    return partial(signatures.examine, field=field_name(document.signers.index(role)))


def _xades_reader(document: Document, role: str) -> "partial[Examination]":
    """A signer may add to a colleague's XAdES file, whose signatures are then not new."""
    earlier = signatures_before(document, role).filter(method=Signature.Method.XADES)
    return partial(examine_xades, earlier=[files.read_stored(one.file) for one in earlier])

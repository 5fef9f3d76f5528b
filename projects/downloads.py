"""A document's files, for pages and the API alike."""

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404

from core.views.downloads import attachment
from projects.access import Access
from projects.filing.bundle import bundle, bundle_name
from projects.kinds import KINDS
from projects.models import Document


def opened(access: Access, document: Document) -> None:
    """Call this before showing anything of a document's content."""
    kind = KINDS[document.kind]
    if not kind.may_open(access, document):
        raise PermissionDenied
    kind.on_open(access, document)


def document_file(
    access: Access, document: Document, signature_id: int | None = None
) -> FileResponse:
    """The present PDF, or the file of one of its signatures."""
    opened(access, document)
    if signature_id is None:
        return attachment(document.file, document.file_name)
    signature = get_object_or_404(document.signatures, pk=signature_id)
    return attachment(signature.file, signature.name)


def document_bundle(access: Access, document: Document) -> FileResponse:
    """The ZIP for filing. Only an issued document has one."""
    if document.original_id is None:
        raise Http404
    opened(access, document)
    return attachment(bundle(document), bundle_name(document))

"""The documents that a member can sign now, and which of them a signed file belongs to."""

import hashlib
import io
import zipfile
from collections.abc import Sequence
from itertools import accumulate

from django.db.models import Q

from core.services import files
from core.signature_process import confined
from formats.confined import Failed
from formats.signatures.xades import is_xades, named_digests
from projects.access import Access
from projects.downloads import opened
from projects.kinds import awaiting
from projects.models import Document, Membership, Signature
from projects.models.documents import DECLARANT, DocumentQuerySet
from projects.verification import Match, verify

#: How much is signed in one go.
MAX_DOCUMENTS = 30
MAX_TOTAL_BYTES = 200_000_000
ZIP_NAME = "do-podpisu.zip"
#: The most digests of one XAdES file that are looked up.
_MAX_DIGESTS = 200


def signable(documents: DocumentQuerySet, *memberships: Membership | None) -> DocumentQuerySet:
    """Those that wait for this person's electronic signature, and not for a scan or a decision."""
    undecided = Signature.objects.filter(state=Signature.State.UNDECIDED).values("document")
    return awaiting(documents, *memberships).exclude(Q(next_signer=DECLARANT) | Q(pk__in=undecided))


def queue(access: Access) -> DocumentQuerySet:
    """The member's own, the oldest first."""
    documents = Document.objects.visible_to(access.user).filter(project=access.project)
    return signable(documents, access.membership).select_related("file").order_by("pk")


def next_batch(access: Access) -> list[Document]:
    """The start of the queue: as much as is signed in one go, and at least one document."""
    documents = list(queue(access).select_related("contractor")[:MAX_DOCUMENTS])
    totals = accumulate(document.file.size if document.file else 0 for document in documents)
    return documents[: max(1, sum(total <= MAX_TOTAL_BYTES for total in totals))]


def batch_as_zip(access: Access) -> bytes:
    """Each document counts as opened, as when it is downloaded alone."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for document in next_batch(access):
            assert document.file
            opened(access, document)
            archive.writestr(files.clean_name(document.file_name), files.read_stored(document.file))
    return packed.getvalue()


class Matcher:
    """Finds a file's documents by its bytes, among those that the member sees in the project."""

    def __init__(self, access: Access) -> None:
        self._access = access
        self._waiting = next_batch(access)
        self._digests: dict[str, dict[str, int]] = {}

    def match(self, data: bytes) -> tuple[Sequence[Document], bool]:
        """The documents as they are now, and whether this very file is already on record."""
        verdict = verify(self._access.user, data)
        if verdict.document and verdict.document.project_id == self._access.project.pk:
            return [verdict.document], verdict.match != Match.ALTERED
        return (self._named_in(data) if is_xades(data) else []), False

    def _named_in(self, xades: bytes) -> list[Document]:
        try:
            named = sorted(confined(named_digests, xades))[:_MAX_DIGESTS]
        except Failed:
            return []
        stored = [digest for algorithm, digest in named if algorithm == "sha256"]
        others = [self._by(kind).get(digest) for kind, digest in named if kind != "sha256"]
        versions = Signature.objects.filter(file__in=stored, state=Signature.State.ACCEPTED)
        found = self._access.visible(Document).filter(
            Q(original__in=stored)
            | Q(pk__in=versions.filter(method__in=Signature.IN_THE_PDF).values("document"))
            | Q(pk__in=[pk for pk in others if pk])
        )
        return list(found.order_by("pk")[:MAX_DOCUMENTS])

    def _by(self, algorithm: str) -> dict[str, int]:
        """Files are stored by SHA-256. For another digest, those that wait are read."""
        if algorithm not in self._digests:
            self._digests[algorithm] = {
                hashlib.new(algorithm, files.read_stored(version)).hexdigest(): document.pk
                for document in self._waiting
                for version in {document.original, document.file}
                if version
            }
        return self._digests[algorithm]

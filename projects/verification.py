"""Is this PDF one of our issued documents, and is it current?"""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import User
from projects.models import Document, Signature
from projects.signatures.turns import signatures_before
from projects.signatures.verifying import Verification, verify_now

_END_OF_REVISION = re.compile(rb"%%EOF\r?\n?")
_MAX_REVISIONS = 200


class Match(models.TextChoices):
    LATEST = (
        "latest",
        _("This is the issued document, with every electronic signature accepted so far."),
    )
    EARLIER = (
        "earlier",
        _("This is the issued document, but it lacks signatures that were added later."),
    )
    SCAN = "scan", _("This is the scan or signature file that was accepted for the document.")
    ALTERED = (
        "altered",
        _(
            "This began as the issued document, "
            "but has additions that were not accepted here. Do not rely on it."
        ),
    )
    UNKNOWN = (
        "unknown",
        _(
            "This is not a document issued in any of your projects. "
            "A draft, a re-saved copy or a printout does not count as one."
        ),
    )


@dataclass(frozen=True)
class Verdict:
    match: Match
    document: Document | None = None
    #: The accepted signature whose file this is.
    signature: Signature | None = None

    @cached_property
    def verifications(self) -> list[Verification]:
        """The electronic signatures that the file holds, each verified now."""
        last = self.signature
        if last is None or last.method == Signature.Method.SCAN:
            return []
        if last.method == Signature.Method.XADES:
            return [verify_now(last)]
        earlier = signatures_before(last.document, last.role)
        return [verify_now(one) for one in (*earlier.filter(method__in=last.IN_THE_PDF), last)]

    @property
    def genuine(self) -> bool:
        return self.match not in (Match.ALTERED, Match.UNKNOWN)

    @property
    def current(self) -> bool:
        return (
            self.genuine
            and self.document is not None
            and self.document.state != Document.State.SUPERSEDED
        )


def verify(user: User, data: bytes) -> Verdict:
    """Signatures are appended to a PDF, so the issued bytes are one of its beginnings."""
    documents = Document.objects.visible_to(user).exclude(original=None)
    whole = hashlib.sha256(data).hexdigest()
    accepted = Signature.objects.filter(document__in=documents, state=Signature.State.ACCEPTED)
    signature = accepted.filter(file=whole).last()
    if document := documents.filter(file=whole).first():
        return Verdict(Match.LATEST, document, signature)
    if document := documents.filter(original=whole).first():
        return Verdict(Match.EARLIER, document)
    if signature:
        match = Match.EARLIER if signature.method in Signature.IN_THE_PDF else Match.SCAN
        return Verdict(match, signature.document, signature)
    if document := documents.filter(original__in=_beginnings(data)).first():
        return Verdict(Match.ALTERED, document)
    return Verdict(Match.UNKNOWN)


def _beginnings(data: bytes) -> list[str]:
    digest, done, found = hashlib.sha256(), 0, []
    for match in islice(_END_OF_REVISION.finditer(data), _MAX_REVISIONS):
        for end in range(match.start() + 5, match.end() + 1):
            digest.update(data[done:end])
            done = end
            found.append(digest.hexdigest())
    return found

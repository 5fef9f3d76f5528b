"""Signing several documents at once. Each is recorded by itself, so one fault loses no other."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, cast

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.core.files.base import ContentFile
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_variables

from core.models import User
from core.services import files
from core.signature_process import confined
from formats import archives
from formats.confined import Failed
from formats.limits import too_large
from formats.messages import Message, Refusal, msg
from formats.signatures.keys import check_pkcs12
from projects.access import Access
from projects.models import Document, Project, Signature
from projects.services import signing
from projects.signatures.judging import objections
from projects.signatures.turns import NOT_WAITING
from projects.signing_queue import MAX_DOCUMENTS, MAX_TOTAL_BYTES, Matcher

#: A detached signature lies beside its PDF, and base64 makes a PDF a third larger.
MAX_FILES = 2 * MAX_DOCUMENTS
MAX_UPLOAD_BYTES = 3 * MAX_TOTAL_BYTES

_UNKNOWN = msg(
    "This is not a signed PDF or a XAdES signature of any document of yours in this project. "
    "A copy saved anew by another program is not recognised."
)
_ON_RECORD = msg("This file is already on record, and has no new signature.")
_CHANGED = msg("The document has changed since you saw it. Read it again.")


class Result(models.TextChoices):
    ACCEPTED = "accepted", _("Accepted")
    UNDECIDED = "undecided", _("Awaiting a decision")
    REJECTED = "rejected", _("Rejected")
    #: Nothing is stored for the last three.
    REFUSED = "refused", _("Not signed")
    UNKNOWN = "unknown", _("Not recognised")
    SKIPPED = "skipped", _("Passed over")


@dataclass(frozen=True)
class Outcome:
    """What became of one uploaded file, or of one chosen document."""

    result: Result
    #: The uploaded file's name. Empty when signing with a key.
    name: str = ""
    document: Document | None = None
    signature: Signature | None = None
    reasons: Sequence[Message] = ()

    @property
    def tone(self) -> str:
        return {"accepted": "good", "undecided": "warn", "skipped": "idle"}.get(self.result, "bad")


@sensitive_variables()
def sign_all(
    *, user: User, project: Project, shown: Mapping[int, str], key: "File[Any]", password: str
) -> list[Outcome]:
    """Sign each document with one key. `shown` has their ids, and the SHA-256 of the PDFs seen.

    A key that cannot be used is refused before anything is signed.
    """
    access = _member(user, project)
    if not shown:
        raise Refusal(msg("Choose at least one document."))
    if len(shown) > MAX_DOCUMENTS:
        raise Refusal(msg("At most %(count)s documents are signed at once.", count=MAX_DOCUMENTS))
    pkcs12 = files.read_upload(key, signing.MAX_KEY_BYTES)[1]
    try:
        confined(check_pkcs12, pkcs12, password)
    except Failed:
        raise Refusal(msg("The password is wrong, or the PKCS#12 file is damaged.")) from None

    @sensitive_variables()
    def sign(document: Document) -> Signature:
        signing.require_turn(user, document, electronic=True)
        if document.file_id != shown[document.pk]:
            raise Refusal(_CHANGED)
        return signing.sign_with_pkcs12(
            user=user, document=document, pkcs12=pkcs12, password=password
        )

    missing = Outcome(Result.UNKNOWN, reasons=[msg("There is no such document.")])
    found = (access.visible(Document).filter(pk=pk).first() for pk in shown)
    return [_attempt(sign, document) if document else missing for document in found]


def upload_all(*, user: User, project: Project, uploads: Sequence["File[Any]"]) -> list[Outcome]:
    """Record signed PDFs and XAdES files, loose or in ZIPs. Their names count for nothing."""
    matcher = Matcher(_member(user, project))
    _check_limits([upload.size for upload in uploads])
    outcomes: list[Outcome] = []
    with ExitStack() as stack:
        members: list[archives.Member] = []
        for upload in uploads:
            name = files.clean_name(upload.name or "")
            try:
                members += stack.enter_context(_unpacked(upload, name)).files
            except Refusal as refusal:
                outcomes.append(Outcome(Result.REFUSED, name, reasons=refusal.messages))
        _check_limits([member.size for member in members])
        for member in members:
            outcomes += _upload_one(user, matcher, member)
    if not outcomes:
        raise Refusal(msg("There is no signed file in what you sent."))
    return outcomes


def _member(user: User, project: Project) -> Access:
    access = Access.of(user, project)
    if not access.membership:
        raise PermissionDenied
    return access


def _unpacked(upload: "File[Any]", name: str) -> AbstractContextManager[archives.Contents]:
    # The system's own files in a ZIP count against its limit, though they are then left out.
    return archives.unpacked(
        cast(IO[bytes], upload), name, max_unpacked=MAX_UPLOAD_BYTES, max_members=4 * MAX_FILES
    )


def _check_limits(sizes: Sequence[int]) -> None:
    if len(sizes) > MAX_FILES or sum(sizes) > MAX_UPLOAD_BYTES:
        raise Refusal(
            msg(
                "Send at most %(count)s files and %(mb)s MB at once. Nothing was recorded.",
                count=MAX_FILES,
                mb=MAX_UPLOAD_BYTES // 1_000_000,
            )
        )


def _upload_one(user: User, matcher: Matcher, member: archives.Member) -> Iterator[Outcome]:
    name = files.clean_name(member.name)
    try:
        if member.size > signing.MAX_BYTES:
            raise too_large(name, signing.MAX_BYTES)
        data = member.head(member.size + 1)
        documents, on_record = matcher.match(data)
    except Refusal as refusal:
        yield Outcome(Result.REFUSED, name, reasons=refusal.messages)
        return
    if not documents:
        yield Outcome(Result.UNKNOWN, name, reasons=[_UNKNOWN])
    record = partial(signing.upload_signed, user=user, upload=ContentFile(data, name))
    for document in documents:
        if on_record:
            yield Outcome(Result.SKIPPED, name, document, reasons=[_ON_RECORD])
        else:
            yield _attempt(lambda one: record(document=one), document, name)


def _attempt(sign: Callable[[Document], Signature], document: Document, name: str = "") -> Outcome:
    try:
        signature = sign(document)
    except Refusal as refusal:
        return Outcome(Result.REFUSED, name, document, reasons=refusal.messages)
    except PermissionDenied:
        return Outcome(Result.REFUSED, name, document, reasons=[NOT_WAITING])
    return Outcome(Result(signature.state), name, document, signature, objections(signature))

"""The three ways to sign an issued document: with a key, elsewhere, and by hand."""

import hashlib
import io
from typing import Any, TypeAlias

from django.conf import settings
from django.core.files import File
from django.utils import translation
from django.views.decorators.debug import sensitive_variables

from core.models import User
from core.services import files
from core.signature_process import confined
from formats import signatures
from formats.confined import Failed
from formats.images import count_pages
from formats.messages import Refusal, located, msg
from formats.signatures.signing import Caption
from projects.models import Document, Signature
from projects.services.documents import field_name
from projects.services.signature_review import decide
from projects.services.signatures import record_signature
from projects.signatures.judging import FINDINGS
from projects.signatures.turns import may_sign, require_signer, require_turn
from projects.verification import Match, verify

__all__ = [
    "FINDINGS",
    "MAX_BYTES",
    "MAX_KEY_BYTES",
    "Method",
    "State",
    "decide",
    "may_sign",
    "method_of",
    "require_signer",
    "require_turn",
    "sign_with_key",
    "sign_with_pkcs12",
    "upload_scan",
    "upload_signed",
]

MAX_BYTES = 200_000_000
MAX_KEY_BYTES = 200_000

Method: TypeAlias = Signature.Method
State: TypeAlias = Signature.State


@sensitive_variables()
def sign_with_key(*, user: User, document: Document, key: "File[Any]", password: str) -> Signature:
    """The key is used once, in memory, and is kept nowhere."""
    require_turn(user, document, electronic=True)
    _, pkcs12 = files.read_upload(key, MAX_KEY_BYTES)
    return sign_with_pkcs12(user=user, document=document, pkcs12=pkcs12, password=password)


@sensitive_variables()
def sign_with_pkcs12(*, user: User, document: Document, pkcs12: bytes, password: str) -> Signature:
    """The same with a key file that is already read, which may serve several documents."""
    require_turn(user, document, electronic=True)
    assert document.file
    field = field_name(document.signatures.filter(state=State.ACCEPTED).count())
    pdf, reason = files.read_stored(document.file), f"Dokument nr {document.number}"
    with translation.override("pl"):
        caption = Caption(str(document.get_next_signer_display()), settings.TIME_ZONE)
    try:
        signed = confined(
            signatures.sign_with_pkcs12, pdf, pkcs12, password, field, reason, caption
        )
    except Failed:
        raise Refusal(
            msg("Signing failed: the key file or the document needs too much memory or time.")
        ) from None
    return record_signature(
        user=user, document=document, method=Method.KEY, name=document.file_name, data=signed
    )


def upload_signed(*, user: User, document: Document, upload: "File[Any]") -> Signature:
    require_turn(user, document, electronic=True)
    name, data = files.read_upload(upload, MAX_BYTES)
    method = method_of(name, data)
    return record_signature(user=user, document=document, method=method, name=name, data=data)


def method_of(name: str, data: bytes) -> Method:
    """Whether a file that was signed elsewhere is XAdES or a PDF. Anything else is refused."""
    if signatures.is_xades(data):
        return Method.XADES
    if b"%PDF-" not in data[:1024]:
        raise Refusal(located(msg("this is neither a PDF nor a XAdES signature."), name))
    return Method.UPLOAD


def upload_scan(*, user: User, document: Document, upload: "File[Any]") -> Signature:
    require_turn(user, document, electronic=False)
    name, data = files.read_upload(upload, MAX_BYTES)
    if not count_pages(io.BytesIO(data)):
        raise Refusal(located(msg("this is not a readable PDF or picture."), name))
    if verify(user, data).match not in (Match.UNKNOWN, Match.SCAN):
        raise Refusal(
            located(
                msg("this is the file that was to be signed, not a scan of a signed print."), name
            )
        )
    used = Signature.objects.filter(
        document__in=document.versions().exclude(pk=document.pk),
        file=hashlib.sha256(data).hexdigest(),
    )
    if earlier := used.first():
        cause = msg(
            "this is the scan of an earlier version, %(number)s.", number=earlier.document.number
        )
        raise Refusal(located(cause, name))
    return record_signature(user=user, document=document, method=Method.SCAN, name=name, data=data)

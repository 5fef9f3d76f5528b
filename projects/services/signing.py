"""Signing an issued document, one signer after another."""

import hashlib
import io
import re
from typing import Any, TypeAlias

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.models import User
from core.services import files, records
from core.services.trust import trusted_roots
from formats import signatures
from formats.images import count_pages
from formats.messages import Refusal, listing, located, msg
from formats.signatures import Answer, Signer
from formats.text import fold
from projects.access import UNCONFIRMED, Access, require
from projects.kinds import KINDS
from projects.models import Document, Signature
from projects.models.documents import DECLARANT, in_another_role
from projects.roles import Right
from projects.services.documents import announce_turn, field_name, may_issue
from projects.services.notices import COUNTY, notify
from projects.verification import Match, verify

MAX_BYTES = 200_000_000
MAX_KEY_BYTES = 200_000
FINDINGS = ("extends", "only_signatures", "intact", "trusted", "identity")

Method: TypeAlias = Signature.Method
State: TypeAlias = Signature.State


def require_signer(access: Access, document: Document) -> None:
    if access.role not in document.signers:
        raise PermissionDenied
    # One who has signed for another party is told that instead: no confirmation would mend it.
    if access.awaits_confirmation and not _signed_as_another(access, document):
        raise PermissionDenied(str(UNCONFIRMED))


def may_sign(access: Access, document: Document) -> bool:
    """Whether it is this user's turn."""
    return _is_next(access, document) and (
        document.next_signer == DECLARANT or not _signed_as_another(access, document)
    )


def _is_next(access: Access, document: Document) -> bool:
    if access.awaits_confirmation:
        return False
    if document.next_signer == DECLARANT:
        return may_issue(access, document)
    return (
        access.acts_for(document.contractor_id)
        and document.next_signer == access.role
        and KINDS[document.kind].may_open(access, document)
    )


def _signed_as_another(access: Access, document: Document) -> bool:
    """Roles can change between one signature and the next."""
    return document.signatures.filter(in_another_role(access.user.pk, access.role)).exists()


def sign_with_key(*, user: User, document: Document, key: "File[Any]", password: str) -> Signature:
    """The key is used here, in this process's memory, and goes nowhere else."""
    require_turn(user, document, electronic=True)
    assert document.file
    _, pkcs12 = files.read_upload(key, MAX_KEY_BYTES)
    field = field_name(document.signatures.filter(state=State.ACCEPTED).count())
    pdf = files.read_stored(document.file)
    signed = signatures.sign_with_pkcs12(
        pdf, pkcs12, password, field, f"Dokument nr {document.number}"
    )
    return _record(user, document, Method.KEY, document.file_name, signed)


def upload_signed(*, user: User, document: Document, upload: "File[Any]") -> Signature:
    require_turn(user, document, electronic=True)
    name, data = files.read_upload(upload, MAX_BYTES)
    if signatures.is_xades(data):
        return _record(user, document, Method.XADES, name, data)
    if b"%PDF-" not in data[:1024]:
        raise Refusal(located(msg("this is neither a PDF nor a XAdES signature."), name))
    return _record(user, document, Method.UPLOAD, name, data)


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
    return _record(user, document, Method.SCAN, name, data)


@transaction.atomic
def decide(*, user: User, signature: Signature, accept: bool, grounds: str) -> Signature:
    """A person's decision on what the program could not decide. Never on one's own signature."""
    access = require(user, signature.project, Right.JUDGE_SIGNATURES)
    if signature.user == user or not KINDS[signature.document.kind].may_open(
        access, signature.document
    ):
        raise PermissionDenied
    document, signature = records.locked(signature.document), records.locked(signature)
    if signature.state != State.UNDECIDED or document.state != Document.State.ISSUED:
        raise Refusal(msg("This signature no longer awaits a decision."))
    if not grounds.strip():
        raise Refusal(msg("Say how you checked the signature, or why you reject it."))
    state = State.ACCEPTED if accept else State.REJECTED
    records.save(
        signature,
        {"state": state, "decided_by": user, "decided_at": timezone.now(), "grounds": grounds},
    )
    if accept:
        _advance(document, signature)
    else:
        announce_turn(
            document,
            msg("The signature on %(name)s was rejected. Sign it again.", name=str(document)),
        )
    return signature


def require_turn(user: User, document: Document, *, electronic: bool) -> None:
    access = Access.of(user, document.project)
    require_signer(access, document)
    if _signed_as_another(access, document):
        raise Refusal(msg("You have already signed this document for another party."))
    if document.state != Document.State.ISSUED or not _is_next(access, document):
        raise Refusal(msg("The document is not waiting for your signature."))
    if document.signatures.filter(state=State.UNDECIDED).exists():
        raise Refusal(msg("A signature is still awaiting a decision."))
    if electronic and document.next_signer == DECLARANT:
        raise Refusal(msg("The declarant signs by hand. Upload the scan."))


def _record(user: User, document: Document, method: Method, name: str, data: bytes) -> Signature:
    examination, state = None, State.ACCEPTED if method == Method.SCAN else State.UNDECIDED
    if method in (Method.KEY, Method.UPLOAD):
        examination, state = _examine(user, document, data)
    stored = files.store(data)
    with transaction.atomic():
        fresh = records.locked(document)
        if (fresh.file_id, fresh.next_signer) != (document.file_id, document.next_signer):
            raise Refusal(msg("The document is not waiting for your signature."))
        require_turn(user, fresh, electronic=False)
        signature = Signature(
            project=fresh.project, contractor=fresh.contractor, document=fresh, user=user
        )
        values = {"role": fresh.next_signer, "method": method, "name": name, "file": stored}
        records.save(signature, {**values, "examination": examination, "state": state})
        if state == State.ACCEPTED:
            _advance(fresh, signature)
        elif state == State.UNDECIDED:
            text = msg("A signature on %(name)s awaits a decision.", name=str(fresh))
            notify(fresh.project_id, text, fresh.get_absolute_url(), roles=COUNTY)
    return signature


def _examine(user: User, document: Document, data: bytes) -> tuple[dict[str, Any], State]:
    assert document.original
    assert document.file
    issued, previous = files.read_stored(document.original), files.read_stored(document.file)
    found = signatures.examine(data, issued=issued, previous=previous, roots=trusted_roots())
    examination = found.to_json() | {"identity": _identity(user, found.signers)}
    answers = {name: examination[name]["answer"] for name in FINDINGS}
    if Answer.NO in (answers["extends"], answers["only_signatures"], answers["intact"]):
        return examination, State.REJECTED
    return examination, State.ACCEPTED if set(answers.values()) == {Answer.YES} else State.UNDECIDED


def _identity(user: User, signers: list[Signer]) -> dict[str, Any]:
    """Whether the signer is the person who is signed in. Names vary, so a mismatch is for a person."""

    def words(name: str) -> set[str]:
        return set(re.findall(r"\w+", fold(name)))

    own, names = words(user.get_full_name()), listing(signer.name for signer in signers)
    if not signers:
        answer, detail = Answer.UNKNOWN, msg("No signer could be read.")
    elif (
        user.first_name and user.last_name and all(own <= words(signer.name) for signer in signers)
    ):
        answer, detail = Answer.YES, msg("Signed by %(names)s.", names=names)
    else:
        detail = msg("Signed by %(names)s, but sent by %(user)s.", names=names, user=str(user))
        answer = Answer.UNKNOWN
    return {"answer": answer.value, "detail": detail.to_json()}


def _advance(document: Document, signature: Signature) -> None:
    if signature.method in (Method.KEY, Method.UPLOAD):
        document.file = signature.file
    waiting = document.signers[document.signatures.filter(state=State.ACCEPTED).count() :]
    state = Document.State.ISSUED if waiting else Document.State.SIGNED
    records.save(document, {"next_signer": waiting[0] if waiting else "", "state": state})
    announce_turn(document)

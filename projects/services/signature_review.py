"""A second look at a signature that was not accepted: by a person, or by the program again."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from core.models import User
from core.services import files, records
from core.services.trust import trust_sources, trusted_roots
from formats.messages import Message, Refusal, msg
from formats.signatures import Answer, Examination
from formats.signatures.findings import no
from projects.access import Access, require
from projects.kinds import KINDS
from projects.models import Document, Reexamination, Signature
from projects.roles import Right
from projects.services.documents import announce_turn
from projects.services.signatures import follow_up
from projects.signatures import judging, turns
from projects.signatures.examining import examine

State = Signature.State

_TOO_LATE = no(
    msg("The document no longer waits for this person's signature, so it cannot be accepted.")
)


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
    level = judging.requirement(signature.examination, document.project.required_signature)
    if accept and level and level.answer == Answer.NO:
        raise Refusal(level.detail)
    state = State.ACCEPTED if accept else State.REJECTED
    records.save(
        signature,
        {"state": state, "decided_by": user, "decided_at": timezone.now(), "grounds": grounds},
    )
    _follow_change(document, signature)
    return signature


def why_final(signature: Signature) -> Message | None:
    """Why the signature cannot be examined again; None if it can."""
    if signature.state == State.ACCEPTED:
        return msg("This signature is already accepted.")
    if signature.decided_by_id:
        return msg("A person rejected this signature, and that decision is final.")
    if judging.is_revoked(signature.examination):
        return msg("The certificate was revoked. Sign again with a valid one.")
    return None


def examine_again(*, user: User, signature: Signature) -> Signature:
    """Examine the kept file by today's rules and trusted lists, as of the day it was received.

    The earlier result is kept as a `Reexamination`.
    """
    document = signature.document
    if not turns.may_examine_again(Access.of(user, signature.project), signature):
        raise PermissionDenied
    _require_open(signature)
    found = examine(
        document,
        signature.role,
        signature.method,
        files.read_stored(signature.file),
        roots=trusted_roots(),
        sources=trust_sources(signature.created_at),
    )
    evidence = files.store(found.evidence) if found.evidence else None
    with transaction.atomic():
        document, signature = records.locked(document), records.locked(signature)
        _require_open(signature)
        examination, state = _new_result(document, signature, found)
        earlier = _keep_earlier(user, signature, state)
        records.save(signature, {"examination": examination, "evidence": evidence, "state": state})
        if state != earlier.earlier_state:
            _follow_change(document, signature)
    return signature


def _require_open(signature: Signature) -> None:
    if cause := why_final(signature):
        raise Refusal(cause)


def _new_result(
    document: Document, signature: Signature, found: Examination
) -> tuple[judging.Stored, str]:
    examination = judging.judged(found, signature.user, document.project.required_signature)
    state = judging.state_of(examination)
    if state == State.REJECTED:
        return examination, state
    known = signature.state == State.REJECTED or judging.signers_of(signature.examination)
    if known and not found.signers:  # A failure must not turn a forgery into a case for a person.
        raise Refusal(found.intact.detail)
    if not turns.is_awaited(signature, document):
        return examination | {"awaited": _TOO_LATE.to_json()}, signature.state
    if document.signatures.filter(state=State.UNDECIDED).exclude(pk=signature.pk).exists():
        raise Refusal(turns.STILL_UNDECIDED)
    return examination, state


def _keep_earlier(user: User, signature: Signature, state: str) -> Reexamination:
    return records.save(
        Reexamination(
            project=signature.project,
            contractor=signature.contractor,
            document=signature.document,
            signature=signature,
            user=user,
            earlier_state=signature.state,
            earlier_examination=signature.examination,
            earlier_evidence=signature.evidence,
            result=state,
        )
    )


def _follow_change(document: Document, signature: Signature) -> None:
    if signature.state == State.REJECTED:
        text = msg("The signature on %(name)s was rejected. Sign it again.", name=str(document))
        announce_turn(document, text)
    follow_up(document, signature)

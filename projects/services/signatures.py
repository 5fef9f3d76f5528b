"""Recording one signature, however it was made, and moving its document on to the next signer."""

from django.db import transaction

from core.models import User
from core.services import files, records
from core.services.trust import trust_sources, trusted_roots
from formats.messages import Refusal, msg
from projects.models import Document, Signature
from projects.services.documents import announce_turn
from projects.services.notices import COUNTY, notify
from projects.signatures import judging
from projects.signatures.examining import examine
from projects.signatures.turns import NOT_WAITING, require_turn

Method, State = Signature.Method, Signature.State


def record_signature(
    *, user: User, document: Document, method: Signature.Method, name: str, data: bytes
) -> Signature:
    """Examine the file as the user's signature, and keep it whatever is found: see its `state`.

    Out of the user's turn it is refused, and nothing is kept. Call it outside a transaction, since
    the examination can take a while.
    """
    electronic = method != Method.SCAN
    require_turn(user, document, electronic=electronic)
    role, found = document.next_signer, None
    if electronic:
        found = examine(
            document, role, method, data, roots=trusted_roots(), sources=trust_sources()
        )
    values = {
        "role": role,
        "method": method,
        "name": name,
        "file": files.store(data),
        "evidence": files.store(found.evidence) if found and found.evidence else None,
        "state": State.ACCEPTED,
    }
    with transaction.atomic():
        fresh = records.locked(document)
        if (fresh.file_id, fresh.next_signer) != (document.file_id, role):
            raise Refusal(NOT_WAITING)
        require_turn(user, fresh, electronic=electronic)
        if found:
            examination = judging.judged(found, user, fresh.project.required_signature)
            values |= {"examination": examination, "state": judging.state_of(examination)}
        signature = Signature(
            project=fresh.project, contractor=fresh.contractor, document=fresh, user=user
        )
        follow_up(fresh, records.save(signature, values))
    return signature


def follow_up(document: Document, signature: Signature) -> None:
    """Act on a signature's new state. The caller holds the document's lock."""
    if signature.state == State.ACCEPTED:
        _advance(document, signature)
    elif signature.state == State.UNDECIDED:
        text = msg("A signature on %(name)s awaits a decision.", name=str(document))
        notify(document.project_id, text, document.get_absolute_url(), roles=COUNTY)


def _advance(document: Document, signature: Signature) -> None:
    if signature.method in Signature.IN_THE_PDF:
        document.file = signature.file
    waiting = document.signers[document.signatures.filter(state=State.ACCEPTED).count() :]
    state = Document.State.ISSUED if waiting else Document.State.SIGNED
    records.save(document, {"next_signer": waiting[0] if waiting else "", "state": state})
    announce_turn(document)

"""Who may sign a document now, and who may have a signature examined again."""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from core.models import StoredFile, User
from formats.messages import Refusal, msg
from projects.access import UNCONFIRMED, Access
from projects.kinds import KINDS
from projects.models import Document, Signature
from projects.models.documents import DECLARANT, in_another_role
from projects.roles import Right
from projects.services.documents import may_issue
from projects.signers import named_instead

NOT_WAITING = msg("The document is not waiting for your signature.")
STILL_UNDECIDED = msg("A signature is still awaiting a decision.")


def require_signer(access: Access, document: Document) -> None:
    if access.role not in document.signers:
        raise PermissionDenied
    # One who has signed for another party is told that instead: no confirmation would mend it.
    if access.awaits_confirmation and not _signed_as_another(access, document):
        raise PermissionDenied(str(UNCONFIRMED))


def may_sign(access: Access, document: Document) -> bool:
    """Whether it is this user's turn."""
    return (
        _is_next(access, document)
        and (document.next_signer == DECLARANT or not _signed_as_another(access, document))
        and named_instead(document, access.user) is None
    )


def require_turn(user: User, document: Document, *, electronic: bool) -> None:
    access = Access.of(user, document.project)
    require_signer(access, document)
    if _signed_as_another(access, document):
        raise Refusal(msg("You have already signed this document for another party."))
    if document.state != Document.State.ISSUED or not _is_next(access, document):
        raise Refusal(NOT_WAITING)
    if another := named_instead(document, user):
        raise Refusal(another)
    if document.signatures.filter(state=Signature.State.UNDECIDED).exists():
        raise Refusal(STILL_UNDECIDED)
    if electronic and document.next_signer == DECLARANT:
        raise Refusal(msg("The declarant signs by hand. Upload the scan."))
    if not electronic and not document.takes_scan:
        raise Refusal(
            msg(
                "This project requires an electronic signature of a certain kind, "
                "so a scan of a hand signature is not accepted."
            )
        )


def may_examine_again(access: Access, signature: Signature) -> bool:
    """Its sender may, and so may those who judge signatures."""
    entitled = signature.user_id == access.user.pk or Right.JUDGE_SIGNATURES in access.rights
    document = signature.document
    return (
        entitled
        and access.membership is not None
        and access.acts_for(document.contractor_id)
        and KINDS[document.kind].may_open(access, document)
    )


def is_awaited(signature: Signature, document: Document) -> bool:
    """Whether the document still waits for this signature's sender, on the bytes they signed."""
    return (
        document.state == Document.State.ISSUED
        and document.next_signer == signature.role
        and document.file == file_before(document, signature.role)
        and may_sign(Access.of(signature.user, document.project), document)
    )


def file_before(document: Document, role: str) -> StoredFile:
    """The PDF that this role was given to sign: with the signatures of the earlier turns."""
    assert document.original
    latest = signatures_before(document, role).filter(method__in=Signature.IN_THE_PDF).last()
    return latest.file if latest else document.original


def signatures_before(document: Document, role: str) -> QuerySet[Signature]:
    """Those accepted in the turns before this role's."""
    earlier = document.signers[: document.signers.index(role)]
    return document.signatures.filter(state=Signature.State.ACCEPTED, role__in=earlier)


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

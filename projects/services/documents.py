"""A document's way from draft to issue."""

import hashlib
import json

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone, translation

from core.models import User
from core.pdf.forms import Stamp
from core.services import files, jobs, records
from formats.messages import Message, Refusal, msg
from formats.report import day_text
from formats.signatures import add_signature_fields
from projects.access import Access, require, require_own
from projects.kinds import KINDS, Content, Kind, Request
from projects.models import Counter, Document, Membership, Project
from projects.models.documents import DECLARANT, SIGNERS
from projects.roles import Role
from projects.services.notices import notify, notify_members
from projects.signers import named_id, with_signers

JOB = "document"
State = Document.State


class OutdatedDraft(Refusal):
    """The records have changed since the draft was made."""


def may_draft(access: Access, kind: Kind) -> bool:
    return not access.rights.isdisjoint({kind.right, *kind.draft_rights})


def may_issue(access: Access, document: Document) -> bool:
    own = access.acts_for(document.contractor_id)
    kind = KINDS[document.kind]
    return own and kind.right in access.rights and kind.may_open(access, document)


@transaction.atomic
def make_draft(*, user: User, project: Project, kind: Kind, request: Request) -> Document:
    """A draft from today's data. It replaces the earlier draft of the same subject."""
    access = require(user, project, kind.right, *kind.draft_rights)
    if access.contractor:
        require_own(user, project, kind.right, request.contractor_id)
    records.locked(project)
    identity = {
        "project": project,
        "kind": kind.key,
        "subject": request.subject,
        "contractor_id": request.contractor_id,
    }
    draft = Document.objects.select_for_update().filter(state=State.DRAFT, **identity).first()
    parameters = with_signers(access, kind, request)
    content = kind.collect(project, request.contractor_id, parameters)
    values = {
        "parameters": parameters,
        "title": content.title[:300],
        "data": files.store_json(content.data),
        "signers": list(kind.signers_of(parameters)),
        "file": None,
        "job": jobs.enqueue(kind=JOB, user=user),
    }
    return records.save(draft or Document(created_by=user, **identity), values)


def redraft(*, user: User, document: Document) -> Document:
    """Bring a draft up to date, or begin a new version of an issued document."""
    if not KINDS[document.kind].may_open(Access.of(user, document.project), document):
        raise PermissionDenied
    request = Request(document.subject, document.parameters, document.contractor_id)
    return make_draft(
        user=user, project=document.project, kind=KINDS[document.kind], request=request
    )


@transaction.atomic
def delete_draft(*, user: User, document: Document) -> None:
    if document.created_by != user:
        _require_issuer(user, document)
    document = records.locked(document)
    if document.state != State.DRAFT:
        raise Refusal(msg("An issued document is never deleted. A new version supersedes it."))
    document.delete()


def present_content(document: Document) -> tuple[Content, bool]:
    """What the document would say today, and whether that differs from what it says.

    A draft must match word for word. A numbered document is outdated only by a change of facts.
    """
    kind = KINDS[document.kind]
    content = kind.collect(document.project, document.contractor_id, document.parameters)
    present = files.json_bytes(content.data)
    outdated = hashlib.sha256(present).hexdigest() != document.data_id
    if outdated and document.number:
        outdated = kind.differs(json.loads(files.read_stored(document.data)), json.loads(present))
    return content, outdated


@transaction.atomic
def issue(*, user: User, document: Document, read: str = "") -> Document:
    """Number the draft and have it printed. If printing fails the number stays with the document,
    and issuing again prints again, so the numbers have no gaps.

    `read` is the digest of the data that the user saw, which a colleague may have redrafted since.
    """
    _require_issuer(user, document)
    records.locked(document.project)
    document = records.locked(document)
    if document.state == State.ISSUING and not document.job.pending:
        return records.save(document, {"job": jobs.enqueue(kind=JOB, user=user)})
    if document.state != State.DRAFT:
        return document
    if read and read != document.data_id:
        raise Refusal(msg("Someone has changed this draft since you opened it. Read it again."))
    content, outdated = present_content(document)
    if outdated:
        raise OutdatedDraft(
            msg("The data has changed since this draft. Update it and read it again.")
        )
    if content.obstacle:
        raise Refusal(content.obstacle)
    kind = KINDS[document.kind]
    replaced = document.versions().filter(successor=None).first()
    if replaced and replaced.state == State.ISSUING:
        raise Refusal(msg("Finish issuing %(number)s first.", number=replaced.number))
    count = Counter.step(document.project_id, f"document {kind.prefix}")
    values = {
        "state": State.ISSUING,
        "number": f"{document.project.teryt}/{kind.prefix}/{count}",
        "issued_at": timezone.now(),
        "supersedes": replaced,
        "file": None,
        "job": jobs.enqueue(kind=JOB, user=user),
    }
    return records.save(document, values)


def print_document(attempt: jobs.Attempt) -> None:
    """The worker's part. A job that another has replaced meanwhile ends without a result."""
    wanted = Document.objects.filter(job=attempt.job)
    document = wanted.first()
    stored = None
    if document:
        attempt.report(3, msg("Making the PDF"))
        data = json.loads(files.read_stored(document.data))
        pdf = KINDS[document.kind].render(
            data, _stamp(document), attempt.scratch, lambda done: attempt.report(5 + 90 * done)
        )
        if document.number:
            pdf = _with_signature_fields(pdf, document.signers)
        stored = files.store(pdf)
    with attempt.finishing():
        if document := wanted.select_for_update().first():
            values = {"original": stored, "state": State.ISSUED, "next_signer": document.signers[0]}
            records.save(document, {"file": stored, **(values if document.number else {})})
            announce_turn(document)
            if document.supersedes:
                records.save(
                    records.locked(document.supersedes),
                    {"state": State.SUPERSEDED, "next_signer": ""},
                )


def _with_signature_fields(pdf: bytes, signers: list[str]) -> bytes:
    with translation.override("pl"):
        labels = [str(dict(SIGNERS)[role]) for role in signers]
    return add_signature_fields(pdf, [field_name(i) for i in range(len(signers))], labels)


def announce_turn(document: Document, text: Message | None = None) -> None:
    if signer := document.next_signer:
        firm = document.contractor_id if signer in (Role.CONTRACTOR, DECLARANT) else None
        text = text or msg("%(name)s awaits your signature.", name=str(document))
        path = document.get_absolute_url()
        if person := named_id(document, signer):
            notify_members(
                Membership.objects.filter(project=document.project_id, user=person), text, path
            )
        else:
            notify(document.project_id, text, path, roles=[signer], firm_id=firm)


def field_name(position: int) -> str:
    return f"Podpis{position + 1}"


def _stamp(document: Document) -> Stamp:
    if not document.issued_at:
        return Stamp()
    replaces = document.supersedes.number if document.supersedes else ""
    return Stamp(document.number, day_text(timezone.localdate(document.issued_at)), replaces)


def _require_issuer(user: User, document: Document) -> None:
    if not may_issue(Access.of(user, document.project), document):
        raise PermissionDenied

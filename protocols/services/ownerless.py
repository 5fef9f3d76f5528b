"""Writing an Annex 6 protocol. Only its authors do."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.views.decorators.debug import sensitive_variables

from core.models import User
from core.services import files, records
from formats.messages import Refusal, msg
from projects.access import Access, require
from projects.models import Document, Membership, Project
from projects.roles import Right
from projects.services import revisions
from protocols.models import Attachment, Declarant, Finding, Protocol
from protocols.privacy import is_author
from protocols.queries import obreb_named

MAX_BYTES = 100_000_000
#: Begins the subject of a protocol's documents.
SUBJECT = "protocol "
PUBLIC_FIELDS = (
    "obreb",
    "parcels",
    "office",
    "office_town",
    "court_town",
    "searched_from",
    "searched_until",
    "inspected_on",
    "drawn_up_by",
)
#: Free text about the land can name people too, so all of it is treated as personal.
PERSONAL_FIELDS = ("informants", "land_use", "buildings", "structures", "devices")
DECLARANT_FIELDS = (
    "kind",
    "given_names",
    "surname",
    "parents",
    "pesel",
    "without_pesel",
    "full_name",
    "short_name",
    "seat",
    "regon",
    "address",
    "card_number",
    "card_issuer",
    "other_document",
    "statement",
)


def prefilled(access: Access, finding: Finding | None = None) -> dict[str, Any]:
    """What a new protocol begins with: the firm's last office and court, and the finding's land."""
    user, last = access.user, access.visible(Protocol).exclude(court_town="").first()
    values = {name: getattr(last, name) for name in ("office", "office_town", "court_town") if last}
    if not last and access.project.office_town:
        values["office_town"] = access.project.office_town
    values["drawn_up_by"] = ", nr uprawnień ".join(
        filter(None, [user.get_full_name(), user.licence])
    )[:200]
    if finding:
        parcels = finding.number if finding.subject == "parcel" else finding.parcels
        values |= {"obreb": obreb_named(access.project, finding.obreb), "parcels": parcels[:500]}
    return values


@transaction.atomic
def create_protocol(
    *, user: User, project: Project, values: dict[str, Any], finding: Finding | None = None
) -> Protocol:
    access = require(user, project, Right.WRITE_PROTOCOLS)
    protocol = Protocol(project=project, finding=finding, revision=revisions.begin(project))
    records.save(
        protocol, {"contractor": access.contractor, **prefilled(access, finding), **values}
    )
    protocol.authors.add(user)
    return protocol


@transaction.atomic
def change_protocol(
    *, user: User, protocol: Protocol, values: dict[str, Any], seen: int
) -> Protocol:
    return records.save(_revised(user, protocol, seen), values)


@transaction.atomic
def delete_protocol(*, user: User, protocol: Protocol) -> None:
    records.locked(protocol.project)  # As drafting and issuing do, so neither slips in between.
    protocol = _revised(user, protocol)
    documents = Document.objects.filter(
        project=protocol.project, kind="annex-6", subject=subject_of(protocol)
    )
    if documents.exclude(number="").exists():
        raise Refusal(msg("The protocol has been issued, so it cannot be deleted."))
    documents.delete()
    protocol.delete()


@transaction.atomic
def add_author(*, user: User, protocol: Protocol, colleague: Membership) -> None:
    if colleague.contractor_id != protocol.contractor_id:
        raise Refusal(msg("Only a person of the same firm can be a co-author."))
    records.save(_revised(user, protocol)).authors.add(colleague.user)


@sensitive_variables()
@transaction.atomic
def save_declarant(
    *,
    user: User,
    protocol: Protocol,
    declarant: Declarant,
    values: dict[str, Any],
    seen: int | None,
) -> Declarant:
    """A new declarant overwrites nobody, so `seen` may be None."""
    records.save(_revised(user, protocol, seen))
    return records.save(declarant, {**values, "protocol": protocol})


def attach(*, user: User, protocol: Protocol, uploads: "Sequence[File[Any]]") -> None:
    require_author(user, protocol)
    stored = [files.store_upload(upload, MAX_BYTES) for upload in uploads]
    with transaction.atomic():
        records.save(_revised(user, protocol))
        for name, file in stored:
            Attachment.objects.get_or_create(protocol=protocol, name=name, file=file)


@transaction.atomic
def remove_part(*, user: User, part: Declarant | Attachment) -> None:
    records.save(_revised(user, part.protocol))
    part.delete()


def subject_of(protocol: Protocol) -> str:
    """Of its documents."""
    return f"{SUBJECT}{protocol.pk}"


def require_author(user: User, protocol: Protocol) -> None:
    if not is_author(require(user, protocol.project, Right.WRITE_PROTOCOLS), protocol):
        raise PermissionDenied


def _revised(user: User, protocol: Protocol, seen: int | None = None) -> Protocol:
    require_author(user, protocol)
    revision = revisions.begin(protocol.project)
    protocol = records.locked(protocol)
    if seen is not None:
        revisions.refuse_newer([protocol], seen)
    protocol.revision = revision
    return protocol

"""What goes with a defect: its pin on the map, and its attachments."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction

from core.models import StoredFile, User
from core.services import files, records
from deliverables.models import Defect, DefectAttachment, Round
from deliverables.models.deliveries import UNSETTLED
from deliverables.pins import Corners, Pin, checked_pin
from formats.limits import too_large
from formats.messages import Refusal, located, msg
from projects.access import Access, require
from projects.roles import Right

MAX_BYTES = 50_000_000
#: For each side: the county's files of one defect, and the contractor's.
MAX_ATTACHMENTS = 10

Uploads = Sequence["File[Any]"]
Stored = Sequence[tuple[str, StoredFile]]


def pin_on(submission: Round, corners: Corners) -> Pin:
    """Check corners that were read off the round's map, or typed in the project's zone."""
    found = (submission.summary or {}).get("systems_found", [])
    try:
        return checked_pin(corners, list(dict.fromkeys([*found, submission.project.system_2000])))
    except ValidationError as error:
        raise ValidationError({"pin": error.messages}) from None


@transaction.atomic
def move_pin(*, user: User, defect: Defect, corners: Corners) -> Defect:
    """Set, move or, with no corners, remove an open defect's pin.

    The rounds that are over keep the pin as it was, so their protocols stay true.
    """
    require(user, defect.project, Right.REVIEW)
    deliverable, defect = records.locked(defect.deliverable), records.locked(defect)
    _require_open(defect)
    if [list(pair) for pair in corners] == defect.pin:
        return defect
    last = deliverable.rounds.first() or defect.round
    pin, over = pin_on(last, corners), last.number if last.outcome else last.number - 1
    earlier = defect.earlier_pins
    if over >= defect.round.number and all(kept["until"] < over for kept in earlier):
        earlier = [*earlier, {"until": over, "pin": defect.pin, "system": defect.pin_system}]
    values = {"pin": list(pin.corners), "pin_system": pin.system, "earlier_pins": earlier}
    return records.save(defect, values)


def attach(*, user: User, defect: Defect, uploads: Uploads) -> Defect:
    """Add files to an open defect: the county's to its description, the contractor's to the reply."""
    access = _require_party(user, defect)
    stored = store_uploads(uploads)
    with transaction.atomic():
        defect = records.locked(defect)
        _require_open(defect)
        add_attachments(user, defect, stored, with_reply=access.contractor is not None)
    return defect


@transaction.atomic
def detach(*, user: User, attachment: DefectAttachment) -> None:
    """Take back a file that one's own side attached, while the defect is open."""
    access = _require_party(user, attachment.defect)
    if attachment.with_reply != (access.contractor is not None):
        raise PermissionDenied
    _require_open(records.locked(attachment.defect))
    records.locked(attachment).delete()


def store_uploads(uploads: Uploads) -> Stored:
    """Store all the files or, if one is refused, none. Call it before taking any lock."""
    if len(uploads) > MAX_ATTACHMENTS:
        raise _too_many()
    for upload in uploads:
        name = files.clean_name(upload.name or "")
        if not upload.size:
            raise Refusal(located(msg("the file is empty."), name))
        if upload.size > MAX_BYTES:
            raise too_large(name, MAX_BYTES)
    return [files.store_upload(upload, MAX_BYTES) for upload in uploads]


def add_attachments(user: User, defect: Defect, stored: Stored, *, with_reply: bool) -> None:
    """For a caller that has checked the right and holds the defect's lock. A repeat is left out."""
    of_side = defect.attachments.filter(with_reply=with_reply)
    for name, file in stored:
        if not of_side.filter(name=name, file=file).exists():
            defect.attachments.create(name=name, file=file, with_reply=with_reply, added_by=user)
    if stored and of_side.count() > MAX_ATTACHMENTS:
        raise _too_many()


def _too_many() -> Refusal:
    return Refusal(
        msg(
            "A defect takes at most %(most)s attachments from each side. Pack more in a ZIP.",
            most=MAX_ATTACHMENTS,
        )
    )


def _require_party(user: User, defect: Defect) -> Access:
    access = require(user, defect.project, Right.REVIEW, Right.DELIVER)
    if not access.acts_for(defect.contractor_id):
        raise PermissionDenied
    return access


def _require_open(defect: Defect) -> None:
    if defect.state not in UNSETTLED:
        raise Refusal(msg("The defect is settled, so its pin and attachments no longer change."))

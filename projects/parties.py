"""A document's parties as its page lists them: who is to sign, who has, and what is amiss."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.models import User
from projects.kinds import KINDS
from projects.models import Document, Signature
from projects.models.documents import DECLARANT, SIGNERS
from projects.roles import Role
from projects.signers import eligible, named_id, names_its_signers, names_signers

#: The roles whose signers are expected to hold a professional licence.
_LICENSED = (Role.GEODETA, Role.CONTRACTOR)
#: The annexes whose forms have a place for the office's town.
_WITH_TOWN = ("annex-2", "annex-4")


@dataclass(frozen=True)
class Party:
    role: str
    label: str
    #: Who has signed, or else who is named to.
    person: User | None
    #: The accepted one, if any.
    signature: Signature | None
    hint: str = ""


def parties_of(document: Document, attempts: Sequence[Signature]) -> list[Party]:
    """In the order of signing. `attempts` are all the document's signatures."""
    accepted = {one.role: one for one in attempts if one.state == Signature.State.ACCEPTED}
    return [_party(document, role, accepted.get(role)) for role in document.signers]


def _party(document: Document, role: str, signature: Signature | None) -> Party:
    label = str(dict(SIGNERS)[role])
    if signature:
        return Party(role, label, None if role == DECLARANT else signature.user, signature)
    person = User.objects.filter(pk=named_id(document, role) or 0).first()
    return Party(role, label, person, None, _hint(document, role, person))


def _hint(document: Document, role: str, person: User | None) -> str:
    if not names_its_signers(document) or document.state == Document.State.SUPERSEDED:
        return ""
    if person is None:
        return _("No name is printed, so anyone in this role may sign.")
    if person.pk not in eligible(document.project, role, document.contractor_id):
        return _("This person can no longer sign in this role.")
    if role in _LICENSED and not person.licence and not document.number:
        return _("No licence number is printed. This person can add it to their account.")
    return ""


def lacks_town(document: Document) -> bool:
    """Whether a draft would print the office's town if the project's set-up gave it."""
    project = document.project
    if document.number or project.office_town:
        return False
    if names_signers(KINDS[document.kind]):
        return not project.office_name
    return document.kind in _WITH_TOWN

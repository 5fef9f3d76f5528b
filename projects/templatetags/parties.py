"""What a document's page says of the parties that it names, and of what they still lack."""

from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from core.models import User
from projects.kinds import KINDS
from projects.models import Document
from projects.ordering import preposition
from projects.roles import Role
from projects.signers import SIGNERS, eligible, named_id, names_signers, signer_answers

register = template.Library()
register.filter(preposition)

#: The roles whose signers are expected to hold a professional licence.
_LICENSED = (Role.GEODETA, Role.CONTRACTOR)


@register.inclusion_tag("projects/documents/parties.html")
def parties(document: Document, may_draft: bool) -> dict[str, Any]:
    kind, draft = KINDS[document.kind], document.state == Document.State.DRAFT
    waiting = draft or document.state == Document.State.ISSUED
    names = waiting and names_signers(kind) and SIGNERS in document.parameters
    town = document.project.office_town or (names and document.project.office_name)
    return {
        "draft": draft,
        "lacks_town": draft and not town and (names or document.kind in ("annex-2", "annex-4")),
        "signers": [_signer(document, role) for role in document.signers] if names else [],
        "choose": _form_address(document) if names and may_draft else "",
    }


def _signer(document: Document, role: str) -> tuple[str, User | None, str]:
    """The role's name, the person named for it, and a hint."""
    person = User.objects.filter(pk=named_id(document, role) or 0).first()
    hint = ""
    if person is None:
        hint = _("No name is printed, so anyone in this role may sign.")
    elif person.pk not in eligible(document.project, role, document.contractor_id):
        hint = _("This person can no longer sign in this role.")
    elif role in _LICENSED and not person.licence and not document.number:
        hint = _("No licence number is printed. This person can add it to their account.")
    return str(Role(role).label), person, hint


def _form_address(document: Document) -> str:
    """The form that drafts the same document, filled in as this one was."""
    answers = {
        **document.parameters,
        "contractor": document.contractor_id,
        **signer_answers(document),
    }
    fields = KINDS[document.kind].form.base_fields
    query = urlencode({name: value for name, value in answers.items() if name in fields})
    return f"{reverse('document-new', args=[document.project_id, document.kind])}?{query}"

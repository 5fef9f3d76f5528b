"""Annex 6 as a document."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.db.models import CharField, Q, Value
from django.db.models.functions import Cast, Concat
from django.utils.translation import gettext_lazy as _

from core.pdf.forms import render_pdf
from formats.messages import Refusal, msg
from formats.report import day_text
from projects.access import Access
from projects.kinds import Content, Kind, Request, RequestForm, register
from projects.models import Document, Membership, Project
from projects.models.documents import DECLARANT
from projects.roles import Right, Role
from protocols import privacy
from protocols.models import Declarant, Protocol
from protocols.services.ownerless import (
    DECLARANT_FIELDS,
    PERSONAL_FIELDS,
    PUBLIC_FIELDS,
    SUBJECT,
    subject_of,
)

TEMPLATE = "protocols/annex6.html"
_NEEDED = {
    "person": (
        "given_names",
        "surname",
        "parents",
        "pesel",
        "address",
        "card_number",
        "card_issuer",
        "statement",
    ),
    "organisation": (
        "full_name",
        "seat",
        "regon",
        "address",
        "given_names",
        "surname",
        "card_number",
        "card_issuer",
        "statement",
    ),
}


def gaps(protocol: Protocol) -> list[str]:
    """The names of the fields that must still be filled in, in the active language."""
    return list(dict.fromkeys(_gaps(protocol)))


def _gaps(protocol: Protocol) -> Iterator[str]:
    def empty(record: Any, names: tuple[str, ...]) -> Iterator[str]:
        return (
            str(record._meta.get_field(name).verbose_name)
            for name in names
            if not getattr(record, name)
        )

    yield from empty(protocol, (*PUBLIC_FIELDS, *PERSONAL_FIELDS))
    declarants = list(protocol.declarants.all())
    if not declarants:
        yield str(_("Declarant")).lower()
    for declarant in declarants:
        yield from empty(
            declarant,
            tuple(
                n for n in _NEEDED[declarant.kind] if not (n == "pesel" and declarant.without_pesel)
            ),
        )


def form_data(protocol: Protocol) -> dict[str, Any]:
    """All that the form prints. It includes personal data."""
    project, obreb = protocol.project, protocol.obreb
    fields = {name: getattr(protocol, name) for name in (*PUBLIC_FIELDS, *PERSONAL_FIELDS)}
    declarants = protocol.declarants.all() or [Declarant()]
    return {
        **{
            name: day_text(value) if isinstance(value, datetime.date) else value
            for name, value in fields.items()
        },
        "project": project.name,
        "voivodeship": project.voivodeship,
        "county": project.county,
        "unit": str(obreb.unit) if obreb else "",
        "obreb": str(obreb or ""),
        "declarants": [
            {name: getattr(declarant, name) for name in DECLARANT_FIELDS}
            for declarant in declarants
        ],
        "attachments": [
            [attachment.name, attachment.file_id] for attachment in protocol.attachments.all()
        ],
    }


def field_copy(access: Access, protocol: Protocol) -> bytes:
    """The form as far as it is filled in, with dotted lines for the rest."""
    privacy.reveal(access, protocol)
    return render_pdf(TEMPLATE, form_data(protocol))


class Annex6Request(RequestForm):
    protocol = forms.ModelChoiceField(Protocol.objects.none(), label=_("Protocol"))

    def clean_protocol(self) -> Protocol:
        if not privacy.is_author(self.access, self.cleaned_data["protocol"]):
            raise forms.ValidationError(_("Only the protocol's authors can issue it."))
        return self.cleaned_data["protocol"]

    def request(self) -> Request:
        protocol = self.cleaned_data["protocol"]
        return Request(subject_of(protocol), {"protocol": protocol.pk}, protocol.contractor_id)


@register
class Annex6(Kind):
    key, prefix = "annex-6", "Z6"
    label = _("Annex 6: land without a known owner")
    right, signers, form = Right.WRITE_PROTOCOLS, (DECLARANT, Role.CONTRACTOR), Annex6Request
    template, personal = TEMPLATE, True

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        protocol = Protocol.objects.filter(project=project, pk=parameters["protocol"]).first()
        if protocol is None:
            raise Refusal(msg("Someone has just deleted this."))
        missing = gaps(protocol)
        obstacle = (
            msg("To be issued, the protocol still needs: %(fields)s.", fields=", ".join(missing))
            if missing
            else None
        )
        title = f"Protokół dotyczący gruntów o nieustalonym właścicielu: {protocol}"
        return Content(title, form_data(protocol), obstacle)

    def may_open(self, access: Access, document: Document) -> bool:
        return privacy.may_see(access, Protocol.objects.get(pk=document.parameters["protocol"]))

    def closed_to(self, memberships: Sequence[Membership]) -> Q:
        entitled = [m.project_id for m in memberships if Right.READ_PERSONAL_DATA in m.rights]
        written = Protocol.objects.filter(authors=memberships[0].user_id).values(
            subject=Concat(Value(SUBJECT), Cast("pk", CharField()))
        )
        return ~Q(project__in=entitled) & ~Q(subject__in=written)

    def on_open(self, access: Access, document: Document) -> None:
        privacy.reveal(access, Protocol.objects.get(pk=document.parameters["protocol"]))

"""The people whom a protocol names as its signers.

They are settled when the draft is made, and kept in the document's parameters. Only the person
named for a role may sign for it, so the printed name never contradicts the signature. Where nobody
is named, any member in that role signs.
"""

from dataclasses import replace
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from core.models import User
from formats.messages import Message, msg
from formats.report import Table
from projects.access import Access
from projects.kinds import KINDS, Kind, Request, RequestForm, signature_table
from projects.models import Document, Membership, Project
from projects.roles import Role

#: The parameter: a user's id by role.
SIGNERS = "signers"
#: In place of an id, where it was chosen to print no name.
UNNAMED = 0


def _choice(label: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(label=label, required=False, coerce=int, empty_value=None)


class SignersForm(RequestForm):
    """Also asks who signs. A subclass gives `roles`, and `about` in place of `request`."""

    roles: ClassVar[tuple[str, ...]] = ()

    signer_manager = _choice(_("Signs as the project manager"))
    signer_geodeta = _choice(_("Signs as the Geodeta Powiatowy"))
    signer_staff = _choice(_("Signs for the starostwo"))
    signer_contractor = _choice(_("Signs for the contractor"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        members = self.access.visible(Membership).filter(
            user__is_active=True, awaits_confirmation=False
        )
        found = list(members.select_related("user", "contractor").order_by("user__last_name", "pk"))
        for role in Role.values:
            field: Any = self.fields.pop(f"signer_{role}")
            if role in self.signing_roles():
                field.choices = [
                    ("", _("The usual signer")),
                    *((member.user_id, _label(member)) for member in found if member.role == role),
                    (UNNAMED, _("Print no name: anyone in this role may sign")),
                ]
                self.fields[f"signer_{role}"] = field

    def signing_roles(self) -> tuple[str, ...]:
        return self.roles

    def about(self) -> Request:
        """The request, but for its signers."""
        raise NotImplementedError

    def request(self) -> Request:
        request = self.about()
        return replace(request, parameters={**(request.parameters or {}), SIGNERS: self._chosen()})

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        person = self._chosen().get(Role.CONTRACTOR)
        if person and not self.errors:
            firm = self.about().contractor_id
            if person not in eligible(self.access.project, Role.CONTRACTOR, firm):
                self.add_error("signer_contractor", _("This person works for another firm."))
        return cleaned

    def _chosen(self) -> dict[str, int]:
        answers = {str(role): self.cleaned_data.get(f"signer_{role}") for role in Role.values}
        return {role: person for role, person in answers.items() if person is not None}


def _label(member: Membership) -> str:
    return f"{member.user} ({member.contractor})" if member.contractor else str(member.user)


def eligible(project: Project, role: str, contractor_id: int | None) -> dict[int, User]:
    """Those who could sign for the role today, by id."""
    members = Membership.objects.filter(
        project=project,
        role=role,
        contractor=contractor_id if role == Role.CONTRACTOR else None,
        user__is_active=True,
        awaits_confirmation=False,
    )
    return {member.user_id: member.user for member in members.select_related("user")}


def _usual(people: list[User], drafter: User) -> User | None:
    """The role's only member. Of several, those with a licence come first: the only one of them,
    or the one who makes the draft. Otherwise nobody, since a guess would bar the others."""
    likely = [person for person in people if person.licence] or people
    if drafter in likely:
        return drafter
    return likely[0] if len(likely) == 1 else None


def names_signers(kind: Kind) -> bool:
    return issubclass(kind.form, SignersForm)


def names_its_signers(document: Document) -> bool:
    """A protocol of release 0.1.0 does not, though its kind now does."""
    return names_signers(KINDS[document.kind]) and SIGNERS in document.parameters


def with_signers(access: Access, kind: Kind, request: Request) -> dict[str, Any]:
    """The request's parameters, with the usual signer wherever nobody who can sign is chosen."""
    parameters = request.parameters or {}
    if not names_signers(kind):
        return parameters
    settled = {}
    for role in map(str, kind.signers_of(parameters)):
        people = eligible(access.project, role, request.contractor_id)
        chosen = parameters.get(SIGNERS, {}).get(role)
        if chosen == UNNAMED or chosen in people:
            settled[role] = chosen
        elif usual := _usual(list(people.values()), access.user):
            settled[role] = usual.pk
    return {**parameters, SIGNERS: settled}


def named_signatures(
    kind: Kind, project: Project, contractor_id: int | None, parameters: dict[str, Any]
) -> Table:
    """The table of signatures, with each signer's name and licence."""
    roles, named = kind.signers_of(parameters), parameters.get(SIGNERS, {})
    people = [eligible(project, role, contractor_id).get(named.get(role)) for role in roles]
    return signature_table(roles, [_printed(person) for person in people])


def _printed(person: User | None) -> str:
    if person is None:
        return ""
    return f"{person}\nuprawnienia zawodowe: {person.licence}" if person.licence else str(person)


def signer_answers(document: Document) -> dict[str, str]:
    """Its signers, as `SignersForm` is filled in with them."""
    named = document.parameters.get(SIGNERS, {})
    return {f"signer_{role}": str(person) for role, person in named.items()}


def named_id(document: Document, role: str) -> int | None:
    """The user who alone may sign the document for that role, if it names one."""
    return document.parameters.get(SIGNERS, {}).get(role) or None


def named_instead(document: Document, user: User) -> Message | None:
    """Why the user may not give the next signature, if the document names another person for it."""
    named = named_id(document, document.next_signer)
    if named in (None, user.pk):
        return None
    return msg(
        "The document names %(name)s for this signature. For anyone else to sign, "
        "a new version must name them.",
        name=str(User.objects.get(pk=named)),
    )

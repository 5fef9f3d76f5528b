"""A project's members."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import AccountForm, Grouped
from core.models import User
from core.polish import alphabetical
from core.services.accounts import PROFILE_FIELDS
from projects.access import Access
from projects.forms.base import ProjectScoped
from projects.models import Contractor, Membership, Project
from projects.roles import Role


class RoleForm(ProjectScoped, forms.Form):
    shown_if = {"contractor": {"role": [Role.CONTRACTOR]}}

    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        initial=Role.STAFF,
        help_text=_(
            "The manager sets up the project and accepts stages. Staff keep the inventory and "
            "review deliverables. The Geodeta Powiatowy also agrees analyses and signs for the "
            "county. A contractor does the work."
        ),
    )
    contractor = forms.ModelChoiceField(
        Contractor.objects.none(),
        label=_("Contracting firm"),
        required=False,
        help_text=_(
            "For contractors only. A firm's people share their work and see no other firm's."
        ),
    )


class AccountChoice(forms.ModelChoiceField[User]):
    def label_from_instance(self, obj: User) -> str:
        return f"{obj} ({obj.username})"


class MemberForm(RoleForm):
    field_order = ["account"]

    account = AccountChoice(User.objects.none(), label=_("Person"))

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, access=access, **kwargs)
        field: Any = self.fields["account"]
        field.queryset = candidates(access.project).exclude(pk=access.user.pk)


class InvitationForm(Grouped, RoleForm):
    groups = (
        (_("Person"), (*PROFILE_FIELDS, "username")),
        (_("In this project"), ("role", "contractor")),
    )

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, access=access, **kwargs)
        person = AccountForm().fields
        self.fields.update({name: person[name] for name in ("username", *PROFILE_FIELDS)})


class ConfirmationForm(ProjectScoped, forms.Form):
    """Carries the role that the confirmer saw. `email` is for an account that gets a new link."""

    role = forms.ChoiceField(choices=Role.choices, widget=forms.HiddenInput)
    email = forms.EmailField(
        label=_("The person’s e-mail"),
        required=False,
        max_length=254,
        help_text=_(
            "A forgotten password is sent there, so type only an address that you know to be "
            "theirs. If you leave it empty, the account will have none until they enter it."
        ),
    )


def candidates(project: Project) -> Any:
    """The accounts that could become members."""
    members = Membership.objects.filter(project=project).values("user")
    others = User.objects.filter(is_active=True).exclude(pk__in=members)
    return others.order_by(alphabetical("last_name"), "username")

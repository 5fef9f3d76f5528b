"""A project's members."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from core.polish import alphabetical
from core.views.accounts import show_password_link
from projects import forms, tables
from projects.models import Contractor, Membership
from projects.roles import Right
from projects.services import confirmation, members
from projects.views.base import ProjectFormPage, ProjectTablePage


class MemberList(ProjectTablePage):
    title = _("Members")
    section = "members"
    template_name = "projects/members.html"
    leading = ("user", "username", "role", "edit")
    table_class, filter_class, export_name = tables.MemberTable, tables.MemberFilter, "czlonkowie"
    edit_right = Right.SET_UP

    def get_queryset(self) -> QuerySet[Membership]:
        rows = self.visible(Membership).select_related("user", "contractor")
        return rows.order_by(alphabetical("user__last_name"), "pk")

    def contractors(self) -> list[Contractor]:
        return list(self.visible(Contractor))

    def unconfirmed(self) -> list[tuple[Membership, bool]]:
        """The members who await confirmation, each with whether this user may give it."""
        waiting = self.get_queryset().filter(awaits_confirmation=True).select_related("given_by")
        mine = set(confirmation.confirmable_by(self.user).values_list("pk", flat=True))
        return [(member, member.pk in mine) for member in waiting]

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        if not self.may(Right.SET_UP):
            return []
        return [
            (_("Add a new person"), self.url("member-invite")),
            (_("Add an existing account"), self.url("member-new")),
            (_("Add a firm"), self.url("contractor-new")),
        ]


class MemberPage(ProjectFormPage):
    section = "members"
    rights = (Right.SET_UP,)


class MemberAdd(MemberPage):
    title = _("Add an existing account")
    form_class = forms.MemberForm

    def perform(self, form: forms.MemberForm) -> None:
        members.add_member(user=self.user, project=self.project, **form.cleaned_data)


class MemberInvite(MemberPage):
    title = _("Add a new person")
    lead = _("You will get a link at which they set their own password.")
    form_class = forms.InvitationForm
    done = ""

    def perform(self, form: forms.InvitationForm) -> None:
        data = form.cleaned_data
        membership, path = members.invite_member(
            user=self.user,
            project=self.project,
            person=data,
            role=data["role"],
            contractor=data["contractor"],
        )
        if membership.awaits_confirmation:
            messages.info(
                self.request,
                _(
                    "This link is enough for ordinary work. Whoever confirms the role will give "
                    "the person a new one, and the first password will then stop working."
                ),
            )
        show_password_link(self.request, membership.user, path)


class MemberEdit(MemberPage):
    lead = _("Deleting takes this person out of the project. Their account and their work stay.")
    template_name = "projects/member_edit.html"
    form_class = forms.RoleForm
    deletable = True

    @cached_property
    def membership(self) -> Membership:
        return self.find(Membership)

    def get_title(self) -> str:
        return str(self.membership)

    def get_initial(self) -> dict[str, Any]:
        return {"role": self.membership.role, "contractor": self.membership.contractor_id}

    def perform(self, form: forms.RoleForm) -> None:
        members.change_member(user=self.user, membership=self.membership, values=form.cleaned_data)

    def delete_record(self) -> None:
        members.remove_member(user=self.user, membership=self.membership)

    def after_deletion(self) -> str:
        return reverse("home") if self.membership.user == self.user else self.back()


class MemberConfirmView(ProjectFormPage):
    """Shows where a county role and its account came from, and confirms the role."""

    section = "members"
    template_name = "projects/member_confirm.html"
    form_class = forms.ConfirmationForm
    lead = _("Once confirmed, this person can open personal data and the scans of operaty.")
    submit, done = _("Confirm the role"), _("The role is confirmed.")

    @cached_property
    def membership(self) -> Membership:
        membership = self.find(Membership, "user", "given_by", "confirmed_by")
        confirmation.require_confirmer(self.user, membership)
        return membership

    @cached_property
    def link_holders(self) -> list[User]:
        return confirmation.link_holders(self.membership)

    def get_title(self) -> str:
        return str(self.membership)

    def get_initial(self) -> dict[str, Any]:
        return {"role": self.membership.role}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if not self.link_holders:
            del form.fields["email"]
        return form

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        creation = confirmation.account_creation(self.membership.user)
        return super().get_context_data(member=self.membership, creation=creation, **context)

    def perform(self, form: forms.ConfirmationForm) -> None:
        path = confirmation.confirm(user=self.user, membership=self.membership, **form.cleaned_data)
        if path:
            show_password_link(self.request, self.membership.user, path)

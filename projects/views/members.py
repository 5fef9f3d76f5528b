"""A project's members."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.polish import alphabetical
from core.views.accounts import show_password_link
from projects import forms, tables
from projects.models import Contractor, Membership
from projects.roles import Right
from projects.services import members
from projects.views.base import ProjectFormPage, ProjectTablePage


class MemberList(ProjectTablePage):
    title = _("Members")
    section = "members"
    template_name = "projects/members.html"
    leading = ("user", "username", "role", "edit")
    table_class, filter_class, export_name = tables.MemberTable, tables.MemberFilter, "czlonkowie"
    edit_right = Right.SET_UP

    def get_queryset(self) -> QuerySet[Membership]:
        rows: QuerySet[Membership] = self.visible(Membership).select_related("user", "contractor")
        return rows.order_by(alphabetical("user__last_name"), "pk")

    def contractors(self) -> list[Contractor]:
        return list(self.visible(Contractor))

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
        show_password_link(self.request, membership.user, path)


class MemberEdit(MemberPage):
    lead = _("Deleting takes this person out of the project. Their account and their work stay.")
    form_class = forms.RoleForm
    deletable = True

    @cached_property
    def membership(self) -> Membership:
        membership: Membership = self.find(Membership)
        return membership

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

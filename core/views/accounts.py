"""One's own account, and the administrator's list of people."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework.authtoken.models import Token

from core.forms import AccountForm, ProfileForm, TokenForm, validated
from core.models import TokenDates, User
from core.services import accounts
from core.tables import AccountFilter, AccountTable
from core.views.base import Action, Page, ServiceForm, TablePage


def show_once(request: HttpRequest, text: StrOrPromise, secret: str) -> None:
    messages.info(request, format_html('{} <code class="secret">{}</code>', text, secret))


def show_password_link(request: HttpRequest, account: User, path: str) -> None:
    text = _("Give this link to %(name)s to set a password. It works once, for three days:")
    show_once(request, text % {"name": account}, request.build_absolute_uri(path))


class Profile(ServiceForm):
    title = _("My account")
    template_name = "core/accounts/profile.html"
    form_class = ProfileForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": User.objects.get(pk=self.user.pk)}

    def token(self) -> Token | None:
        return Token.objects.filter(user=self.user).first()

    def token_dates(self) -> TokenDates | None:
        return accounts.token_of(self.user)

    def token_form(self) -> TokenForm:
        return TokenForm()

    def perform(self, form: ProfileForm) -> None:
        accounts.update_account(user=self.user, account=self.user, values=form.cleaned_data)

    def back(self) -> str:
        return reverse("profile")


class TokenChange(Action):
    def perform(self) -> None:
        if "revoke" in self.request.POST:
            accounts.revoke_token(user=self.user)
            messages.success(self.request, _("The token no longer works."))
        else:
            values = validated(TokenForm(self.request.POST)).cleaned_data
            key = accounts.issue_token(user=self.user, **values)
            show_once(self.request, _("Copy your token now; it is not shown again:"), key)

    def back(self) -> str:
        return reverse("profile")


class Administration(Page):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        accounts.require_administrator(self.user)
        return super().dispatch(request, *args, **kwargs)

    @cached_property
    def account(self) -> User:
        return get_object_or_404(User, pk=self.kwargs["pk"])

    def back(self) -> str:
        return reverse("accounts")


class AccountList(Administration, TablePage):
    title = _("People")
    lead = _("An account gives access to nothing until a project's manager makes it a member.")
    table_class, filter_class, export_name = AccountTable, AccountFilter, "osoby"

    def get_queryset(self) -> QuerySet[User]:
        return User.objects.order_by("username")

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return [(_("New account"), reverse("account-new"))]


class AccountCreate(Administration, ServiceForm):
    title = _("New account")
    lead = _("Once you save, you get a link at which the person sets their own password.")
    form_class = AccountForm
    done = ""

    def perform(self, form: AccountForm) -> None:
        account = accounts.create_account(user=self.user, values=form.cleaned_data)
        show_password_link(self.request, account, accounts.password_path(account))


class AccountEdit(Administration, ServiceForm):
    template_name = "core/accounts/edit.html"
    form_class = AccountForm

    def get_title(self) -> str:
        return str(self.account)

    def link_holders(self) -> QuerySet[User]:
        """Those, other than administrators, who would share any right given to this account."""
        return self.account.link_holders.filter(is_superuser=False)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.account}

    def perform(self, form: AccountForm) -> None:
        accounts.update_account(user=self.user, account=self.account, values=form.cleaned_data)


class PasswordLink(Administration, Action):
    def perform(self) -> None:
        path = accounts.reset_password(user=self.user, account=self.account)
        show_password_link(self.request, self.account, path)

"""Accounts, and signing in."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext_lazy as _

from core.forms.base import Grouped
from core.forms.fields import DateField
from core.models import User
from core.services.accounts import ADMINISTERED_FIELDS, PROFILE_FIELDS


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong. Capital letters matter."),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("User name")


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = PROFILE_FIELDS
        labels = {"email": _("E-mail")}
        help_texts = {
            "last_name": _("First and last name as in the certificate used for signing."),
            "email": _("For notices and a forgotten password, if this installation sends mail."),
            "licence": _("Number and scope, as reports and protocols should print them."),
        }


class AccountForm(Grouped, forms.ModelForm[User]):
    groups = (
        (_("Person"), ("first_name", "last_name", "username", "email", "licence")),
        (_("Access"), ADMINISTERED_FIELDS),
    )

    class Meta:
        model = User
        fields = ("username", *PROFILE_FIELDS, *ADMINISTERED_FIELDS)
        labels = {
            **ProfileForm.Meta.labels,
            "username": _("User name"),
            "is_superuser": _("Administrator"),
            "is_active": _("May sign in"),
            "needs_second_factor": _("Must use two-step sign-in"),
        }
        help_texts = {
            **ProfileForm.Meta.help_texts,
            "username": _("Letters, digits and @ . + - _ only."),
            "is_active": _("Accounts are switched off, never deleted, so history keeps its names."),
            "is_superuser": _("Manages accounts and sets up any project, but sees no one's work."),
            "needs_second_factor": _(
                "After the password, gives a code from an app on their phone."
            ),
        }


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from the app"),
        max_length=10,
        widget=forms.TextInput(
            {"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}
        ),
    )


class EmailForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"))


class TokenForm(forms.Form):
    expires_on = DateField(
        label=_("New token valid until"),
        required=False,
        help_text=_("Leave it empty for a token that does not expire."),
    )

"""Accounts, and signing in."""

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms.base import Grouped
from core.models import User
from core.services.accounts import ADMINISTERED_FIELDS, PROFILE_FIELDS


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = PROFILE_FIELDS
        help_texts = {"licence": _("Number and scope, as reports and protocols should print them.")}


class AccountForm(Grouped, forms.ModelForm[User]):
    groups = ((_("Person"), ("username", *PROFILE_FIELDS)), (_("Access"), ADMINISTERED_FIELDS))

    class Meta:
        model = User
        fields = ("username", *PROFILE_FIELDS, *ADMINISTERED_FIELDS)
        labels = {"is_superuser": _("Administrator"), "is_active": _("May sign in")}
        help_texts = {
            **ProfileForm.Meta.help_texts,
            "username": _("Letters, digits and @ . + - _ only."),
            "is_active": _("Accounts are switched off, never deleted, so history keeps its names."),
            "is_superuser": _("Manages accounts and sets up any project, but sees no one's work."),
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

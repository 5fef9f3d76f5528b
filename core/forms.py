"""What all forms share, and the forms for accounts."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from core.services.accounts import ADMINISTERED_FIELDS, PROFILE_FIELDS
from formats.numbers import parse_decimal


class Grouped(forms.BaseForm):
    """A form whose fields stand under headings."""

    groups: ClassVar[Sequence[tuple[StrOrPromise, Sequence[str]]]] = ()

    def grouped_fields(self) -> Iterator[tuple[StrOrPromise, list[forms.BoundField]]]:
        for heading, names in self.groups:
            if fields := [self[name] for name in names if name in self.fields]:
                yield heading, fields


class NumberField(forms.FloatField):
    """Takes a decimal comma or point in either language."""

    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.TextInput({"inputmode": "decimal"})
        super().__init__(**{**options, "localize": True})

    def to_python(self, value: Any) -> Any:
        if value in self.empty_values:
            return None
        number = parse_decimal(str(value).strip())
        if number is None:
            raise forms.ValidationError(self.error_messages["invalid"], "invalid")
        return number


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

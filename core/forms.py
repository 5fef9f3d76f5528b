"""What all forms share, and the forms for accounts."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, ClassVar, TypeVar

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from core.services.accounts import ADMINISTERED_FIELDS, PROFILE_FIELDS
from formats.numbers import parse_decimal

Form = TypeVar("Form", bound=forms.BaseForm)


def validated(form: Form) -> Form:
    """For a form that has no page of its own to show its errors on."""
    if not form.is_valid():
        raise forms.ValidationError(form.errors.as_data())
    return form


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


class DecimalField(forms.DecimalField):
    """Like `NumberField`, for figures that must stay exact."""

    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.TextInput({"inputmode": "decimal"})
        super().__init__(**{**options, "localize": True})

    def to_python(self, value: Any) -> Any:
        number = NumberField().to_python(value)
        return None if number is None else Decimal(f"{Decimal(repr(number)).normalize():f}")


class DateField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "widget": forms.DateInput({"type": "date"}, "%Y-%m-%d")})


class RecordsField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    """Django passes an id too large for the database on to it, when it is one of several."""

    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:
            message = self.error_messages["invalid_list"]
            raise forms.ValidationError(message, "invalid_list") from None


class Suggesting(forms.TextInput):
    """Free text with a list of suggestions."""

    def __init__(self, suggestions: Sequence[str]) -> None:
        super().__init__()
        self.suggestions = suggestions

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(
            name, value, {**(attrs or {}), "list": f"{name}-suggestions"}, renderer
        )
        options = format_html_join(
            "", '<option value="{}">', ((text,) for text in self.suggestions)
        )
        return format_html('{}<datalist id="{}-suggestions">{}</datalist>', box, name, options)


class ManyFiles(forms.ClearableFileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Cleans to a list of files."""

    widget = ManyFiles

    def clean(self, data: Any, initial: Any = None) -> Any:
        one = super().clean
        return [file for upload in data or [None] if (file := one(upload, initial))]


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"), allow_empty_file=True)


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

"""What all forms share."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, TypeVar

from django import forms
from django.db.models import BLANK_CHOICE_DASH
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

Form = TypeVar("Form", bound=forms.BaseForm)


def validated(form: Form) -> Form:
    """For a form that has no page of its own to show its errors on."""
    if not form.is_valid():
        raise forms.ValidationError(form.errors.as_data())
    return form


def name_blanks(form: forms.BaseForm) -> None:
    """Words in place of Django's row of dashes, in each list of choices."""
    dashes = BLANK_CHOICE_DASH[0]
    for field in form.fields.values():
        words = _("(choose)") if field.required else _("(none)")
        if isinstance(field, forms.ModelChoiceField):
            if field.empty_label == dashes[1]:
                field.empty_label = words
        elif isinstance(field, forms.ChoiceField):
            choices: Any = field.choices
            field.choices = [("", words) if pair == dashes else pair for pair in choices]


class Grouped(forms.BaseForm):
    """A form whose fields stand under headings."""

    groups: ClassVar[Sequence[tuple[StrOrPromise, Sequence[str]]]] = ()

    def grouped_fields(self) -> Iterator[tuple[StrOrPromise, list[forms.BoundField]]]:
        for heading, names in self.groups:
            if fields := [self[name] for name in names if name in self.fields]:
                yield heading, fields


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"), allow_empty_file=True)

"""Fields and widgets that read what people in an office type."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from formats.numbers import parse_decimal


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

"""For a route that validates with a page's form: its data, and its OpenAPI."""

from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.utils.datastructures import MultiValueDict
from django.utils.text import format_lazy
from rest_framework import serializers

_INVALID = RegexValidator.message  # "Enter a valid value.", in Django's own translation.
_MANY = (forms.MultipleChoiceField, forms.ModelMultipleChoiceField)
_TYPES: list[tuple[Any, dict[str, str]]] = [
    (forms.FileField, {"type": "string", "format": "binary"}),
    (forms.BooleanField, {"type": "boolean"}),
    (forms.FloatField, {"type": "number"}),
    (forms.ModelChoiceField, {"type": "integer"}),
    (forms.Field, {"type": "string"}),
]


def form_data(form: Any, data: Any) -> "MultiValueDict[str, Any]":
    """A request's data as a browser would post it to that form, whose fields expect only text.

    A class of form will do, but then the fields that it adds for itself are not known here.
    """
    fields = form.fields if isinstance(form, forms.BaseForm) else form.base_fields
    posted: MultiValueDict[str, Any] = MultiValueDict()
    for name in data:
        field = fields.get(name)
        if isinstance(data, MultiValueDict):
            values = data.getlist(name)
        else:
            values = _texts(name, data[name], many=field is None or isinstance(field, _MANY))
        if isinstance(field, forms.BooleanField):
            values = [_flag(name, value) for value in values if value != ""]
        if values:
            posted.setlist(name, values)
    return posted


def _texts(name: str, value: Any, *, many: bool) -> list[str]:
    values = value if many and isinstance(value, list) else [value]
    if any(isinstance(item, list | dict) for item in values):
        raise serializers.ValidationError({name: [_INVALID]})
    return [str(item) for item in values if item is not None]


def _flag(name: str, value: Any) -> str:
    """A tick box would take any text but "false" for a tick, even "0"."""
    try:
        return str(serializers.BooleanField().to_internal_value(value))
    except serializers.ValidationError as error:
        raise serializers.ValidationError({name: error.detail}) from None


def form_schema(form: Any) -> dict[str, Any]:
    fields: dict[str, forms.Field] = form.base_fields
    return {
        "type": "object",
        "title": form.__name__.removesuffix("Form"),
        "properties": {name: _property(field) for name, field in fields.items()},
        "required": [name for name, field in fields.items() if field.required],
    }


def form_request(*alternatives: Any) -> dict[str, Any]:
    """The `request` of `extend_schema`."""
    schemas = list(map(form_schema, alternatives))
    return {"multipart/form-data": {"anyOf": schemas} if schemas[1:] else schemas[0]}


def _property(field: forms.Field) -> dict[str, Any]:
    schema: dict[str, Any] = next(dict(found) for kind, found in _TYPES if isinstance(field, kind))
    if type(field) in (forms.ChoiceField, forms.TypedChoiceField) and (
        choices := getattr(field, "choices", None)
    ):
        schema["enum"] = [str(value) for value, _ in choices]
    return schema | {"description": format_lazy("{}. {}", field.label, field.help_text)}

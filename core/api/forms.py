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
    """JSON as a browser would post it to that class of form, whose fields expect only text."""
    if isinstance(data, MultiValueDict):
        return data
    posted: MultiValueDict[str, Any] = MultiValueDict()
    for name, value in data.items():
        field = form.base_fields.get(name)
        # A field that the form adds for itself is not known here, and may take a list.
        many = field is None or isinstance(field, _MANY)
        values = value if many and isinstance(value, list) else [value]
        if any(isinstance(item, list | dict) for item in values):
            raise serializers.ValidationError({name: [_INVALID]})
        if texts := [str(item) for item in values if item is not None]:
            posted.setlist(name, texts)
    return posted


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

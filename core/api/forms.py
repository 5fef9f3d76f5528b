"""OpenAPI for a route that validates with a page's form."""

from typing import Any

from django import forms
from django.utils.text import format_lazy

_TYPES: list[tuple[Any, dict[str, str]]] = [
    (forms.FileField, {"type": "string", "format": "binary"}),
    (forms.BooleanField, {"type": "boolean"}),
    (forms.FloatField, {"type": "number"}),
    (forms.ModelChoiceField, {"type": "integer"}),
    (forms.Field, {"type": "string"}),
]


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

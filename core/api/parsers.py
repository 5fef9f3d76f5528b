"""JSON bodies, refused at the door unless the database and the answer can hold them."""

import math
from collections.abc import Mapping
from typing import IO, Any

from rest_framework import exceptions, parsers, serializers

MAX_DEPTH = 20

_TEXT = serializers.CharField()


class JsonObjectParser(parsers.JSONParser):
    """Every route takes an object."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError from None
        if not isinstance(body, dict):
            cause = serializers.Serializer.default_error_messages["invalid"]
            raise exceptions.ValidationError(
                {"non_field_errors": [cause.format(datatype=type(body).__name__)]}
            )
        _check(list(body), "non_field_errors")
        for name, value in body.items():
            _check(value, name)
        return body


def _check(value: object, name: str, depth: int = 0) -> None:
    if depth > MAX_DEPTH:
        raise exceptions.ParseError
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            _check(item, name, depth + 1)
    elif isinstance(value, float) and not math.isfinite(value):  # As 1e999 is read.
        cause = serializers.FloatField.default_error_messages["invalid"]
        raise exceptions.ValidationError({name: [cause]})
    elif isinstance(value, str):
        try:
            _TEXT.run_validators(value)  # No NUL, and no half of a surrogate pair.
        except exceptions.ValidationError as error:
            raise exceptions.ValidationError({name: error.detail}) from None

"""What all API views and serializers share."""

import math
from operator import itemgetter
from typing import Any, cast

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import parsers, serializers, viewsets
from rest_framework.fields import empty
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.parsers import JsonObjectParser
from core.models import Job, User
from core.services.accounts import require_administrator
from core.templatetags.psip import said

_TICKED = (serializers.BooleanField, serializers.ManyRelatedField, serializers.MultipleChoiceField)
#: For a view that answers with a file.
returns_file = extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})


class ApiView(viewsets.GenericViewSet[Any]):
    lookup_value_converter = "id"
    parser_classes = (JsonObjectParser, parsers.FormParser, parsers.MultiPartParser)

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """Files have their own type, so no Accept header is refused."""
        return super().perform_content_negotiation(request, force=True)

    def valid(
        self, serializer: type[serializers.BaseSerializer[Any]], **options: Any
    ) -> dict[str, Any]:
        """The request's data as that serializer validates it."""
        reader = serializer(
            data=self.request.data, context=self.get_serializer_context(), **options
        )
        _read_as_json(reader)
        reader.is_valid(raise_exception=True)
        return dict(reader.validated_data)

    def shown(self, record: Any, status: int = 200) -> Response:
        """A record that was just written, as a GET would give it."""
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status)

    def paged(self, rows: Any, serializer: type[serializers.BaseSerializer[Any]]) -> Response:
        page = serializer(
            self.paginate_queryset(rows), many=True, context=self.get_serializer_context()
        )
        return self.get_paginated_response(page.data)


def _read_as_json(reader: Any) -> None:
    """Undoes two of DRF's guesses about a form-encoded body.

    A flag or a list that is not named is not given, rather than unticked; and text in the place of
    an object is refused, rather than read as an empty one.
    """
    for name, field in reader.fields.items():
        if isinstance(field, _TICKED) and name not in reader.initial_data:
            field.get_value = lambda data: empty  # type: ignore[method-assign]
        elif isinstance(field, serializers.DictField) and reader.initial_data.get(name):
            field.get_value = itemgetter(name)  # type: ignore[method-assign, assignment]


class AdministrationApi(ApiView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_administrator(self.user)


class FiniteField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value


class JsonField(serializers.JSONField):
    """In a multipart body it is parsed here, and not by `JsonObjectParser`."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return super().to_internal_value(data)
        except RecursionError:
            self.fail("invalid")


@extend_schema_field(OpenApiTypes.STR)
class MessageField(serializers.ReadOnlyField):
    """A stored message, in the language of the request."""

    def to_representation(self, value: Any) -> str:
        return said(value)


class JobSerializer(serializers.ModelSerializer[Job]):
    step = MessageField(allow_null=True)
    errors = serializers.ListField(child=MessageField(), read_only=True)  # type: ignore[assignment]

    class Meta:
        model = Job
        fields = (
            "id",
            "state",
            "progress",
            "step",
            "errors",
            "attempts",
            "created_at",
            "finished_at",
        )


class FileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(allow_empty_file=True)


class LinkSerializer(serializers.Serializer[Any]):
    url = serializers.URLField()

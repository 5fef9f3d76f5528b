"""The revision guard of the set-up and the scope in the API. A client may do without it."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from projects.api.base import ReadableApi
from projects.services import revisions

_SEEN_HELP = "The `revision` as you read it. If it has changed since, the write is refused."

#: For a DELETE, which has no body.
seen_in_query = extend_schema(parameters=[OpenApiParameter("seen", int, description=_SEEN_HELP)])


class SeenSerializer(serializers.Serializer[Any]):
    seen = serializers.IntegerField(
        min_value=0, required=False, write_only=True, help_text=_SEEN_HELP
    )


class GuardedSerializer(SeenSerializer):
    """Its `Meta.fields` must list `revision` and `seen`."""

    revision = serializers.SerializerMethodField()

    def get_revision(self, record: Any) -> int:
        """That of the record's last change; 0 if it has had none."""
        return int(getattr(record, "revision", 0))


def queried_revision(request: Request) -> int | None:
    query = SeenSerializer(data=request.query_params)
    query.is_valid(raise_exception=True)
    return query.validated_data.get("seen")


class GuardedApi(ReadableApi):
    """Gives each record its `revision`."""

    def get_queryset(self) -> Any:
        return revisions.with_stamps(super().get_queryset())

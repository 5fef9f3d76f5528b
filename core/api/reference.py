"""`reference-data/` and `reference-changes/`, for administrators."""

from typing import Any, get_args

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import AdministrationApi, JobSerializer, MessageField
from core.models import ReferenceChange, ReferenceItem
from core.reference.kinds import KINDS, Kind, State
from core.services import reference

_KIND = OpenApiParameter("kind", str, "path", description="The kind's key, such as `schemas`.")


class ReferenceItemSerializer(serializers.ModelSerializer[ReferenceItem]):
    sha256 = serializers.CharField(source="file_id")
    age_days = serializers.IntegerField()
    expired = serializers.BooleanField()

    class Meta:
        model = ReferenceItem
        fields = (
            "key",
            "label",
            "source",
            "sha256",
            "installed_at",
            "issued_on",
            "valid_until",
            "age_days",
            "expired",
        )


class ReferenceNeedSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    state = serializers.ChoiceField(get_args(State))
    advice = serializers.ListField(child=MessageField())
    addresses = serializers.ListField(child=serializers.URLField())


class ReferenceStatusSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind.key")
    label = MessageField(source="kind.label")  # type: ignore[assignment]
    downloadable = serializers.BooleanField()
    items = ReferenceItemSerializer(many=True)
    needs = ReferenceNeedSerializer(many=True)


class ReferenceChangeSerializer(serializers.ModelSerializer[ReferenceChange]):
    files: Any = serializers.StringRelatedField(source="uploads", many=True)
    job = JobSerializer(allow_null=True)
    notes = serializers.ListField(child=MessageField())

    class Meta:
        model = ReferenceChange
        fields = ("id", "kind", "action", "files", "created_by", "created_at", "job", "notes")


class ReferenceFilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)


class ReferenceKeySerializer(serializers.Serializer[Any]):
    key = serializers.CharField()


class ReferenceDataViewSet(AdministrationApi):
    """Each kind of reference data: what is installed, and what is still missing."""

    serializer_class, filter_backends = ReferenceStatusSerializer, ()
    lookup_field, lookup_value_converter = "kind", "slug"

    def list(self, request: Request) -> Response:
        return self.paged(reference.statuses(), ReferenceStatusSerializer)

    @extend_schema(
        parameters=[_KIND],
        request=ReferenceFilesSerializer,
        responses={202: ReferenceChangeSerializer},
    )
    @action(["post"], detail=True)
    def add(self, request: Request, kind: str) -> Response:
        """Install what the files hold, in a job. Follow it under `reference-changes/`."""
        found, uploads = _kind(kind), self.valid(ReferenceFilesSerializer)["files"]
        return _shown(reference.add(user=self.user, kind=found, uploads=uploads), 202)

    @extend_schema(parameters=[_KIND], request=None, responses={202: ReferenceChangeSerializer})
    @action(["post"], detail=True)
    def download(self, request: Request, kind: str) -> Response:
        """Fetch what is missing from the publishers, in a job."""
        return _shown(reference.download(user=self.user, kind=_kind(kind)), 202)

    @extend_schema(
        parameters=[_KIND], request=ReferenceKeySerializer, responses=ReferenceChangeSerializer
    )
    @action(["post"], detail=True)
    def remove(self, request: Request, kind: str) -> Response:
        """Take the item with this key out of use."""
        found, key = _kind(kind), self.valid(ReferenceKeySerializer)["key"]
        return _shown(reference.remove(user=self.user, kind=found, key=key), 200)


class ReferenceChangeViewSet(mixins.ListModelMixin, AdministrationApi):
    """Uploads, downloads and removals of reference data, the latest first."""

    queryset, serializer_class = reference.changes(), ReferenceChangeSerializer
    filterset_fields = ("id", "kind")


def _kind(key: str) -> Kind:
    if key not in KINDS:
        raise Http404
    return KINDS[key]


def _shown(change: ReferenceChange, status: int) -> Response:
    return Response(ReferenceChangeSerializer(change).data, status)

from collections.abc import Callable
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import FiniteField, JobSerializer, MessageField, returns_file
from core.views.downloads import attachment
from projects.api.base import ForFirmSerializer, ProjectSerializer, ReadableApi
from projects.roles import Right
from protocols import privacy, tables
from protocols.models import Comparison
from protocols.services import comparisons, withdrawal


class ComparisonSerializer(ProjectSerializer):
    job = JobSerializer()
    notes = serializers.ListField(child=MessageField())
    doubts = serializers.ListField(
        child=MessageField(), help_text="Why the register seems to be from another place."
    )
    held = serializers.BooleanField(help_text="No finding was written: confirm or withdraw it.")
    withdrawal = JobSerializer(allow_null=True)
    files = serializers.SerializerMethodField(
        help_text="URLs, for their uploader and the county's staff."
    )

    class Meta:
        model = Comparison
        fields = (
            "id",
            "contractor",
            "created_at",
            "sliver",
            "point_error",
            "job",
            "counts",
            "notes",
            "files",
            "doubts",
            "held",
            "confirmation_reason",
            "withdrawal",
            "withdrawal_reason",
            "withdrawn_at",
        )

    def get_files(self, comparison: Comparison) -> list[str]:
        return [
            self.link("comparison-file", comparison, file.pk) for file in comparison.files.all()
        ]


def _files() -> serializers.ListField:
    return serializers.ListField(child=serializers.FileField(allow_empty_file=True), default=list)


class NewComparisonSerializer(ForFirmSerializer):
    register, description, map = _files(), _files(), _files()


class ComparisonReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=1000)


class TolerancesSerializer(serializers.Serializer[Any]):
    sliver, point_error = FiniteField(), FiniteField()


class Comparisons(ReadableApi):
    model, serializer_class, filterset_class = (
        Comparison,
        ComparisonSerializer,
        tables.ComparisonFilter,
    )
    write_rights = (Right.COMPARE, Right.EDIT_SCOPE)

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("job", "withdrawal").prefetch_related("files")

    @extend_schema(
        request={"multipart/form-data": NewComparisonSerializer},
        responses={201: ComparisonSerializer},
    )
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Upload the register, or each side apart, and start comparing."""
        self.access.require(Right.COMPARE)
        values = self.valid(NewComparisonSerializer)
        uploads = {
            "": values["register"],
            "description": values["description"],
            "map": values["map"],
        }
        return self.shown(
            comparisons.start(
                user=self.user,
                project=self.project,
                contractor=values["contractor"],
                uploads=uploads,
            ),
            201,
        )

    @extend_schema(request=ComparisonReasonSerializer)
    @action(["post"], detail=True)
    def confirm(self, request: Request, **kwargs: Any) -> Response:
        """Take a held register although it seems to be from another place. It is compared anew."""
        return self._decide(comparisons.confirm)

    @extend_schema(request=ComparisonReasonSerializer)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, **kwargs: Any) -> Response:
        """Drop a held comparison, or undo a finished one. It is done when `withdrawn_at` is set."""
        return self._decide(withdrawal.withdraw)

    def _decide(self, service: Callable[..., Comparison]) -> Response:
        self.access.require(Right.REVIEW)
        comparison = self.get_object()
        values = self.valid(ComparisonReasonSerializer)
        return self.shown(service(user=self.user, comparison=comparison, **values))

    @returns_file
    @action(["get"], detail=True, url_path="files/<id:part>")
    def file(self, request: Request, part: int, **kwargs: Any) -> FileResponse:
        file = get_object_or_404(self.get_object().files, pk=part)
        privacy.reveal(self.access, file.comparison)
        return attachment(file.file, file.name)

    @extend_schema(request=TolerancesSerializer, responses=TolerancesSerializer)
    @action(["get", "put"], detail=False, pagination_class=None, filter_backends=[])
    def tolerances(self, request: Request, **kwargs: Any) -> Response:
        project = self.project
        if request.method == "PUT":
            self.access.require(Right.EDIT_SCOPE)
            project = comparisons.set_tolerances(
                user=self.user, project=project, values=self.valid(TolerancesSerializer)
            )
        return Response(TolerancesSerializer(project).data)

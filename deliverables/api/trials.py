"""Trial checks in the API."""

from typing import Any

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import JobSerializer, returns_file
from deliverables import layers
from deliverables.api.contents import ContentsSerializer
from deliverables.api.findings import CheckFindingSerializer
from deliverables.api.rounds import RoundSerializer, filtered_findings, said_summary
from deliverables.contents import RoundContents
from deliverables.models import Deliverable
from deliverables.models.trials import Trial, TrialFile, TrialFinding
from deliverables.services import trials
from projects.api.base import ProjectSerializer, ReadableApi
from projects.roles import Right

_FILTERS = [OpenApiParameter(name) for name in ("q", "rule", "severity", "new", "accepted")]


class TrialFileSerializer(serializers.ModelSerializer[TrialFile]):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = TrialFile
        fields = ("name", "sha256")


class TrialFindingSerializer(CheckFindingSerializer):
    class Meta:
        model = TrialFinding
        fields = CheckFindingSerializer.Meta.fields


class TrialSerializer(ProjectSerializer):
    job = JobSerializer()
    files = TrialFileSerializer(many=True)
    summary = serializers.SerializerMethodField()
    page = serializers.CharField(source="get_absolute_url")

    class Meta:
        model = Trial
        fields = (
            *("id", "deliverable", "submitted_at", "expires_at", "files", "job"),
            *("changes_only", "issued", "round_before", "verdict", "summary", "page"),
        )

    def get_summary(self, trial: Trial) -> dict[str, Any] | None:
        return said_summary(trial)


class TrialUploadSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)


class TrialSendingSerializer(serializers.Serializer[Any]):
    comment = serializers.CharField(max_length=2000, allow_blank=True, default="")


class Trials(ReadableApi):
    """The trial checks of the user's own firm. Nobody else sees them."""

    model, serializer_class, filterset_fields = Trial, TrialSerializer, ()

    def rights_to_write(self) -> tuple[Right, ...]:
        if not self.access.contractor:
            raise Http404
        return (Right.DELIVER,)

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("job").prefetch_related("files")

    @extend_schema(request=TrialUploadSerializer, responses={201: TrialSerializer})
    def start(self, request: Request, pk: int, **kwargs: Any) -> Response:
        """Check files of this deliverable on trial. Poll the trial until it has a `verdict`."""
        deliverable = get_object_or_404(self.visible(Deliverable), pk=pk)
        uploads = self.valid(TrialUploadSerializer)["files"]
        trial = trials.start(user=self.user, deliverable=deliverable, uploads=uploads)
        return self.shown(trial, 201)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        trials.remove(user=self.user, trial=self.get_object())
        return Response(status=204)

    @extend_schema(parameters=_FILTERS, responses=TrialFindingSerializer(many=True))
    @action(["get"], detail=True)
    def findings(self, request: Request, **kwargs: Any) -> Response:
        found = filtered_findings(request, self.get_object().findings.all())
        return self.paged(found, TrialFindingSerializer)

    @extend_schema(parameters=_FILTERS, responses=CheckFindingSerializer(many=True))
    @action(["get"], detail=True)
    def fixed(self, request: Request, **kwargs: Any) -> Response:
        """The findings of the last round that the trial no longer has."""
        found = filtered_findings(request, self.get_object().fixed_findings())
        return self.paged(found, CheckFindingSerializer)

    @extend_schema(responses=ContentsSerializer)
    @action(["get"], detail=True)
    def contents(self, request: Request, **kwargs: Any) -> Response:
        """Counts, lengths, areas and shares of the trial's objects, beside the last round."""
        return Response(ContentsSerializer(RoundContents(self.get_object())).data)

    @returns_file
    @action(["get"], detail=True, url_path="layer/<slug:kind>")
    def layer(self, request: Request, kind: str, **kwargs: Any) -> FileResponse:
        """As `gpkg` or `geojson`."""
        trial = self.get_object()
        return layers.findings_layer(trial, filtered_findings(request, trial.findings.all()), kind)

    @extend_schema(request=TrialSendingSerializer, responses={201: RoundSerializer})
    @action(["post"], detail=True)
    def send(self, request: Request, **kwargs: Any) -> Response:
        """Send the trial's files as a round, which is checked anew."""
        trial = self.get_object()
        sent = trials.send_as_round(
            user=self.user, trial=trial, **self.valid(TrialSendingSerializer)
        )
        return Response(RoundSerializer(sent, context=self.get_serializer_context()).data, 201)

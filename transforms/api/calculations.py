from typing import Any

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import JobSerializer, MessageField, returns_file
from core.api.forms import form_data, form_request
from core.forms import validated
from core.views.downloads import attachment
from projects.api.base import ProjectSerializer, ReadableApi
from projects.roles import Right
from transforms import tables
from transforms.api.systems import NamedSystemSerializer
from transforms.calculators import CALCULATORS
from transforms.models import Calculation, CalculationFile, Status
from transforms.services import calculations, systems


class CalculationFileSerializer(serializers.ModelSerializer[CalculationFile]):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = CalculationFile
        fields = ("id", "role", "name", "sha256")


class CalculationSerializer(ProjectSerializer):
    status = serializers.ChoiceField(Status.choices)
    verdict = MessageField(allow_null=True)
    job = JobSerializer()
    files = CalculationFileSerializer(many=True)

    class Meta:
        model = Calculation
        fields = (
            "id",
            "tool",
            "title",
            "parameters",
            "contractor",
            "parent",
            "status",
            "job",
            "verdict",
            "figures",
            "files",
        )


class RecalculationSerializer(serializers.Serializer[Any]):
    exclude = serializers.ListField(
        child=serializers.CharField(max_length=64),
        default=list,
        help_text="Points that a local fit leaves out.",
    )


class Calculations(ReadableApi):
    model, serializer_class = Calculation, CalculationSerializer
    filterset_class = tables.CalculationFilter
    write_rights = (Right.TRANSFORM,)

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("job").prefetch_related("files")

    @extend_schema(
        parameters=[OpenApiParameter("tool", location="path", enum=Calculation.Tool.values)],
        request=form_request(*CALCULATORS.values()),
        responses={201: CalculationSerializer},
    )
    @action(["post"], detail=False, url_path="new/<slug:tool>")
    def new(self, request: Request, tool: str, **kwargs: Any) -> Response:
        """Start one, and poll it until its status is no longer `working`."""
        if tool not in CALCULATORS:
            raise Http404
        form = CALCULATORS[tool]
        data = form_data(form, request.data)
        values = validated(form(data, request.FILES, access=self.access)).cleaned_data
        return self.shown(
            calculations.start(user=self.user, project=self.project, tool=tool, values=values), 201
        )

    @extend_schema(request=RecalculationSerializer, responses={201: CalculationSerializer})
    @action(["post"], detail=True)
    def rerun(self, request: Request, **kwargs: Any) -> Response:
        calculation, values = self.get_object(), self.valid(RecalculationSerializer)
        return self.shown(
            calculations.rerun(user=self.user, calculation=calculation, **values), 201
        )

    @extend_schema(request=None, responses={201: NamedSystemSerializer})
    @action(["post"], detail=True)
    def keep(self, request: Request, **kwargs: Any) -> Response:
        """Keep a fitted local system in the project."""
        kept = systems.keep_fitted(user=self.user, calculation=self.get_object())
        return Response(NamedSystemSerializer(kept).data, 201)

    @returns_file
    @action(["get"], detail=True, url_path="files/<id:part>")
    def file(self, request: Request, part: int, **kwargs: Any) -> FileResponse:
        item = get_object_or_404(self.get_object().files, pk=part)
        return attachment(item.file, item.name)

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import MessageField, returns_file
from core.forms import validated
from core.templatetags.psip import said
from core.views.downloads import attachment
from projects.api.base import (
    ForFirmSerializer,
    ProjectSerializer,
    ReadableApi,
    SelectionSerializer,
    VisibleRecord,
    bulk_action,
)
from projects.models import Obreb
from projects.roles import Right
from protocols import tables
from protocols.documents.annex7 import Annex7Request, lists_as_xlsx
from protocols.layers import findings_layer
from protocols.models import Finding
from protocols.models.findings import Subject
from protocols.services import findings

_WRITTEN = ("state", "cause", "description", "remarks")


class FindingSerializer(ProjectSerializer):
    detail = MessageField(allow_null=True)
    evidence = serializers.SerializerMethodField(
        help_text="Rows of label, description's figure, map's figure."
    )

    class Meta:
        model = Finding
        fields = (
            "id",
            "contractor",
            "subject",
            "identifier",
            "obreb",
            "number",
            "code",
            "rule",
            "parcels",
            "detail",
            "evidence",
            "sketch",
            "system",
            "first_found",
            "fixed_in",
            "contested",
            *_WRITTEN,
            "revision",
            "doubtful",
            "withdrawn_with",
        )

    def get_evidence(self, finding: Finding) -> list[list[Any]]:
        return [[said(label), *figures] for label, *figures in finding.evidence]


class NewFindingSerializer(ForFirmSerializer):
    subject = serializers.ChoiceField(Subject.choices)
    obreb = VisibleRecord(queryset=Obreb.objects.all())
    number = serializers.CharField(max_length=100)
    code = serializers.IntegerField(min_value=1, max_value=5)
    description = serializers.CharField(max_length=2000, required=False)
    parcels = serializers.CharField(max_length=2000, required=False)


class ResolutionSerializer(SelectionSerializer, ProjectSerializer):
    class Meta:
        model = Finding
        fields = ("ids", "all", "seen", *_WRITTEN)


class Findings(ReadableApi):
    model, serializer_class, filterset_class = Finding, FindingSerializer, tables.FindingFilter
    write_rights = (Right.COMPARE,)

    @extend_schema(request=NewFindingSerializer, responses={201: FindingSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.shown(
            findings.add_finding(
                user=self.user, project=self.project, **self.valid(NewFindingSerializer)
            ),
            201,
        )

    @bulk_action(ResolutionSerializer)
    def resolve(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(ResolutionSerializer)
        chosen, seen = self.selected(values), values.pop("seen")
        return Response(
            {
                "changed": findings.change_findings(
                    user=self.user, project=self.project, findings=chosen, values=values, seen=seen
                )
            }
        )

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY}, filters=True)
    @action(["get"], detail=False, url_path="layer/<slug:kind>")
    def layer(self, request: Request, kind: str, **kwargs: Any) -> FileResponse:
        """As `gpkg` or `geojson`."""
        return findings_layer(self.filter_queryset(self.get_queryset()), kind)

    @returns_file
    @action(["get"], detail=False)
    def spreadsheet(self, request: Request, **kwargs: Any) -> FileResponse:
        """Both lists of the query's `obreb` (and, for the county's side, `contractor`)."""
        wanted = validated(Annex7Request(request.query_params, access=self.access)).request()
        return attachment(lists_as_xlsx(self.project, wanted), "wykazy.xlsx")

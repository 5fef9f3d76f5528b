"""Annex 4. Each entry has its material's id, and exists, empty, before it is analysed."""

from functools import cached_property
from typing import Any

from django.http import FileResponse
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import returns_file
from core.views.downloads import attachment
from materials import queries, tables
from materials.models import Analysis, Material
from materials.services import analysis
from materials.worksheet import write_worksheet
from projects.api.base import ProjectSerializer, ReadableApi, SelectionSerializer, bulk_action
from projects.models import Contractor
from projects.roles import Right
from projects.services import revisions


class EntrySerializer(ProjectSerializer):
    verdict = serializers.ChoiceField(Analysis.Verdict.choices, allow_null=True)
    justification = serializers.CharField(allow_null=True)
    state = serializers.ChoiceField(Analysis.State.choices, allow_null=True)
    remark = serializers.CharField(allow_null=True)
    revision = serializers.SerializerMethodField()

    class Meta:
        model = Material
        fields = (
            "id",
            "identifier",
            "kerg",
            "kind",
            "verdict",
            "justification",
            "state",
            "remark",
            "revision",
        )

    def get_revision(self, row: Any) -> int:
        return max(row.revision, row.entry_revision or 0)


class GiveVerdictSerializer(SelectionSerializer):
    verdict = serializers.ChoiceField(Analysis.Verdict.choices)
    justification = serializers.CharField(max_length=2000, allow_blank=True, default="")


class ReviewSerializer(SelectionSerializer):
    agree = serializers.BooleanField()
    remark = serializers.CharField(max_length=1000, allow_blank=True, default="")


class Entries(ReadableApi):
    model, serializer_class, filterset_class = Material, EntrySerializer, tables.AnalysisFilter
    write_rights = (Right.ANALYSE, Right.AGREE)

    @cached_property
    def firm(self) -> Contractor | None:
        return queries.firm_in_view(self.access, self.request.query_params.get("contractor", ""))

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return queries.analysed(self.access, self.firm)

    @bulk_action(GiveVerdictSerializer)
    def verdict(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.ANALYSE)
        values = self.valid(GiveVerdictSerializer)
        chosen = self.selected(values)
        return Response(
            {
                "changed": analysis.analyse(
                    user=self.user, project=self.project, materials=chosen, **values
                )
            }
        )

    @bulk_action(ReviewSerializer)
    def review(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.AGREE)
        values = self.valid(ReviewSerializer)
        chosen = self.selected(values)
        changed = analysis.review(
            user=self.user, project=self.project, contractor=self.firm, materials=chosen, **values
        )
        return Response({"changed": changed})

    @returns_file
    @action(["get"], detail=False)
    def worksheet(self, request: Request, **kwargs: Any) -> FileResponse:
        """The XLSX to fill in and send to `imports/` as kind `analysis`."""
        self.access.require(Right.ANALYSE)
        seen = revisions.current(self.project)
        return attachment(
            write_worksheet(self.filter_queryset(self.get_queryset()), seen), "analiza.xlsx"
        )

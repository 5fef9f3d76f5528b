from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import returns_file
from core.views.downloads import attachment
from materials import tables
from materials.models import Material, Scan
from materials.services import scans
from projects.api.base import ProjectSerializer, ReadableApi, VisibleRecord, bulk_action
from projects.roles import Right


class ScanSerializer(ProjectSerializer):
    file = serializers.SerializerMethodField()

    class Meta:
        model = Scan
        fields = ("id", "name", "material", "pages", "file")

    def get_file(self, scan: Scan) -> str:
        return self.link("scan-file", scan)


class AssignmentSerializer(serializers.Serializer[Any]):
    material = VisibleRecord(queryset=Material.objects.all(), allow_null=True)


class ScanUploadSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)
    material = VisibleRecord(
        queryset=Material.objects.all(), required=False, help_text="Default: by each file's name."
    )


class Scans(ReadableApi):
    model, serializer_class, filterset_class = Scan, ScanSerializer, tables.ScanFilter
    write_rights = (Right.KEEP_INVENTORY,)

    @extend_schema(request=ScanUploadSerializer, responses={201: ScanSerializer(many=True)})
    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(ScanUploadSerializer)
        added = scans.add_scans(
            user=self.user, project=self.project, uploads=values.pop("files"), **values
        )
        return Response(self.get_serializer(added, many=True).data, 201)

    @extend_schema(request=AssignmentSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        return self.shown(
            scans.assign(user=self.user, scan=self.get_object(), **self.valid(AssignmentSerializer))
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        scans.delete_scan(user=self.user, scan=self.get_object())
        return Response(status=204)

    @bulk_action(None)
    def match(self, request: Request, **kwargs: Any) -> Response:
        """Try the unmatched scans' names again."""
        return Response({"changed": scans.match_again(user=self.user, project=self.project)})

    @returns_file
    @action(["get"], detail=True)
    def file(self, request: Request, **kwargs: Any) -> FileResponse:
        """Closed to managers, and to county roles that await confirmation."""
        scan = self.get_object()
        self.access.require(Right.READ_SCANS)
        return attachment(scan.file, scan.name)

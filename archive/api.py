"""The API's routes for exports, inside a project."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from archive import services
from archive.models import Export
from core.api.base import JobSerializer, returns_file
from core.views.downloads import attachment
from projects.api.base import ProjectSerializer, ReadableApi
from projects.roles import Right


class ExportSerializer(ProjectSerializer):
    job = JobSerializer()
    file = serializers.SerializerMethodField(help_text="A URL, once the job is done.")
    sha256 = serializers.CharField(source="file_id", allow_null=True)

    class Meta:
        model = Export
        fields = ("id", "job", "file", "sha256")

    def get_file(self, export: Export) -> str | None:
        return self.link("export-file", export) if export.file_id else None


class Exports(ReadableApi):
    model, serializer_class = Export, ExportSerializer
    write_rights = (Right.READ_PERSONAL_DATA,)

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("job")

    @extend_schema(request=None, responses={201: ExportSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Start packing the whole project into a ZIP."""
        return self.shown(services.start(user=self.user, project=self.project), 201)

    @returns_file
    @action(["get"], detail=True)
    def file(self, request: Request, **kwargs: Any) -> FileResponse:
        """It holds personal data, so each fetch is recorded."""
        export = self.get_object()
        return attachment(services.fetch(user=self.user, export=export), str(export))


router = SimpleRouter(use_regex_path=False)
router.register("exports", Exports, "export")

urlpatterns = router.urls

"""Projects, their status, boundary and history."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ApiView, FileSerializer, FiniteField, returns_file
from core.forms import validated
from core.views.downloads import attachment
from projects import history, registry, tables
from projects.access import Access, require
from projects.api.base import ProjectApi
from projects.api.guarded import GuardedSerializer, SeenSerializer, queried_revision, seen_in_query
from projects.models import Activity, Project
from projects.roles import Right
from projects.services import revisions, setup
from projects.status.overview import Overview
from projects.status.report import ReportForm, status_report


class ProjectDetailsSerializer(serializers.ModelSerializer[Project], GuardedSerializer):
    mean_height = FiniteField()

    class Meta:
        model = Project
        fields = (
            "id",
            *setup.PROJECT_FIELDS,
            "required_signature",
            "boundary_name",
            "revision",
            "seen",
        )
        read_only_fields = ("boundary_name",)


class BoundarySerializer(FileSerializer, SeenSerializer):
    pass


class Projects(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiView):
    queryset = Project.objects.none()
    serializer_class, filterset_class = ProjectDetailsSerializer, tables.ProjectFilter

    def get_queryset(self) -> QuerySet[Project]:
        if getattr(self, "swagger_fake_view", False):
            return Project.objects.none()
        projects = Project.objects.visible_to(self.user).order_by("pk")
        return revisions.with_stamps(projects, revisions.PARTICULARS, revisions.BOUNDARY)

    def create(self, request: Request) -> Response:
        """The caller becomes the project's manager."""
        setup.require_creator(self.user)
        values = self.valid(ProjectDetailsSerializer)
        values.pop("seen", None)
        project = setup.create_project(user=self.user, values=values)
        return self.shown(project, 201)

    def partial_update(self, request: Request, pk: int) -> Response:
        project = self._managed()
        values = self.valid(ProjectDetailsSerializer, partial=True)
        seen = values.pop("seen", None)
        project = setup.update_project(user=self.user, project=project, values=values, seen=seen)
        return self.shown(project)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def status(self, request: Request, pk: int) -> Response:
        """The figures of the status page, a key for each panel."""
        access = Access.of(self.user, self.get_object())
        figures = {panel.key: figures for panel, figures in registry.status(access)}
        return Response(
            {
                "project": access.project.pk,
                "role": access.role,
                **Overview.of(access).to_json(),
                **figures,
            }
        )

    @returns_file
    @action(["get"], detail=True)
    def report(self, request: Request, pk: int) -> FileResponse:
        """The status report. The query gives `since`, `until` and `kind` (pdf or xlsx)."""
        access = Access.of(self.user, self.get_object())
        return status_report(access, **validated(ReportForm(request.query_params)).cleaned_data)

    @returns_file
    @action(["get"], detail=True)
    def boundary(self, request: Request, pk: int) -> FileResponse:
        project = self.get_object()
        return attachment(project.boundary_file, project.boundary_name)

    @extend_schema(request=BoundarySerializer)
    @boundary.mapping.put
    def set_boundary(self, request: Request, pk: int) -> Response:
        """GeoJSON, or a point list in order around the county."""
        project = self._managed()
        given = self.valid(BoundarySerializer)
        project = setup.set_boundary(
            user=self.user, project=project, upload=given["file"], seen=given.get("seen")
        )
        return self.shown(project)

    @seen_in_query
    @extend_schema(responses={204: None})
    @boundary.mapping.delete
    def remove_boundary(self, request: Request, pk: int) -> Response:
        setup.set_boundary(
            user=self.user, project=self._managed(), upload=None, seen=queried_revision(request)
        )
        return Response(status=204)

    def _managed(self) -> Project:
        return require(self.user, self.get_object(), Right.SET_UP).project


class ActivitySerializer(serializers.Serializer[Activity]):
    time = serializers.DateTimeField(source="entry.timestamp")
    user = serializers.CharField(source="entry.actor.username", default=None)
    action = serializers.SerializerMethodField()
    subject = serializers.SerializerMethodField()
    changes = serializers.SerializerMethodField()

    def get_action(self, activity: Activity) -> str:
        return ("create", "update", "delete", "access")[activity.entry.action]

    def get_subject(self, activity: Activity) -> str:
        return history.subject_of(activity.entry)

    def get_changes(self, activity: Activity) -> list[dict[str, str]]:
        return [change._asdict() for change in history.changes_of(activity.entry)]


class History(mixins.ListModelMixin, ProjectApi):
    model = Activity
    serializer_class, filterset_class = ActivitySerializer, tables.ActivityFilter

    def get_queryset(self) -> Any:
        return super().get_queryset().for_a_page()

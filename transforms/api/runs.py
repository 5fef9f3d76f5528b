from functools import partial
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import returns_file
from core.views.downloads import attachment
from projects.api.base import ReadableApi
from projects.roles import Right
from transforms import tables
from transforms.api import serializers
from transforms.browsing import ListedPoints
from transforms.downloads import run_file
from transforms.models import InputFile, Transformation
from transforms.services import runs

_RUN = serializers.TransformationSerializer
_SEARCH = OpenApiParameter("q", description="Part of a point's number.")


class Transformations(ReadableApi):
    model, serializer_class, filterset_class = Transformation, _RUN, tables.TransformationFilter
    write_rights = (Right.TRANSFORM,)

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("job").prefetch_related("inputs", "materials")

    @extend_schema(
        request={"multipart/form-data": serializers.NewTransformationSerializer},
        responses={201: _RUN},
    )
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Upload the lists and start. Poll the run until its status is no longer `working`."""
        values = self.valid(serializers.NewTransformationSerializer)
        values.setdefault("persons", [{"name": str(self.user), "licence": self.user.licence}])
        at_once = partial(runs.create_and_start, confirm_outside=values.pop("confirm_outside"))
        create = runs.create_draft if values.pop("draft") else at_once
        uploads = _take_uploads(values)
        return self.shown(
            create(user=self.user, project=self.project, values=values, uploads=uploads), 201
        )

    @extend_schema(request={"multipart/form-data": serializers.DraftSerializer})
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Change a draft."""
        run, values = self.get_object(), self.valid(serializers.DraftSerializer, partial=True)
        uploads = _take_uploads(values)
        return self.shown(
            runs.update_draft(user=self.user, run=run, values=values, uploads=uploads)
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        """Delete a draft."""
        runs.delete_draft(user=self.user, run=self.get_object())
        return Response(status=204)

    @extend_schema(request=serializers.StartSerializer)
    @action(["post"], detail=True)
    def start(self, request: Request, **kwargs: Any) -> Response:
        run, values = self.get_object(), self.valid(serializers.StartSerializer)
        return self.shown(runs.start(user=self.user, run=run, **values))

    @extend_schema(request=serializers.RerunSerializer, responses={201: _RUN})
    @action(["post"], detail=True)
    def rerun(self, request: Request, **kwargs: Any) -> Response:
        """A new run from this one's stored input, perhaps without some fit points."""
        run, values = self.get_object(), self.valid(serializers.RerunSerializer)
        return self.shown(runs.rerun(user=self.user, run=run, **values), 201)

    @extend_schema(request=serializers.MaterialNamesSerializer)
    @action(["put"], detail=True)
    def materials(self, request: Request, **kwargs: Any) -> Response:
        """Say which materials the points come from."""
        run = self.get_object()
        runs.link_materials(
            user=self.user, run=run, **self.valid(serializers.MaterialNamesSerializer)
        )
        return self.shown(run)

    @returns_file
    @action(["get"], detail=True, url_path="files/<slug:what>")
    def file(self, request: Request, what: str, **kwargs: Any) -> FileResponse:
        return run_file(self.get_object(), what)

    @returns_file
    @action(["get"], detail=True, url_path="inputs/<slug:role>")
    def input(self, request: Request, role: str, **kwargs: Any) -> FileResponse:
        file = get_object_or_404(self.get_object().inputs, role=role)
        return attachment(file.file, file.name)

    @extend_schema(request=serializers.RereadSerializer)
    @input.mapping.patch
    def reread(self, request: Request, role: str, **kwargs: Any) -> Response:
        """Read a draft's file again with other options, or without its bad rows."""
        run = get_object_or_404(self.get_object().inputs, role=role).run
        options = self.valid(serializers.RereadSerializer, partial=True)
        if "skipped" in options:
            rows = options["skipped"]
            return self.shown(runs.skip_rows(user=self.user, run=run, role=role, rows=rows))
        return self.shown(
            runs.set_read_options(user=self.user, run=run, role=role, options=options)
        )

    @extend_schema(
        parameters=[_SEARCH, OpenApiParameter("kind")],
        responses=serializers.ResidualSerializer(many=True),
    )
    @action(["get"], detail=True, filter_backends=[])
    def residuals(self, request: Request, **kwargs: Any) -> Response:
        rows = tables.ResidualFilter(request.query_params, self.get_object().residuals.all())
        if not rows.is_valid():
            raise ValidationError(rows.errors)
        return self.paged(rows.qs, serializers.ResidualSerializer)

    @extend_schema(parameters=[_SEARCH], responses=serializers.ListedPointSerializer(many=True))
    @action(["get"], detail=True, filter_backends=[])
    def points(self, request: Request, **kwargs: Any) -> Response:
        points = ListedPoints(self.get_object(), request.query_params.get("q", ""))
        return self.paged(points, serializers.ListedPointSerializer)


def _take_uploads(values: dict[str, Any]) -> dict[str, Any]:
    return {role: values.pop(role) for role in InputFile.Role.values if role in values}

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import FiniteField, returns_file
from core.views.downloads import attachment
from deliverables import defect_files, tables
from deliverables.forms import SETTLEMENTS
from deliverables.models import Defect, DefectAttachment
from deliverables.pins import MAX_CORNERS, read_corners
from deliverables.services import defects, review
from projects.api.base import ProjectSerializer, ReadableApi
from projects.roles import Right


class PinField(serializers.ListField):
    """In a multipart body, which has no nested lists, it is the text `X Y,X Y,…`."""

    child = serializers.ListField(child=FiniteField(), min_length=2, max_length=2)

    def __init__(self, **options: Any) -> None:
        hint = "`[[X, Y]]` for a point, three or more pairs for an area, `[]` for no pin."
        super().__init__(max_length=MAX_CORNERS + 1, help_text=hint, **options)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and data and all(isinstance(part, str) for part in data):
            data = read_corners("\n".join(data))
        return super().to_internal_value(data)


def _files(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), write_only=True, **options
    )


class DefectAttachmentSerializer(serializers.ModelSerializer[DefectAttachment]):
    class Meta:
        model = DefectAttachment
        fields = ("id", "name", "with_reply", "created_at")


class DefectSerializer(ProjectSerializer):
    pin = PinField(required=False)
    files = _files(required=False)
    attachments = DefectAttachmentSerializer(many=True, read_only=True)

    class Meta:
        model = Defect
        fields = (
            "id",
            "deliverable",
            "round",
            "number",
            *review.DEFECT_FIELDS,
            "reply",
            "state",
            "closed_in",
            "pin",
            "pin_system",
            "files",
            "attachments",
        )
        read_only_fields = ("deliverable", "number", "reply", "state", "closed_in", "pin_system")


class ReplySerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=2000)
    files = _files(required=False)


class PinSerializer(serializers.Serializer[Any]):
    pin = PinField()


class DefectFilesSerializer(serializers.Serializer[Any]):
    files = _files(min_length=1)


class SettleSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(SETTLEMENTS)


class Defects(ReadableApi):
    model, serializer_class, filterset_class = Defect, DefectSerializer, tables.DefectFilter
    write_rights = (Right.DELIVER, Right.REVIEW)

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("attachments")

    def create(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.REVIEW)
        values = self.valid(DefectSerializer)
        submission, pin, uploads = (
            values.pop("round"),
            values.pop("pin", ()),
            values.pop("files", ()),
        )
        defect = review.raise_defect(
            user=self.user, submission=submission, values=values, pin=pin, uploads=uploads
        )
        return self.shown(defect, 201)

    @extend_schema(request=ReplySerializer)
    @action(["post"], detail=True)
    def reply(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.DELIVER)
        defect, values = self.get_object(), self.valid(ReplySerializer)
        uploads = values.pop("files", ())
        return self.shown(review.reply(user=self.user, defect=defect, uploads=uploads, **values))

    @extend_schema(request=SettleSerializer)
    @action(["post"], detail=True)
    def settle(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.REVIEW)
        return self.shown(
            review.settle(user=self.user, defect=self.get_object(), **self.valid(SettleSerializer))
        )

    @extend_schema(request=PinSerializer)
    @action(["post"], detail=True)
    def pin(self, request: Request, **kwargs: Any) -> Response:
        """Set, move or remove an open defect's pin."""
        self.access.require(Right.REVIEW)
        defect, corners = self.get_object(), self.valid(PinSerializer)["pin"]
        return self.shown(defects.move_pin(user=self.user, defect=defect, corners=corners))

    @extend_schema(request=DefectFilesSerializer)
    @action(["post"], detail=True)
    def attachments(self, request: Request, **kwargs: Any) -> Response:
        """Attach files to an open defect. The contractor's go with the reply."""
        defect, uploads = self.get_object(), self.valid(DefectFilesSerializer)["files"]
        return self.shown(defects.attach(user=self.user, defect=defect, uploads=uploads), 201)

    @returns_file
    @action(["get"], detail=True, url_path="attachments/<id:part>")
    def attachment(self, request: Request, part: int, **kwargs: Any) -> FileResponse:
        """Only for those who may open scans."""
        found = defect_files.opened_attachment(self.access, self.get_object(), part)
        return attachment(found.file, found.name)

    @extend_schema(responses={204: None})
    @attachment.mapping.delete
    def detach(self, request: Request, part: int, **kwargs: Any) -> Response:
        found = get_object_or_404(self.get_object().attachments, pk=part)
        defects.detach(user=self.user, attachment=found)
        return Response(status=204)

    @returns_file
    @action(["get"], detail=False, url_path="layer/<slug:kind>")
    def layer(self, request: Request, kind: str, **kwargs: Any) -> FileResponse:
        """The defects that the list's filters match, as `gpkg`, `geojson`, `dxf` or `txt`."""
        chosen = self.filter_queryset(self.visible(Defect))
        return defect_files.exported(chosen, self.project.system_2000, kind)

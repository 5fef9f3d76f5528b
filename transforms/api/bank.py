from typing import Any

from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import FiniteField, MessageField
from core.api.forms import form_data, form_request
from core.forms import validated
from projects.api.base import ProjectSerializer, ReadableApi
from transforms import tables
from transforms.bank import identifiers
from transforms.forms.bank import BankImportForm
from transforms.models import BankImport, ControlPoint
from transforms.models.bank import EDITABLE
from transforms.services import bank


class ControlPointSerializer(ProjectSerializer):
    faults = serializers.ListField(child=MessageField(), read_only=True)
    position_error, levelling_error, height_error = (FiniteField(allow_null=True) for _ in range(3))

    class Meta:
        model = ControlPoint
        read_only_fields = (
            "id",
            "number",
            "identifier",
            "coordinates",
            "latitude",
            "longitude",
            "height",
        )
        fields = (*read_only_fields, *EDITABLE, "faults")


class BankImportSerializer(ProjectSerializer):
    notes = serializers.ListField(
        child=MessageField(), read_only=True, help_text="What was passed over, decided or replaced."
    )

    class Meta:
        model = BankImport
        fields = ("name", "system", "added", "changed", "outside_confirmed_by", "notes")


class ControlPoints(ReadableApi):
    model, serializer_class = ControlPoint, ControlPointSerializer
    filterset_class = tables.ControlPointFilter
    write_rights = bank.KEEPERS

    @extend_schema(request=form_request(BankImportForm), responses={201: BankImportSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Import a point list at once. To see a preview first, send it to `imports/` as `bank`."""
        data = form_data(BankImportForm, request.data)
        form = validated(BankImportForm(data, request.FILES, access=self.access))
        done = bank.import_points(user=self.user, project=self.project, **form.arguments())
        return Response(BankImportSerializer(done).data, 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        point, values = self.get_object(), self.valid(ControlPointSerializer, partial=True)
        return self.shown(bank.update_point(user=self.user, point=point, values=values))

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        bank.delete_point(user=self.user, point=self.get_object())
        return Response(status=204)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False, url_path="decode/<str:identifier>")
    def decode(self, request: Request, identifier: str, **kwargs: Any) -> Response:
        """What a G-2 identifier says: its cell's south-west corner, ordinal and classes."""
        if not (decoded := identifiers.decode(identifier)):
            raise Http404
        return Response(decoded._asdict())

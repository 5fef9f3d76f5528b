"""The quick converter, and the local systems kept in a project."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import FileSerializer, MessageField, returns_file
from core.api.forms import form_data, form_request
from core.forms import validated
from core.services.files import read_upload
from core.views.downloads import attachment
from formats import parlok
from projects.api.base import ProjectApi, ProjectSerializer, ReadableApi
from projects.roles import Right
from transforms.forms.converter import ConverterForm
from transforms.models import NamedSystem
from transforms.services import bank, systems


class NamedSystemSerializer(ProjectSerializer):
    class Meta:
        model = NamedSystem
        fields = ("id", "name", "zone", "degree", "contractor", "calculation")


class LocalSystems(ReadableApi):
    model, serializer_class, filterset_fields = NamedSystem, NamedSystemSerializer, ()
    write_rights = bank.KEEPERS

    @extend_schema(request=FileSerializer, responses={201: NamedSystemSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Keep a par.lok. The converter then knows it as `local:ID`."""
        name, data = read_upload(self.valid(FileSerializer)["file"], parlok.MAX_BYTES)
        return self.shown(
            systems.keep(user=self.user, project=self.project, name=name, data=data), 201
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        systems.forget(user=self.user, system=self.get_object())
        return Response(status=204)

    @returns_file
    @action(["get"], detail=True)
    def file(self, request: Request, **kwargs: Any) -> FileResponse:
        return attachment(self.get_object().file, "par.lok")


class ConvertedSerializer(serializers.Serializer[Any]):
    header = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    notes = serializers.ListField(child=MessageField())
    text = serializers.CharField()
    description = serializers.ListField(child=MessageField(), help_text="How the text was read.")


class Converter(ProjectApi):
    model, serializer_class = NamedSystem, ConvertedSerializer
    write_rights = tuple(Right)

    @extend_schema(request=form_request(ConverterForm), responses=ConvertedSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Convert pasted points; nothing is stored. Without `source` the refusal suggests it."""
        data = form_data(ConverterForm, request.data)
        converted = validated(ConverterForm(data, access=self.access)).converted()
        return Response(ConvertedSerializer(converted).data)

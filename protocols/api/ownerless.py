"""Annex 6. Only `reveal/` and the files give personal data, and each such answer is recorded."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import returns_file
from core.views.downloads import attachment
from projects.api.base import ProjectSerializer, ReadableApi, VisibleRecord
from projects.models import Membership
from projects.roles import Right
from protocols import privacy, tables
from protocols.documents import annex6
from protocols.models import Attachment, Declarant, Finding, Protocol
from protocols.services import ownerless
from protocols.services.ownerless import DECLARANT_FIELDS, PERSONAL_FIELDS, PUBLIC_FIELDS


class MaskedDeclarantSerializer(serializers.ModelSerializer[Declarant]):
    class Meta:
        model = Declarant
        fields = ("id", "kind")


class ProtocolSerializer(ProjectSerializer):
    declarants = MaskedDeclarantSerializer(many=True)

    class Meta:
        model = Protocol
        fields: tuple[str, ...] = (
            "id",
            "contractor",
            "finding",
            *PUBLIC_FIELDS,
            "declarants",
            "revision",
        )


class DeclarantSerializer(serializers.ModelSerializer[Declarant]):
    class Meta:
        model = Declarant
        fields: tuple[str, ...] = ("id", *DECLARANT_FIELDS)


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ("id", "name")


class RevealedSerializer(ProtocolSerializer):
    declarants = DeclarantSerializer(many=True)  # type: ignore[assignment]
    attachments = AttachmentSerializer(many=True)

    class Meta(ProtocolSerializer.Meta):
        fields = (*ProtocolSerializer.Meta.fields, *PERSONAL_FIELDS, "attachments")


class NewProtocolSerializer(ProjectSerializer):
    finding = VisibleRecord(
        queryset=Finding.objects.all(), required=False, help_text="Prefills the land."
    )

    class Meta:
        model = Protocol
        fields = ("finding", *PUBLIC_FIELDS, *PERSONAL_FIELDS)


class ProtocolChangeSerializer(ProjectSerializer):
    seen = serializers.IntegerField(
        min_value=0, help_text="The protocol's `revision` as you read it."
    )

    class Meta:
        model = Protocol
        fields = ("seen", *PUBLIC_FIELDS, *PERSONAL_FIELDS)


class DeclarantChangeSerializer(DeclarantSerializer):
    seen = serializers.IntegerField(
        min_value=0, help_text="The protocol's `revision` as you read it."
    )

    class Meta(DeclarantSerializer.Meta):
        fields = ("seen", *DECLARANT_FIELDS)


class AttachSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(), min_length=1)


class CoAuthorSerializer(serializers.Serializer[Any]):
    colleague = VisibleRecord(queryset=Membership.objects.all(), help_text="A member's id.")


class Protocols(ReadableApi):
    model, serializer_class, filterset_class = Protocol, ProtocolSerializer, tables.ProtocolFilter
    write_rights = (Right.WRITE_PROTOCOLS, Right.READ_PERSONAL_DATA)

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("declarants")

    @extend_schema(request=NewProtocolSerializer, responses={201: ProtocolSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.WRITE_PROTOCOLS)
        values = self.valid(NewProtocolSerializer)
        finding = values.pop("finding", None)
        return self.shown(
            ownerless.create_protocol(
                user=self.user, project=self.project, values=values, finding=finding
            ),
            201,
        )

    @extend_schema(request=ProtocolChangeSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        protocol, values = self._own(), self.valid(ProtocolChangeSerializer)
        return self.shown(
            ownerless.change_protocol(
                user=self.user, protocol=protocol, seen=values.pop("seen"), values=values
            )
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        ownerless.delete_protocol(user=self.user, protocol=self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses=RevealedSerializer)
    @action(["post"], detail=True)
    def reveal(self, request: Request, **kwargs: Any) -> Response:
        protocol = self.get_object()
        privacy.reveal(self.access, protocol)
        return Response(RevealedSerializer(protocol, context=self.get_serializer_context()).data)

    @returns_file
    @action(["get"], detail=True)
    def print(self, request: Request, **kwargs: Any) -> FileResponse:
        """The form as far as it is filled in, for the field."""
        return attachment(annex6.field_copy(self.access, self.get_object()), "protokol.pdf")

    @extend_schema(request=CoAuthorSerializer)
    @action(["post"], detail=True)
    def authors(self, request: Request, **kwargs: Any) -> Response:
        protocol = self._own()
        ownerless.add_author(user=self.user, protocol=protocol, **self.valid(CoAuthorSerializer))
        return self.shown(protocol)

    @extend_schema(request=DeclarantSerializer, operation_id="protocols_add_declarant")
    @action(["post"], detail=True)
    def declarants(self, request: Request, **kwargs: Any) -> Response:
        protocol = self._own()
        ownerless.save_declarant(
            user=self.user,
            protocol=protocol,
            declarant=Declarant(),
            values=self.valid(DeclarantSerializer),
            seen=None,
        )
        return self.shown(protocol)

    @extend_schema(request=DeclarantChangeSerializer)
    @action(["patch"], detail=True, url_path="declarants/<id:part>")
    def declarant(self, request: Request, part: int, **kwargs: Any) -> Response:
        declarant = get_object_or_404(self._own().declarants, pk=part)
        values = self.valid(DeclarantChangeSerializer)
        ownerless.save_declarant(
            user=self.user,
            protocol=declarant.protocol,
            declarant=declarant,
            seen=values.pop("seen"),
            values=values,
        )
        return self.shown(declarant.protocol)

    @extend_schema(responses={204: None})
    @declarant.mapping.delete
    def remove_declarant(self, request: Request, part: int, **kwargs: Any) -> Response:
        ownerless.remove_part(
            user=self.user, part=get_object_or_404(self.get_object().declarants, pk=part)
        )
        return Response(status=204)

    @extend_schema(request=AttachSerializer)
    @action(["post"], detail=True)
    def attachments(self, request: Request, **kwargs: Any) -> Response:
        protocol = self._own()
        ownerless.attach(
            user=self.user, protocol=protocol, uploads=self.valid(AttachSerializer)["files"]
        )
        return self.shown(protocol)

    @returns_file
    @action(["get"], detail=True, url_path="attachments/<id:part>")
    def attached(self, request: Request, part: int, **kwargs: Any) -> FileResponse:
        found = get_object_or_404(self.get_object().attachments, pk=part)
        privacy.reveal(self.access, found.protocol)
        return attachment(found.file, found.name)

    @extend_schema(responses={204: None})
    @attached.mapping.delete
    def detach(self, request: Request, part: int, **kwargs: Any) -> Response:
        ownerless.remove_part(
            user=self.user, part=get_object_or_404(self.get_object().attachments, pk=part)
        )
        return Response(status=204)

    def _own(self) -> Protocol:
        protocol = self.get_object()
        ownerless.require_author(self.user, protocol)
        return protocol

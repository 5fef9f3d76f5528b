"""A project's members."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.accounts import ProfileSerializer
from core.api.base import LinkSerializer
from core.models import User
from core.services.accounts import PROFILE_FIELDS
from projects import tables
from projects.api.base import ProjectSerializer, ReadableApi
from projects.models import Membership
from projects.roles import Right
from projects.services import members


class RoleSerializer(ProjectSerializer):
    class Meta:
        model = Membership
        fields: tuple[str, ...] = ("role", "contractor")


class MemberSerializer(RoleSerializer):
    username = serializers.SlugRelatedField(
        source="user", slug_field="username", queryset=User.objects.filter(is_active=True)
    )
    name = serializers.CharField(source="user", read_only=True)

    class Meta(RoleSerializer.Meta):
        fields = ("id", "username", "name", "role", "contractor")


class PersonSerializer(ProfileSerializer):
    class Meta:
        model = User
        fields = ("username", *PROFILE_FIELDS)


class InvitationSerializer(RoleSerializer):
    person = PersonSerializer()

    class Meta(RoleSerializer.Meta):
        fields = ("person", "role", "contractor")


class Members(ReadableApi):
    model, serializer_class, filterset_class = Membership, MemberSerializer, tables.MemberFilter
    write_rights = (Right.SET_UP,)

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("user").order_by("pk")

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Add an existing account."""
        values = self.valid(MemberSerializer)
        account = values.pop("user")
        membership = members.add_member(
            user=self.user, project=self.project, account=account, **values
        )
        return self.shown(membership, 201)

    @extend_schema(request=InvitationSerializer, responses={201: LinkSerializer})
    @action(["post"], detail=False)
    def invite(self, request: Request, **kwargs: Any) -> Response:
        """Add a new person. The answer is the link at which they set a password."""
        values = self.valid(InvitationSerializer)
        _, path = members.invite_member(user=self.user, project=self.project, **values)
        return Response({"url": request.build_absolute_uri(path)}, 201)

    @extend_schema(request=RoleSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        membership, values = self.get_object(), self.valid(RoleSerializer, partial=True)
        membership = members.change_member(user=self.user, membership=membership, values=values)
        return self.shown(membership)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        members.remove_member(user=self.user, membership=self.get_object())
        return Response(status=204)

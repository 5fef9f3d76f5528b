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
from projects.roles import Right, Role
from projects.services import confirmation, members


class RoleSerializer(ProjectSerializer):
    class Meta:
        model = Membership
        fields: tuple[str, ...] = ("role", "contractor")


class MemberSerializer(RoleSerializer):
    username = serializers.SlugRelatedField(
        source="user", slug_field="username", queryset=User.objects.filter(is_active=True)
    )
    name = serializers.CharField(source="user", read_only=True)
    awaits_confirmation = serializers.BooleanField(
        read_only=True, help_text="While true: no personal data, scans or signing for the county."
    )
    given_by = serializers.CharField(source="given_by.username", read_only=True, allow_null=True)
    confirmed_by = serializers.CharField(
        source="confirmed_by.username", read_only=True, allow_null=True
    )

    class Meta(RoleSerializer.Meta):
        fields = (
            "id",
            "username",
            "name",
            "role",
            "contractor",
            "awaits_confirmation",
            "given_by",
            "confirmed_by",
        )


class ConfirmationSerializer(serializers.Serializer[Any]):
    role = serializers.ChoiceField(
        Role.choices, required=False, help_text="As you read it. A role changed since is refused."
    )
    email = serializers.EmailField(
        required=False,
        allow_blank=True,
        max_length=254,
        help_text="Replaces the address of an account that has `link_holders`. Default: none.",
    )


class AccountOriginSerializer(serializers.Serializer[Any]):
    email = serializers.CharField()
    made_by = serializers.CharField(allow_null=True)
    link_holders = serializers.ListField(
        child=serializers.CharField(), help_text="The managers who could have entered the account."
    )


class ConfirmedSerializer(serializers.Serializer[Any]):
    url = serializers.URLField(
        allow_null=True, help_text="The new password link, if the account had `link_holders`."
    )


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

    def rights_to_write(self) -> tuple[Right, ...]:
        confirming = self.action == "confirm"
        return (Right.SET_UP, Right.CONFIRM_ROLES) if confirming else self.write_rights

    def get_queryset(self) -> Any:
        return (
            super().get_queryset().select_related("user", "given_by", "confirmed_by").order_by("pk")
        )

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

    @extend_schema(responses=AccountOriginSerializer)
    @action(["get"], detail=True, url_path="confirmation", url_name="confirmation")
    def origin(self, request: Request, **kwargs: Any) -> Response:
        """Where the member's account came from, for the person who is to confirm the role."""
        membership = self.get_object()
        confirmation.require_confirmer(self.user, membership)
        creation = confirmation.account_creation(membership.user)
        return Response(
            {
                "email": membership.user.email,
                "made_by": creation.actor.username if creation and creation.actor else None,
                "link_holders": [user.username for user in confirmation.link_holders(membership)],
            }
        )

    @extend_schema(request=ConfirmationSerializer, responses=ConfirmedSerializer)
    @origin.mapping.post
    def confirm(self, request: Request, **kwargs: Any) -> Response:
        """Confirm a county role. An account with `link_holders` loses its password and token."""
        membership, values = self.get_object(), self.valid(ConfirmationSerializer)
        path = confirmation.confirm(user=self.user, membership=membership, **values)
        return Response({"url": path and request.build_absolute_uri(path)})

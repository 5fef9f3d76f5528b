"""`me/` for one's own account, and `users/` for administrators."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.base import AdministrationApi, ApiView, LinkSerializer
from core.api.reference import ReferenceChangeViewSet, ReferenceDataViewSet
from core.api.trust import Roots
from core.models import TokenDates, User
from core.services import accounts, second_factor
from core.tables import AccountFilter


class AccountSerializer(serializers.ModelSerializer[User]):
    is_active = serializers.BooleanField(default=True)

    class Meta:
        model = User
        fields = ("id", "username", *accounts.PROFILE_FIELDS, *accounts.ADMINISTERED_FIELDS)


class ProfileSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = AccountSerializer.Meta.fields
        read_only_fields = ("username", *accounts.ADMINISTERED_FIELDS)


class TokenTermsSerializer(serializers.Serializer[Any]):
    expires_on = serializers.DateField(
        required=False, allow_null=True, help_text="The last day on which the token works."
    )


class TokenDatesSerializer(serializers.ModelSerializer[TokenDates]):
    created_at = serializers.DateTimeField(source="token.created")
    last_used_at = serializers.DateTimeField(allow_null=True, help_text="To within five minutes.")

    class Meta:
        model = TokenDates
        fields = ("created_at", "expires_on", "last_used_at")


class Me(ApiView):
    serializer_class = ProfileSerializer

    def retrieve(self, request: Request) -> Response:
        return Response(ProfileSerializer(self.user).data)

    def partial_update(self, request: Request) -> Response:
        values = self.valid(ProfileSerializer, partial=True)
        account = accounts.update_account(user=self.user, account=self.user, values=values)
        return Response(ProfileSerializer(account).data)

    @extend_schema(responses=TokenDatesSerializer)
    def token(self, request: Request) -> Response:
        """When your token was issued, expires and was last used."""
        if not (dates := accounts.token_of(self.user)):
            raise Http404
        return Response(TokenDatesSerializer(dates).data)

    @extend_schema(
        request=TokenTermsSerializer,
        responses={201: inline_serializer("Token", {"token": serializers.CharField()})},
    )
    def issue_token(self, request: Request) -> Response:
        """Replace your token with a new one. A token that expires cannot issue one that outlasts it."""
        limit = TokenDates.of(request.auth).expires_on if request.auth else None
        expires_on = self.valid(TokenTermsSerializer).get("expires_on") or limit
        if limit and expires_on and expires_on > limit:
            text = _("A token cannot issue one that outlasts it. Use your account page.")
            raise serializers.ValidationError({"expires_on": [text]})
        return Response({"token": accounts.issue_token(user=self.user, expires_on=expires_on)}, 201)

    @extend_schema(responses={204: None})
    def revoke_token(self, request: Request) -> Response:
        accounts.revoke_token(user=self.user)
        return Response(status=204)


class Accounts(mixins.ListModelMixin, mixins.RetrieveModelMixin, AdministrationApi):
    """For administrators."""

    queryset = User.objects.none()
    serializer_class, filterset_class = AccountSerializer, AccountFilter

    def get_queryset(self) -> QuerySet[User]:
        return User.objects.order_by("username")

    def create(self, request: Request) -> Response:
        account = accounts.create_account(user=self.user, values=self.valid(AccountSerializer))
        return self.shown(account, 201)

    def partial_update(self, request: Request, pk: int) -> Response:
        account = self.get_object()
        values = self.valid(AccountSerializer, instance=account, partial=True)
        account = accounts.update_account(user=self.user, account=account, values=values)
        return self.shown(account)

    @extend_schema(request=None, responses=LinkSerializer)
    @action(["post"], detail=True, url_path="password-link")
    def password_link(self, request: Request, pk: int) -> Response:
        """A link at which the account's owner sets a password. It works once, for three days."""
        link = accounts.reset_password(user=self.user, account=self.get_object())
        return Response({"url": request.build_absolute_uri(link)})

    @extend_schema(responses={204: None})
    @action(["delete"], detail=True, url_path="second-factor")
    def second_factor(self, request: Request, pk: int) -> Response:
        """Forget the account's authenticator app."""
        second_factor.remove(user=self.user, account=self.get_object())
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("users", Accounts, "user")
router.register("trusted-roots", Roots, "root")
router.register("reference-data", ReferenceDataViewSet, "reference")
router.register("reference-changes", ReferenceChangeViewSet, "reference-change")

urlpatterns = [
    path("me/", Me.as_view({"get": "retrieve", "patch": "partial_update"}), name="me"),
    path(
        "me/token/",
        Me.as_view({"get": "token", "post": "issue_token", "delete": "revoke_token"}),
        name="token",
    ),
    *router.urls,
]

"""`trusted-roots/`, for administrators."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import AdministrationApi, FileSerializer
from core.models import TrustedRoot
from core.services import trust


class RootSerializer(serializers.ModelSerializer[TrustedRoot]):
    class Meta:
        model = TrustedRoot
        fields = ("id", "subject", "sha256", "expires")


class Roots(mixins.ListModelMixin, AdministrationApi):
    queryset, serializer_class = TrustedRoot.objects.all(), RootSerializer

    @extend_schema(request=FileSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Trust every certificate in a PEM, DER or P7B file."""
        trust.add_roots(user=self.user, upload=self.valid(FileSerializer)["file"])
        return Response(status=204)

    def destroy(self, request: Request, pk: int) -> Response:
        trust.remove_root(user=self.user, root=self.get_object())
        return Response(status=204)

"""`map-backgrounds/`, for administrators."""

from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.base import AdministrationApi
from maps import backgrounds
from maps.models.backgrounds import Background


class BackgroundSerializer(serializers.ModelSerializer[Background]):
    class Meta:
        model = Background
        fields = ("id", "label", "address", "layers", "version", "format", "attribution")
        extra_kwargs = {"layers": {"required": False, "allow_blank": True}}


class BackgroundViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AdministrationApi):
    """The WMS services that users may switch on beneath a map. For administrators."""

    queryset, serializer_class = Background.objects.all(), BackgroundSerializer

    def create(self, request: Request) -> Response:
        """If `address` is a GetMap request, it gives the layers, version and format left out."""
        values = self.valid(BackgroundSerializer)
        return self.shown(backgrounds.save_background(user=self.user, values=values), 201)

    def partial_update(self, request: Request, pk: int) -> Response:
        found = self.get_object()
        values = self.valid(BackgroundSerializer, instance=found, partial=True)
        return self.shown(
            backgrounds.save_background(user=self.user, values=values, background=found)
        )

    def destroy(self, request: Request, pk: int) -> Response:
        backgrounds.remove_background(user=self.user, background=self.get_object())
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("map-backgrounds", BackgroundViewSet, "background")
urlpatterns = router.urls

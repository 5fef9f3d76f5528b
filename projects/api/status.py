"""What waits for the caller, their notices, and the portfolio."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ApiView, MessageField
from core.workdays import last_day
from projects.models import Notice, Project
from projects.services import notices
from projects.status.overview import portfolio
from projects.status.trackers import duties_of, measures_of


class DutySerializer(serializers.Serializer[Any]):
    project = serializers.IntegerField(source="project_id")
    text = MessageField()
    path = serializers.CharField()
    due_on = serializers.DateField(allow_null=True)
    late = serializers.BooleanField()


class Duties(ApiView):
    serializer_class = DutySerializer
    filter_backends = ()

    def list(self, request: Request) -> Response:
        return self.paged(duties_of(self.user), DutySerializer)


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    message = MessageField()

    class Meta:
        model = Notice
        fields = ("id", "project", "message", "path", "created_at", "read")


class Notices(mixins.ListModelMixin, ApiView):
    queryset, serializer_class = Notice.objects.none(), NoticeSerializer

    def get_queryset(self) -> Any:
        return (
            self.queryset
            if getattr(self, "swagger_fake_view", False)
            else Notice.objects.visible_to(self.user)
        )

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=False)
    def read(self, request: Request) -> Response:
        notices.mark_read(user=self.user)
        return Response(status=204)


class Portfolio(ApiView):
    queryset = Project.objects.none()

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def list(self, request: Request) -> Response:
        """Each project with its next deadline and what is open in it."""
        fields = (
            "id",
            "name",
            "county",
            "role",
            "deadline",
            *(measure.key for measure in measures_of(self.user)),
        )
        rows = self.paginate_queryset(portfolio(self.user).values(*fields)) or []
        return self.get_paginated_response(
            [{**row, "deadline": row["deadline"] and last_day(row["deadline"])} for row in rows]
        )

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from deliverables import tables
from deliverables.forms import SETTLEMENTS
from deliverables.models import Defect
from deliverables.services import review
from projects.api.base import ProjectSerializer, ReadableApi
from projects.roles import Right


class DefectSerializer(ProjectSerializer):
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
        )
        read_only_fields = ("deliverable", "number", "reply", "state", "closed_in")


class ReplySerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=2000)


class SettleSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(SETTLEMENTS)


class Defects(ReadableApi):
    model, serializer_class, filterset_class = Defect, DefectSerializer, tables.DefectFilter
    write_rights = (Right.DELIVER, Right.REVIEW)

    def create(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.REVIEW)
        values = self.valid(DefectSerializer)
        return self.shown(
            review.raise_defect(user=self.user, submission=values.pop("round"), values=values), 201
        )

    @extend_schema(request=ReplySerializer)
    @action(["post"], detail=True)
    def reply(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.DELIVER)
        return self.shown(
            review.reply(user=self.user, defect=self.get_object(), **self.valid(ReplySerializer))
        )

    @extend_schema(request=SettleSerializer)
    @action(["post"], detail=True)
    def settle(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.REVIEW)
        return self.shown(
            review.settle(user=self.user, defect=self.get_object(), **self.valid(SettleSerializer))
        )

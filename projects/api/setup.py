"""Units, obręby, firms and stages."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects import tables
from projects.api.base import ProjectSerializer, VisibleRecord
from projects.api.guarded import GuardedApi, GuardedSerializer, queried_revision, seen_in_query
from projects.forms import StageForm
from projects.models import CadastralUnit, Contractor, Obreb, ObrebBoundary, Stage
from projects.roles import Right
from projects.services import boundaries, setup


class PartApi(GuardedApi):
    write_rights = (Right.SET_UP,)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return Response(self._save(self.model(), partial=False), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        return Response(self._save(self.get_object(), partial=True))

    @seen_in_query
    def destroy(self, request: Request, **kwargs: Any) -> Response:
        setup.delete_part(user=self.user, part=self.get_object(), seen=queried_revision(request))
        return Response(status=204)

    def _save(self, part: Any, *, partial: bool) -> Any:
        values = self.valid(self.get_serializer_class(), partial=partial)
        seen = values.pop("seen", None)
        part = setup.save_part(
            user=self.user, project=self.project, part=part, values=values, seen=seen
        )
        return self.shown(part).data


class UnitSerializer(ProjectSerializer, GuardedSerializer):
    class Meta:
        model = CadastralUnit
        fields = ("id", "teryt", "name", "revision", "seen")


class Units(PartApi):
    model, serializer_class = CadastralUnit, UnitSerializer


class ObrebSerializer(ProjectSerializer, GuardedSerializer):
    teryt = serializers.CharField(read_only=True)

    class Meta:
        model = Obreb
        fields = ("id", "unit", "number", "name", "teryt", "revision", "seen")


class ObrebListSerializer(serializers.Serializer[Any]):
    unit = VisibleRecord(queryset=CadastralUnit.objects.all())
    text = serializers.CharField(max_length=50_000, help_text="Lines of `0001 Name`.")


class ObrebBoundarySerializer(ProjectSerializer):
    geometry = serializers.DictField(
        source="geometry.__geo_interface__", help_text="GeoJSON in `system`, east first."
    )

    class Meta:
        model = ObrebBoundary
        fields = ("source", "from_parcels", "hectares", "system", "geometry")


class Obreby(PartApi):
    model, serializer_class, filterset_class = Obreb, ObrebSerializer, tables.ObrebFilter

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("unit")

    @extend_schema(request=ObrebListSerializer, responses={201: ObrebSerializer(many=True)})
    @action(["post"], detail=False, pagination_class=None, filter_backends=[])
    def bulk(self, request: Request, **kwargs: Any) -> Response:
        """Add a whole list, or nothing."""
        added = setup.add_obreby(user=self.user, **self.valid(ObrebListSerializer))
        return Response(self.get_serializer(added, many=True).data, 201)

    @extend_schema(responses=ObrebBoundarySerializer)
    @action(["get"], detail=True)
    def boundary(self, request: Request, **kwargs: Any) -> Response:
        """Boundaries are set by an import of the kind `obreby`."""
        found = get_object_or_404(self.visible(ObrebBoundary), obreb=self.get_object())
        return Response(ObrebBoundarySerializer(found).data)

    @extend_schema(responses={204: None})
    @boundary.mapping.delete
    def remove_boundary(self, request: Request, **kwargs: Any) -> Response:
        boundaries.remove_obreb_boundary(user=self.user, obreb=self.get_object())
        return Response(status=204)


class ContractorSerializer(ProjectSerializer, GuardedSerializer):
    class Meta:
        model = Contractor
        fields = ("id", "name", "address", "revision", "seen")


class Contractors(PartApi):
    model, serializer_class = Contractor, ContractorSerializer


class StageSerializer(ProjectSerializer, GuardedSerializer):
    status = serializers.ChoiceField(Stage.State.choices, read_only=True)
    ends_on = serializers.DateField(
        read_only=True, help_text="`due_on`, or the next working day if that is a free one."
    )

    class Meta:
        model = Stage
        fields = (
            "id",
            *StageForm.Meta.fields,
            "status",
            "accepted_on",
            "ends_on",
            "revision",
            "seen",
        )
        read_only_fields = ("accepted_on",)


class Stages(PartApi):
    model, serializer_class = Stage, StageSerializer

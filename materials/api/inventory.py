from typing import Any

from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from materials import queries, tables
from materials.estimate import beside_inventory
from materials.models import Loan, Material
from materials.services import inventory, loans
from projects.api.base import (
    ProjectApi,
    ProjectSerializer,
    ReadableApi,
    SelectionSerializer,
    VisibleRecord,
    bulk_action,
)
from projects.models import Contractor, Obreb
from projects.roles import Right


class MaterialSerializer(ProjectSerializer):
    obreby = VisibleRecord(queryset=Obreb.objects.all(), many=True, required=False)
    kergs = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="Each of the job numbers in `kerg`, where semicolons part them.",
    )
    scan_count = serializers.IntegerField(read_only=True)
    lent = serializers.BooleanField(read_only=True)

    class Meta:
        model = Material
        fields: tuple[str, ...] = (
            "id",
            *inventory.FIELDS,
            "scan_count",
            "lent",
            "revision",
            "kergs",
        )
        read_only_fields = ("revision",)


class MaterialChangeSerializer(MaterialSerializer):
    seen = serializers.IntegerField(
        min_value=0, help_text="The material's `revision` as you read it."
    )

    class Meta(MaterialSerializer.Meta):
        fields = (*inventory.FIELDS, "seen")


class BulkEditSerializer(SelectionSerializer, MaterialSerializer):
    class Meta(MaterialSerializer.Meta):
        fields = ("ids", "all", "seen", *inventory.BULK_FIELDS)


class LendSerializer(SelectionSerializer):
    seen = None  # type: ignore[assignment]
    contractor = VisibleRecord(queryset=Contractor.objects.all())
    lent_on = serializers.DateField(default=timezone.localdate)
    due_on = serializers.DateField(required=False, allow_null=True)


class ReturnSerializer(SelectionSerializer):
    seen = None  # type: ignore[assignment]
    returned_on = serializers.DateField(default=timezone.localdate)


class Materials(ReadableApi):
    model, serializer_class, filterset_class = Material, MaterialSerializer, tables.MaterialFilter
    write_rights = (Right.KEEP_INVENTORY,)

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return queries.inventory(self.access).prefetch_related("obreby")

    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(MaterialSerializer)
        return self.shown(
            inventory.add_material(user=self.user, project=self.project, values=values), 201
        )

    @extend_schema(request=MaterialChangeSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        material, values = self.get_object(), self.valid(MaterialChangeSerializer)
        one = self.visible(Material).filter(pk=material.pk)
        inventory.change_materials(
            user=self.user,
            project=self.project,
            materials=one,
            seen=values.pop("seen"),
            values=values,
        )
        return self.shown(material)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        inventory.delete_material(user=self.user, material=self.get_object())
        return Response(status=204)

    @bulk_action(BulkEditSerializer)
    def edit(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(BulkEditSerializer)
        chosen, seen = self.selected(values), values.pop("seen")
        changed = inventory.change_materials(
            user=self.user, project=self.project, materials=chosen, seen=seen, values=values
        )
        return Response({"changed": changed})

    @bulk_action(LendSerializer)
    def lend(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(LendSerializer)
        chosen = self.selected(values)
        return Response(
            {
                "changed": loans.lend(
                    user=self.user, project=self.project, materials=chosen, **values
                )
            }
        )

    @bulk_action(ReturnSerializer, url_path="return")
    def take_back(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(ReturnSerializer)
        chosen = self.selected(values)
        return Response(
            {
                "changed": loans.take_back(
                    user=self.user, project=self.project, materials=chosen, **values
                )
            }
        )

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False)
    def estimate(self, request: Request, **kwargs: Any) -> Response:
        """For each measure, [estimated, real] in each period and last in total."""
        return Response(beside_inventory(self.access))


class LoanSerializer(ProjectSerializer):
    class Meta:
        model = Loan
        fields = ("id", "material", "contractor", "lent_on", "due_on", "returned_on")


class Loans(mixins.ListModelMixin, ProjectApi):
    model, serializer_class, filterset_class = Loan, LoanSerializer, tables.LoanFilter

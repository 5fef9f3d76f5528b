"""Annex 2's tables and estimate."""

from functools import partial
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.forms import form_data
from core.forms import validated
from core.templatetags.psip import said
from projects.api.base import ProjectApi, ProjectSerializer
from projects.api.guarded import GuardedApi, GuardedSerializer, queried_revision, seen_in_query
from projects.models import OperatPeriod, Project, ScopeRow
from projects.roles import Right
from projects.scope.checks import inconsistencies
from projects.scope.estimate import RATIOS, estimate
from projects.scope.forms import PeriodForm, RowForm
from projects.scope.tables import TABLES, shown
from projects.services import revisions, scope


class EntryApi(GuardedApi):
    write_rights = (Right.EDIT_SCOPE,)

    def values(self, entry: Any) -> dict[str, Any]:
        return self.valid(self.get_serializer_class(), partial=entry.pk is not None)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.shown(self._save(self.model()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        return self.shown(self._save(self.get_object()))

    @seen_in_query
    def destroy(self, request: Request, **kwargs: Any) -> Response:
        scope.delete_entry(user=self.user, entry=self.get_object(), seen=queried_revision(request))
        return Response(status=204)

    def _save(self, entry: Any) -> Any:
        values = self.values(entry)
        seen = values.pop("seen", None)
        return scope.save_entry(
            user=self.user, project=self.project, entry=entry, values=values, seen=seen
        )


class ScopeRowSerializer(ProjectSerializer, GuardedSerializer):
    values = serializers.DictField(help_text="By the column keys that `scope/` lists.")

    class Meta:
        model = ScopeRow
        fields = ("id", "table", "unit", "obreb", "values", "revision", "seen")
        extra_kwargs = {"unit": {"required": False}}


class ScopeRows(EntryApi):
    model, serializer_class = ScopeRow, ScopeRowSerializer

    def values(self, entry: ScopeRow) -> dict[str, Any]:
        given = super().values(entry)
        places = {
            name: given[name].pk if given.get(name) else getattr(entry, f"{name}_id")
            for name in ("unit", "obreb")
        }
        data = entry.values | given.get("values", {}) | places
        table = TABLES[entry.table or given["table"]]
        form = partial(RowForm, access=self.access, table=table)
        return validated(form(form_data(form(), data))).row_values() | {"seen": given.get("seen")}


class PeriodSerializer(ProjectSerializer, GuardedSerializer):
    class Meta:
        model = OperatPeriod
        fields = ("id", *PeriodForm.Meta.fields, "revision", "seen")


class Periods(EntryApi):
    model, serializer_class = OperatPeriod, PeriodSerializer


class AssumptionsSerializer(serializers.ModelSerializer[Project], GuardedSerializer):
    class Meta:
        model = Project
        fields = ("it_system", *RATIOS, "revision", "seen")


class Scope(ProjectApi):
    model, serializer_class = ScopeRow, AssumptionsSerializer
    write_rights = (Right.EDIT_SCOPE,)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """The tables with their totals and inconsistencies, the ratios, and the estimate."""
        rows = list(self.get_queryset().select_related("unit", "obreb"))
        *periods, total = estimate(self.project, list(self.visible(OperatPeriod)))
        tables = [
            shown(table, rows) | {"keys": [column.key for column in table.columns]}
            for table in TABLES.values()
        ]
        return Response(
            {
                **self._assumptions(),
                "tables": tables,
                "inconsistencies": list(map(said, inconsistencies(rows))),
                "estimate": {"periods": periods, "total": total},
            }
        )

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(AssumptionsSerializer, partial=True)
        seen = values.pop("seen", None)
        scope.set_assumptions(user=self.user, project=self.project, values=values, seen=seen)
        return Response(self._assumptions())

    def _assumptions(self) -> dict[str, Any]:
        projects = revisions.with_stamps(Project.objects.all(), revisions.ASSUMPTIONS)
        return dict(AssumptionsSerializer(projects.get(pk=self.project.pk)).data)

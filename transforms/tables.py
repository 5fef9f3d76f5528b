from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.tables import MomentColumn, NumberColumn, SearchFilter, StatusColumn, TextColumn
from core.templatetags.psip import badge
from transforms.models import Residual, Status, Transformation, TransformationQuerySet


class TransformationFilter(SearchFilter):
    search_fields = ["title", "contractor__name"]

    status = django_filters.ChoiceFilter(
        label=_("Result"), choices=Status.choices, method="by_status"
    )

    def by_status(self, queryset: TransformationQuerySet, name: str, value: str) -> QuerySet[Any]:
        return queryset.with_status(value)


class TransformationTable(tables.Table):
    id = tables.Column(_("No."))
    title = TextColumn(_("Name"), "title", linkify=True)
    status = StatusColumn(_("Result"), order_by=("passed", "job__state"))
    source = tables.Column(
        _("Systems"), order_by=("source", "target"), attrs={"td": {"class": "nowrap"}}
    )
    points = NumberColumn(_("Points"), "summary__counts__points", orderable=False)
    contractor = TextColumn(_("Contractor"), "contractor__name")
    started_at = MomentColumn(verbose_name=_("Started"))

    def render_id(self, value: int) -> str:
        return f"T{value}"

    def render_source(self, record: Transformation) -> str:
        return f"{record.get_source_display()} → {record.get_target_display()}"


class ResidualFilter(SearchFilter):
    search_fields = ["number"]

    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Residual.Kind.choices)


def _metres(label: Any) -> NumberColumn:
    return NumberColumn(label, decimals=4, grouped=False)


class ResidualTable(tables.Table):
    number = tables.Column(_("Point"))
    kind = tables.Column(_("Kind"))
    x, y = _metres("X"), _metres("Y")
    dx, dy, d = _metres("dx"), _metres("dy"), _metres("|d|")
    vx, vy = _metres("Vx"), _metres("Vy")

    def render_kind(self, record: Residual) -> str:
        tone = {"suspect": "bad", "excluded": "warn", "fit": "idle"}.get(record.kind, "good")
        return badge(record.get_kind_display(), tone)

    def value_kind(self, record: Residual) -> str:
        return record.get_kind_display()

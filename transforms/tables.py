from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.tables import MomentColumn, NumberColumn, SearchFilter, StatusColumn, TextColumn
from core.templatetags.psip import badge
from projects.models import Project
from transforms.bank import identifiers
from transforms.models import Calculation, ControlPoint, Residual, Status, Transformation
from transforms.models.bank import POINT_CLASSES
from transforms.models.runs import TransformationQuerySet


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


class ControlPointFilter(SearchFilter):
    search_fields = ["number", "identifier", "remark"]

    point_class = django_filters.ChoiceFilter(label=_("Class"), choices=POINT_CLASSES[1:])
    flag = django_filters.ChoiceFilter(
        label=_("Remarks"),
        method="flagged",
        choices=[("military", _("military")), ("misclassed", _("below its class"))],
    )

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        found = super().search(queryset, name, value)
        return (
            found | queryset.filter(identifier=identifiers.dotted(value))
            if identifiers.decode(value)
            else found
        )

    def flagged(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(**{value: True})


class _CatalogueColumn(NumberColumn):
    def __init__(self, system: str, axis: int) -> None:
        super().__init__(
            f"{'XY'[axis]} {system}",
            f"coordinates__{system}__{axis}",
            decimals=3,
            grouped=False,
            orderable=False,
        )


class ControlPointTable(tables.Table):
    number = TextColumn(_("Point"), "number", linkify=True)
    identifier = tables.Column(_("G-2 identifier"))
    point_class = tables.Column(_("Class"))
    position_error = NumberColumn("mp", decimals=3)
    military = tables.Column(_("Remarks"), empty_values=(), order_by=("military", "misclassed"))

    @classmethod
    def of(cls, project: Project, rows: QuerySet[ControlPoint]) -> "ControlPointTable":
        """With the catalogue coordinates in the project's own systems."""
        systems = {"new": project.system_2000, "old": project.system_1965}
        columns = [
            (f"{key}_{axis}", _CatalogueColumn(system, axis))
            for key, system in systems.items()
            for axis in (0, 1)
        ]
        return cls(rows, extra_columns=columns)

    def render_military(self, record: ControlPoint) -> str:
        label = self.value_military(record)
        return badge(label, "bad" if record.military else "warn") if label else ""

    def value_military(self, record: ControlPoint) -> str:
        return str(
            _("military") if record.military else _("below its class") if record.misclassed else ""
        )


class CalculationFilter(SearchFilter):
    search_fields = ["title", "contractor__name"]

    tool = django_filters.ChoiceFilter(label=_("Kind"), choices=Calculation.Tool.choices)


class CalculationTable(tables.Table):
    title = TextColumn(_("Name"), "title", linkify=True)
    tool = tables.Column(_("Kind"))
    status = StatusColumn(_("Result"), order_by=("passed", "job__state"))
    contractor = TextColumn(_("Contractor"), "contractor__name")
    created_at = MomentColumn(verbose_name=_("Started"))

    def render_title(self, record: Calculation) -> str:
        return str(record)

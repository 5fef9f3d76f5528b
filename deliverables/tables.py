from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from core.tables import (
    DeadlineColumn,
    NumberColumn,
    SearchFilter,
    SelectColumn,
    StatusColumn,
    TextColumn,
)
from core.templatetags.psip import badge, said
from core.workdays import latest_overdue
from deliverables.checks.rules import RULES
from deliverables.models import Deliverable
from deliverables.models.checks import SEVERITIES
from deliverables.models.deliveries import UNSETTLED, WITH_CONTRACTOR
from deliverables.models.trials import AnyFinding, findings_list
from formats.report import day_text
from projects.models import Obreb, Stage
from projects.tables import within_project


def rule_label(rule: str) -> str:
    return said(RULES[rule].label) if rule in RULES else rule


def rule_help_url(project_id: int, rule: str) -> str:
    """Empty for a rule that PSIP no longer has."""
    return reverse("rule-help", args=[project_id, rule]) if rule in RULES else ""


def with_acceptances(findings: QuerySet[Any]) -> QuerySet[Any]:
    return findings.select_related("acceptance__decided_by").defer("acceptance__faults")


class DeliverableFilter(SearchFilter):
    search_fields = ["name", "contractor__name"]

    stage = django_filters.ModelChoiceFilter(label=_("Stage"), queryset=within_project(Stage))
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Deliverable.Kind.choices)
    obreb = django_filters.ModelChoiceFilter(
        label=_("Obręb"), queryset=within_project(Obreb), method="covering"
    )
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[*Deliverable.State.choices, ("late", _("Overdue"))],
        method="in_state",
    )

    def covering(self, queryset: QuerySet[Any], name: str, value: Any) -> QuerySet[Any]:
        return queryset.filter(Q(obreb=value) | Q(obreb=None, unit=value.unit_id) | Q(unit=None))

    def in_state(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        if value == "late":
            return queryset.filter(state__in=WITH_CONTRACTOR, stage__due_on__lte=latest_overdue())
        return queryset.filter(state=value)


class DeliverableTable(tables.Table):
    name = TextColumn(_("Deliverable"), "name", linkify=True)
    stage = TextColumn(_("Stage"), "stage__name")
    due_on = DeadlineColumn(verbose_name=_("Deadline"), accessor="stage__due_on")
    status = StatusColumn(_("State"), order_by="state")
    round_count = NumberColumn(_("Rounds"))
    contractor = TextColumn(_("Contractor"), "contractor__name")

    def render_status(self, record: Any) -> str:
        if record.state == Deliverable.State.CHECKING and not record.checks_running:
            return badge(_("Check not completed"), "warn")
        return badge(record.status.label, record.tone)

    def value_status(self, record: Deliverable) -> str:
        return str(record.status.label)


class DefectFilter(SearchFilter):
    search_fields = ["place", "description", "basis", "deliverable__name"]

    unsettled = django_filters.BooleanFilter(
        label=_("Only open"), method="only", widget=forms.CheckboxInput
    )

    def only(self, queryset: QuerySet[Any], name: str, value: bool) -> QuerySet[Any]:
        return queryset.filter(state__in=UNSETTLED) if value else queryset


class DefectTable(tables.Table):
    name = tables.Column(_("Defect"), "pk", linkify=True)
    place = TextColumn(_("Place"), "place")
    description = tables.Column(_("Description"))
    basis = tables.Column(_("Basis"))
    due_on = DeadlineColumn(verbose_name=_("Deadline"))
    status = StatusColumn(_("State"), order_by="state")
    reply = tables.Column(_("Reply"), visible=False)
    pin_system = tables.Column(_("Map"), orderable=False, exclude_from_export=True)

    def render_name(self, record: Any) -> str:
        return str(record)

    def render_pin_system(self, record: Any) -> str:
        return format_html(
            '<a class="nowrap" href="{}">{}</a>', record.map_url, _("Show on the map")
        )


class FindingFilter(SearchFilter):
    search_fields = ["gml_id", "type", "file"]

    rule = django_filters.ChoiceFilter(
        label=_("Rule"), choices=lambda: [(rule, rule_label(rule)) for rule in RULES]
    )
    severity = django_filters.ChoiceFilter(label=_("Severity"), choices=SEVERITIES[:2])
    accepted = django_filters.ChoiceFilter(
        label=_("Acceptance of warnings"),
        choices=[("false", _("Without accepted warnings")), ("true", _("Only accepted warnings"))],
        method="by_acceptance",
    )
    new = django_filters.BooleanFilter(
        label=_("Only new"), method="only", widget=forms.CheckboxInput
    )

    def only(self, queryset: QuerySet[Any], name: str, value: bool) -> QuerySet[Any]:
        return queryset.filter(new=True) if value else queryset

    def by_acceptance(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(acceptance__isnull=value == "false")


class FixedFilter(FindingFilter):
    new = None


class FindingTable(tables.Table):
    select = SelectColumn()
    severity = tables.Column(_("Severity"))
    rule = tables.Column(_("Rule"))
    message = tables.Column(_("What to mend"), orderable=False)
    type = tables.Column(_("Object"))
    gml_id = tables.Column("gml:id", visible=False)
    file = tables.Column(_("File"))
    line = NumberColumn(_("Line"), grouped=False)
    place = tables.Column(_("Place"), "north", exclude_from_export=True)
    north = NumberColumn("X", decimals=2, visible=False)
    east = NumberColumn("Y", decimals=2, visible=False)
    accepted_by = tables.Column(_("Warning accepted by"), "acceptance__decided_by", visible=False)
    accepted_at = tables.Column(_("Warning accepted on"), "acceptance__decided_at", visible=False)
    reason = tables.Column(_("Reason for accepting"), "acceptance__reason", visible=False)

    def render_severity(self, record: AnyFinding) -> str:
        return badge(record.standing, record.tone)

    def value_severity(self, record: AnyFinding) -> str:
        return record.standing

    def render_rule(self, value: str, record: AnyFinding | None = None) -> str:
        url = record and rule_help_url(record.checked.project_id, value)
        return (
            format_html('<a href="{}">{}</a>', url, rule_label(value)) if url else rule_label(value)
        )

    def value_rule(self, value: str) -> str:
        return rule_label(value)

    def render_message(self, value: dict[str, Any], record: AnyFinding | None = None) -> str:
        if not (decision := record.acceptance if record else None):
            return said(value)
        return format_html(
            '{}<br><small class="prose">{} ({}, {}): {}</small>',
            said(value),
            _("Reason for accepting"),
            decision.decided_by,
            day_text(timezone.localdate(decision.decided_at)),
            decision.reason,
        )

    def value_message(self, value: dict[str, Any]) -> str:
        return said(value)

    def value_accepted_by(self, value: object) -> str:
        return str(value)

    def render_type(self, record: AnyFinding) -> str:
        return format_html('{}<br><span class="digest">{}</span>', record.type, record.gml_id)

    def value_type(self, value: str) -> str:
        return value

    def render_place(self, record: AnyFinding) -> str:
        query = {"list": findings_list(record.checked), "item": str(record.pk)}
        url = f"{record.checked.get_absolute_url()}?{urlencode(query)}"
        return format_html('<a href="{}">{}</a>', url, _coordinates(record))


class FixedTable(FindingTable):
    """What was fixed is no longer on this round's map."""

    def render_place(self, record: AnyFinding) -> str:
        return _coordinates(record)


def _coordinates(record: AnyFinding) -> str:
    return " ".join(number_format(f"{value:.2f}", 2) for value in (record.north, record.east))

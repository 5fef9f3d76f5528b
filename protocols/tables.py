from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.tables import (
    DayColumn,
    MomentColumn,
    NumberColumn,
    SearchFilter,
    SelectColumn,
    StatusColumn,
    TextColumn,
)
from core.templatetags.psip import badge, said
from projects.models import Contractor, Document
from projects.tables import within_project
from protocols.models import Comparison, Finding, Protocol
from protocols.models.findings import Subject
from protocols.queries import obreb_names


class FindingFilter(SearchFilter):
    search_fields = ["identifier", "parcels", "cause", "description", "remarks"]

    obreb = django_filters.CharFilter(label=_("Obręb"), widget=forms.Select)
    subject = django_filters.ChoiceFilter(label=_("List"), choices=Subject.choices)
    code = django_filters.TypedChoiceFilter(
        label=_("Code"), choices=[("", _("All")), *((n, n) for n in range(1, 6))], coerce=int
    )
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[
            *Finding.State.choices,
            ("contested", _("Still found")),
            ("doubtful", _("TAK to be verified")),
        ],
        method="in_state",
    )
    contractor = django_filters.ModelChoiceFilter(
        label=_("Contractor"), queryset=within_project(Contractor)
    )
    rule = django_filters.CharFilter(widget=forms.HiddenInput)
    first_found = django_filters.ModelChoiceFilter(
        queryset=within_project(Comparison), widget=forms.HiddenInput
    )
    fixed_in = django_filters.ModelChoiceFilter(
        queryset=within_project(Comparison), widget=forms.HiddenInput
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if access := getattr(self.request, "access", None):
            self.offer("obreb", lambda: obreb_names(access).items())
            if access.contractor:
                del self.filters["contractor"]

    def in_state(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        if value in ("contested", "doubtful"):
            return queryset.filter(**{value: True})
        return queryset.filter(state=value)


class FindingTable(tables.Table):
    select = SelectColumn()
    obreb = tables.Column(_("Obręb"))
    number = tables.Column(_("Number"), linkify=True, order_by="sort_key")
    subject = tables.Column(_("List"))
    code = NumberColumn(_("Code"))
    detail = tables.Column(_("Discrepancy"), empty_values=(), order_by="rule")
    status = StatusColumn(_("State"), order_by="state")
    cause = tables.Column(_("Cause"), visible=False)
    remarks = tables.Column(_("Remarks"), visible=False)

    def render_detail(self, record: Finding) -> str:
        return record.description or said(record.detail) or f"{capfirst(record.code_label)}."

    def value_detail(self, record: Finding) -> str:
        return record.description or said(record.detail) or record.code_label

    def render_status(self, record: Finding) -> str:
        label = _("TAK to be verified") if record.doubtful else self.value_status(record)
        return badge(label, record.tone)

    def value_status(self, record: Finding) -> str:
        return str(_("Still found") if record.contested else record.status.label)


class ComparisonFilter(SearchFilter):
    search_fields = ["contractor__name", "created_by__last_name"]


class ComparisonTable(tables.Table):
    id = tables.Column(_("No."), linkify=True)
    created_at = MomentColumn(verbose_name=_("Started"))
    status = StatusColumn(_("State"), order_by="job__state")
    new = NumberColumn(_("New"), "counts__new", orderable=False)
    still = NumberColumn(_("Found again"), "counts__still", orderable=False)
    fixed = NumberColumn(_("Fixed"), "counts__fixed", orderable=False)
    contractor = TextColumn(_("Contractor"), "contractor__name")

    def render_id(self, record: Comparison) -> str:
        return str(record)


class ProtocolFilter(SearchFilter):
    """Personal data is never searched."""

    search_fields = ["parcels", "obreb__name"]


class ProtocolTable(tables.Table):
    name = tables.Column(_("Protocol"), "pk", linkify=True)
    obreb = tables.Column(_("Obręb"), order_by="obreb__number")
    inspected_on = DayColumn(verbose_name=_("Inspected on"))
    declarants = tables.Column(_("Declarants"), "pk", orderable=False)
    contractor = TextColumn(_("Contractor"), "contractor__name")
    document_state = tables.Column(_("State"), empty_values=())

    def render_name(self, record: Protocol) -> str:
        return str(record)

    def render_declarants(self, record: Protocol) -> str:
        return ", ".join(map(str, record.declarants.all())) or "—"

    def render_document_state(self, value: str | None) -> str:
        return badge(self.value_document_state(value), Document(state=value or "draft").tone)

    def value_document_state(self, value: str | None) -> str:
        return str(Document.State(value or "draft").label)

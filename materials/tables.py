from collections.abc import Mapping
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from core.tables import (
    DayColumn,
    DeadlineColumn,
    NumberColumn,
    SearchFilter,
    SelectColumn,
    TextColumn,
)
from core.templatetags.psip import badge, count
from core.workdays import is_overdue
from formats.report import day_text
from materials.models import Analysis, Loan, Material
from materials.queries import NOT_ANALYSED
from materials.services.inventory import kinds_of
from projects.models import Contractor, Document, Obreb
from projects.tables import EditColumn, within_project

_NOWRAP = {"td": {"class": "nowrap"}}
_BASES = [("bdot500", "BDOT500"), ("gesut", "GESUT"), ("egib", "EGiB")]


class MaterialSearch(SearchFilter):
    search_fields = ["search_text"]

    obreb = django_filters.ModelChoiceFilter(
        "coverage__obreb", label=_("Obręb"), queryset=within_project(Obreb)
    )
    kind = django_filters.CharFilter(label=_("Kind"), widget=forms.Select)
    base = django_filters.ChoiceFilter(label=_("Base"), choices=_BASES, method="concerning")
    since = django_filters.NumberFilter(
        "year", "gte", label=_("From year"), max_digits=4, decimal_places=0
    )
    until = django_filters.NumberFilter(
        "year", "lte", label=_("To year"), max_digits=4, decimal_places=0
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if access := getattr(self.request, "access", None):
            self.offer("kind", lambda: [(kind, kind) for kind in kinds_of(access.project)])

    def concerning(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(**{value: True})


class MaterialFilter(MaterialSearch):
    show = django_filters.ChoiceFilter(
        label=_("Show"),
        choices=[
            ("lent", _("on loan")),
            ("scanned", _("with a scan")),
            ("unscanned", _("without a scan")),
        ],
        method="only",
    )

    def only(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        conditions = {
            "lent": Q(lent=True),
            "scanned": Q(scan_count__gt=0),
            "unscanned": Q(scan_count=0),
        }
        return queryset.filter(conditions[value])


class MaterialTable(tables.Table):
    """The export has every field, under headings that the import knows."""

    select = SelectColumn()
    identifier = tables.Column(
        _("Identifier"), linkify=True, order_by="sort_key", empty_values=(), attrs=_NOWRAP
    )
    kerg = tables.Column("KERG", attrs=_NOWRAP)
    kind = TextColumn(_("Kind"), "kind")
    date = DayColumn(verbose_name=_("Date"), order_by=("year", "date"), empty_values=())
    obreby_text = tables.Column(_("Obręby"))
    bases = tables.Column(_("Bases"), orderable=False)
    sketches = NumberColumn(_("Sketches"))
    scan_count = NumberColumn(_("Scans"))
    parcels = tables.Column(_("Parcels"), visible=False)
    system = tables.Column(_("Coordinate system"), visible=False)
    remarks = tables.Column(_("Remarks"), visible=False)
    lent = tables.Column(_("Loan"))

    def render_identifier(self, record: Material) -> str:
        return record.identifier or str(_("(none)"))

    def value_identifier(self, record: Material) -> str:
        return record.identifier

    def render_kerg(self, record: Material) -> str:
        return format_html_join(mark_safe("<br>"), "{}", ((number,) for number in record.kergs))

    def value_kerg(self, record: Material) -> str:
        return record.kerg

    def render_date(self, record: Material) -> str:
        return record.date_text or "—"

    def value_date(self, record: Material) -> object:
        return record.date or record.year

    def render_lent(self, value: bool) -> str:
        return badge(_("on loan"), "warn") if value else ""

    def value_lent(self, value: bool) -> str:
        return str(_("on loan")) if value else ""


class AnalysisFilter(MaterialSearch):
    search_fields = ["search_text", "justification"]

    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[(NOT_ANALYSED, _("Not analysed")), *Analysis.State.choices],
        method="in_state",
    )
    verdict = django_filters.ChoiceFilter(label=_("Verdict"), choices=Analysis.Verdict.choices)
    #: The view has already chosen the firm by this.
    contractor = django_filters.ModelChoiceFilter(
        label=_("Contractor"), queryset=within_project(Contractor), method="unchanged"
    )

    def unchanged(self, queryset: QuerySet[Any], name: str, value: int) -> QuerySet[Any]:
        return queryset

    def in_state(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(state=None if value == NOT_ANALYSED else value)


class AnalysisTable(tables.Table):
    select = SelectColumn()
    name = tables.Column(_("Material"), "pk", order_by="sort_key", attrs=_NOWRAP)
    kind = TextColumn(_("Kind"), "kind")
    obreby_text = tables.Column(_("Obręby"))
    verdict = tables.Column(_("Verdict"))
    justification = tables.Column(_("Scope of use, or reason"))
    state = tables.Column(_("State"), empty_values=())
    remark = tables.Column(_("Remark"), visible=False)

    def render_name(self, record: Material) -> str:
        url = reverse("analysis-entry", args=[record.project_id, record.pk])
        return format_html('<a href="{}?{}">{}</a>', url, self.request.GET.urlencode(), record)

    def value_name(self, record: Material) -> str:
        return str(record)

    def render_verdict(self, value: str) -> str:
        return str(Analysis.Verdict(value).label)

    def render_justification(self, value: str) -> str:
        return Truncator(value).chars(120)

    def value_justification(self, value: str) -> str:
        return value

    def render_state(self, value: str | None) -> str:
        return badge(self.value_state(value), Analysis(state=value).tone if value else "idle")

    def value_state(self, value: str | None) -> str:
        return str(Analysis.State(value).label if value else _("Not analysed"))


class ScanFilter(SearchFilter):
    search_fields = ["name"]

    unmatched = django_filters.BooleanFilter(
        label=_("Without a material"), method="only", widget=forms.CheckboxInput
    )

    def only(self, queryset: QuerySet[Any], name: str, value: bool) -> QuerySet[Any]:
        return queryset.filter(material=None) if value else queryset


class ScanTable(tables.Table):
    name = TextColumn(
        _("File"),
        "name",
        linkify=lambda record: reverse("scan-file", args=[record.project_id, record.pk]),
    )
    material = tables.Column(_("Material"), linkify=True, order_by="material__sort_key")
    pages = NumberColumn(_("Pages"))
    edit = EditColumn("scan-edit")

    def render_pages(self, value: int) -> str:
        return count(value) if value else "—"

    def value_pages(self, value: int) -> int:
        return value


class LoanFilter(SearchFilter):
    search_fields = ["material__search_text", "contractor__name"]

    out = django_filters.BooleanFilter(
        label=_("Not yet returned"), method="only", widget=forms.CheckboxInput
    )

    def only(self, queryset: QuerySet[Any], name: str, value: bool) -> QuerySet[Any]:
        return queryset.filter(returned_on=None) if value else queryset


def receipt_address(loan: Loan) -> str:
    """Where the receipt for the loan's whole lending is drafted."""
    return f"{reverse('document-new', args=[loan.project_id, 'loan-receipt'])}?loan={loan.pk}"


class LoanTable(tables.Table):
    #: The page sets these: each lending's latest receipt by firm and subject, and the user's right.
    receipts: Mapping[tuple[int, str], Document] = {}
    may_draft = False

    material = tables.Column(_("Material"), linkify=True, order_by="material__sort_key")
    contractor = TextColumn(_("Contractor"), "contractor__name")
    lent_on = DayColumn(verbose_name=_("Lent on"))
    due_on = DeadlineColumn(verbose_name=_("Due on"))
    returned_on = DayColumn(verbose_name=_("Returned on"), empty_values=())
    receipt = tables.Column(
        _("Receipt for the loan"), "pk", orderable=False, exclude_from_export=True
    )

    def render_receipt(self, record: Loan) -> str:
        if found := self.receipts.get((record.contractor_id, record.receipt_subject)):
            label = found.number or found.status.label
            return format_html('<a href="{}">{}</a>', found.get_absolute_url(), label)
        if self.may_draft:
            return format_html('<a href="{}">{}</a>', receipt_address(record), _("Prepare it"))
        return "—"

    def render_returned_on(self, record: Loan) -> str:
        if record.returned_on:
            return day_text(record.returned_on)
        if is_overdue(record.due_on):
            return badge(_("Overdue"), "bad")
        return badge(_("On loan"), "warn")

    def value_returned_on(self, record: Loan) -> object:
        return record.returned_on

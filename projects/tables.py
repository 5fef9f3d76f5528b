import datetime
from collections.abc import Callable
from typing import Any

import django_filters
import django_tables2 as tables
from auditlog.models import LogEntry
from django import forms
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core import polish
from core.tables import (
    DayColumn,
    MomentColumn,
    NumberColumn,
    SearchFilter,
    StatusColumn,
    TextColumn,
)
from core.templatetags.psip import badge, count, said
from core.workdays import is_overdue, last_day
from formats.report import day_text
from projects import history
from projects.kinds import awaiting, kind_choices
from projects.models import Activity, Document, Membership, Project
from projects.roles import Role
from projects.status.trackers import Measure


class EditColumn(tables.Column):
    """A link to the record's form. Pages leave it out for those who may not edit."""

    def __init__(self, url_name: str) -> None:
        super().__init__(
            _("Actions"),
            "pk",
            orderable=False,
            exclude_from_export=True,
            linkify=lambda record: reverse(url_name, args=[record.project_id, record.pk]),
        )

    def render(self) -> str:
        return str(_("Edit"))


class MeasureColumn(tables.Column):
    """A count that leads to the list of what it counts. One who is no member is told none."""

    def __init__(self, measure: Measure) -> None:
        super().__init__(measure.label, attrs={"cell": {"class": "amount"}})
        self.key, self.url_name, self.query = measure.key, measure.url_name, measure.query

    def draw(self, record: Any) -> str:
        if not (value := getattr(record, self.key)):
            return "0" if record.role else "—"
        url = reverse(self.url_name, args=[record.pk])
        return format_html('<a href="{}?{}">{}</a>', url, self.query, count(value))

    def value(self, value: int, record: Any) -> int | None:
        return value if record.role else None


class ProjectFilter(SearchFilter):
    search_fields = ["name", "county", "teryt", "contract_number"]


class ProjectTable(tables.Table):
    """The county and the role stand under the name, which leaves room for the counts."""

    name = TextColumn(_("Project"), "name", attrs={"td": {"class": "name"}})
    county = TextColumn(_("County"), "county", visible=False)
    deadline = DayColumn(verbose_name=_("Next deadline"))
    role = tables.Column(_("My role"), empty_values=(), visible=False)

    def render_name(self, record: Any) -> str:
        return format_html(
            '<a href="{}">{}</a><br><small>{} · {}</small>',
            record.get_absolute_url(),
            record.name,
            record.county,
            self.render_role(record.role, record),
        )

    def value_name(self, value: str) -> str:
        return value

    def render_deadline(self, value: datetime.date | None) -> str:
        day = day_text(last_day(value)) if value else "—"
        if is_overdue(value):
            return format_html("{}<br>{}", day, badge(_("Overdue"), "bad"))
        return day

    def value_deadline(self, value: datetime.date | None) -> datetime.date | None:
        return value and last_day(value)

    def render_role(self, value: str | None, record: Project) -> str:
        return str(Role(value).label if value else _("Administrator"))


class ObrebFilter(SearchFilter):
    search_fields = ["name", "number", "unit__name", "unit__teryt"]


class ObrebTable(tables.Table):
    teryt = tables.Column(_("Identifier"), order_by=("unit__teryt", "number"))
    name = TextColumn(_("Obręb"), "name")
    unit = TextColumn(_("Cadastral unit"), "unit__name")
    hectares = NumberColumn(_("Area within its boundary [ha]"), "boundary__hectares", decimals=2)
    edit = EditColumn("obreb-edit")


class MemberFilter(SearchFilter):
    search_fields = ["user__username", "user__first_name", "user__last_name", "contractor__name"]

    role = django_filters.ChoiceFilter(label=_("Role"), choices=Role.choices)


class MemberTable(tables.Table):
    user = TextColumn(_("Person"), "user", order_by=("user__last_name", "user__first_name"))
    username = tables.Column(_("User name"), "user__username")
    role = tables.Column(_("Role"))
    contractor = TextColumn(_("Contracting firm"), "contractor__name")
    licence = tables.Column(_("Licence"), "user__licence")
    edit = EditColumn("member-edit")
    awaits_confirmation = tables.Column(_("Awaits confirmation"), visible=False)

    def render_role(self, record: Membership) -> str:
        role = record.get_role_display()
        if record.awaits_confirmation:
            return format_html("{} {}", role, badge(_("awaits confirmation"), "warn"))
        return role

    def value_role(self, record: Membership) -> str:
        return record.get_role_display()

    def value_awaits_confirmation(self, value: bool) -> str:
        return str(_("yes") if value else _("no"))


class ActivityFilter(SearchFilter):
    search_fields = ["entry__object_repr", "entry__actor__first_name", "entry__actor__last_name"]

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        """Entry by entry, for the reason that `ActivityQuerySet.for_a_page` gives."""
        fields = [field.removeprefix("entry__") for field in self.search_fields]
        entry = polish.search(LogEntry.objects.filter(pk=OuterRef("pk")), fields, value)
        return queryset.alias(found=Subquery(entry.order_by().values("pk"))).filter(
            found__isnull=False
        )


class ActivityTable(tables.Table):
    when = MomentColumn(verbose_name=_("When"), accessor="entry__timestamp", order_by="entry_id")
    who = TextColumn(_("Who"), "entry__actor", order_by=("entry__actor__last_name",))
    action = tables.Column(_("Action"), "entry", order_by="entry__action")
    subject = tables.Column(_("What"), "entry", orderable=False)
    changes = tables.Column(_("Changes"), "entry", orderable=False)

    def order_action(self, queryset: QuerySet[Any], is_descending: bool) -> tuple[Any, bool]:
        """By an expression, so that PostgreSQL does not walk the index of every project's log."""
        action = F("entry__action") + 0
        return queryset.order_by(action.desc() if is_descending else action, "-entry_id"), True

    def render_action(self, record: Activity) -> str:
        return history.action_of(record.entry)

    def render_subject(self, record: Activity) -> str:
        return history.subject_of(record.entry)

    def render_changes(self, record: Activity) -> str:
        return render_to_string(
            "projects/changes.html", {"changes": history.changes_of(record.entry)}
        )

    def value_changes(self, record: Activity) -> str:
        return "; ".join(
            "{}: {} → {}".format(*change) for change in history.changes_of(record.entry)
        )


class DocumentFilter(SearchFilter):
    search_fields = ["title", "number"]

    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=kind_choices)
    status = django_filters.ChoiceFilter("state", label=_("State"), choices=Document.State.choices)
    mine = django_filters.BooleanFilter(
        label=_("Waiting for me"), method="awaiting", widget=forms.CheckboxInput
    )

    def awaiting(self, queryset: Any, name: str, value: bool) -> Any:
        return awaiting(queryset, self.request.access.membership) if value else queryset


class DocumentTable(tables.Table):
    number = tables.Column(
        _("Number"), order_by=("kind", "issued_at"), attrs={"td": {"class": "nowrap"}}
    )
    title = TextColumn(_("Name"), "title", linkify=True)
    status = StatusColumn(_("State"), order_by="state")
    next_signer = tables.Column(_("Next to sign"))
    contractor = TextColumn(_("Contractor"), "contractor__name")
    issued_at = MomentColumn(verbose_name=_("Issued"))


def within_project(model: Any) -> Callable[[Any], Any]:
    """For a filter's choices: the project's records that the user may see."""
    return lambda request: (
        request.access.visible(model) if hasattr(request, "access") else model.objects.none()
    )


class NoticeFilter(SearchFilter):
    search_fields = ["project__name", "project__county"]

    q = django_filters.CharFilter(
        label=_("Project"), method="search", widget=forms.SearchInput, max_length=200
    )


class NoticeTable(tables.Table):
    created_at = MomentColumn(verbose_name=_("When"))
    message = tables.Column(_("Notice"), linkify=lambda record: record.path, orderable=False)
    project = TextColumn(_("Project"), "project__name")
    read = tables.Column(_("State"))

    def render_message(self, value: dict[str, Any]) -> str:
        return said(value)

    def render_read(self, value: bool) -> str:
        return "" if value else badge(_("new"), "busy")

    def value_read(self, value: bool) -> str:
        return "" if value else str(_("new"))

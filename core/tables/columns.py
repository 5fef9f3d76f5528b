"""Columns that show, sort and export alike in every table."""

from datetime import datetime
from typing import Any, ClassVar

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import dateformat, timezone
from django.utils.formats import number_format
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core import polish
from core.templatetags.psip import badge
from core.workdays import is_working_day, last_day


class TextColumn(tables.Column):
    """Sorts in Polish alphabetical order."""

    def order(self, queryset: QuerySet[Any], is_descending: bool) -> tuple[QuerySet[Any], bool]:
        fields = [str(field) for field in self.order_by or [self.accessor]]
        keys = [polish.alphabetical(field) for field in fields]
        return queryset.order_by(
            *(k.desc() if is_descending else k.asc() for k in keys), "pk"
        ), True


class NumberColumn(tables.Column):
    def __init__(self, *args: Any, decimals: int = 0, grouped: bool = True, **options: Any) -> None:
        super().__init__(*args, attrs={"cell": {"class": "figure"}}, **options)
        self.decimals, self.grouped = decimals, grouped

    def render(self, value: float) -> str:
        rounded = f"{value:z.{self.decimals}f}"
        return number_format(rounded, self.decimals, force_grouping=self.grouped)

    def value(self, value: float) -> float:
        return round(value, self.decimals)


class _DatedColumn(tables.DateColumn):
    """Exports the value itself, and draws it without compiling a template for each cell."""

    pattern: ClassVar[str]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(self.pattern, False, *args, attrs={"td": {"class": "nowrap"}}, **options)

    def render(self, value: Any, bound_column: Any) -> str:
        local = timezone.localtime(value) if isinstance(value, datetime) else value
        return dateformat.format(local, self.pattern) if value else str(bound_column.default)

    def value(self, value: Any) -> Any:
        return value


class MomentColumn(_DatedColumn):
    pattern = "d.m.Y H:i"


class DayColumn(_DatedColumn):
    pattern = "d.m.Y"


class DeadlineColumn(DayColumn):
    """Shows the day on which a deadline passes, and exports the date that was named for it."""

    def render(self, value: Any, bound_column: Any) -> str:
        named = super().render(value, bound_column)
        if not value or is_working_day(value):
            return named
        note = _("moved from %(named)s") % {"named": named}
        day = super().render(last_day(value), bound_column)
        return format_html("{}<br><small>{}</small>", day, note)


class StatusColumn(tables.Column):
    """The record's `status`, in the colour of its `tone`."""

    def render(self, record: Any) -> str:
        return badge(record.status.label, record.tone)

    def value(self, record: Any) -> str:
        return str(record.status.label)


class SelectColumn(tables.Column):
    """A tick box that belongs to the page's form for bulk actions."""

    def __init__(self) -> None:
        header = format_lazy(
            '<input type="checkbox" data-pick-all aria-label="{}">', _("Select this page")
        )
        super().__init__(mark_safe(header), "pk", orderable=False, exclude_from_export=True)  # noqa: S308

    def render(self, value: int, record: Any) -> str:
        box = '<input type="checkbox" form="bulk" name="pick" value="{}" aria-label="{}">'
        return format_html(box, str(value), record)

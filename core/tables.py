"""Columns and filters that all tables share, and the table of accounts."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core import polish
from core.models import User
from core.templatetags.psip import badge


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


class MomentColumn(tables.DateTimeColumn):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__("d.m.Y H:i", False, *args, attrs={"td": {"class": "nowrap"}}, **options)

    def value(self, value: Any) -> Any:
        return value


class DayColumn(tables.DateColumn):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__("d.m.Y", False, *args, attrs={"td": {"class": "nowrap"}}, **options)

    def value(self, value: Any) -> Any:
        return value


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


class SearchFilter(django_filters.FilterSet):
    """Adds `q`, which searches `search_fields`. Pages and the API use the same filters."""

    search_fields: ClassVar[list[str]] = []

    q = django_filters.CharFilter(
        label=_("Search"), method="search", widget=forms.SearchInput, max_length=200
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for found in self.filters.values():
            if isinstance(found, django_filters.ChoiceFilter):
                found.extra["empty_label"] = _("All")

    def offer(self, name: str, choices: Callable[[], Iterable[tuple[str, str]]]) -> None:
        """Show a text filter as a list, which is read only if the form is drawn."""
        lazy: Any = lambda: [("", _("All")), *choices()]  # noqa: E731
        self.filters[name].extra["widget"] = forms.Select(choices=lazy)

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return polish.search(queryset, self.search_fields, value)


class AccountFilter(SearchFilter):
    search_fields = ["username", "first_name", "last_name", "email"]


class AccountTable(tables.Table):
    username = TextColumn(
        _("User name"), "username", linkify=lambda record: reverse("account-edit", args=[record.pk])
    )
    name = TextColumn(_("Full name"), "get_full_name", order_by=("last_name", "first_name"))
    email = tables.Column(_("E-mail"))
    licence = tables.Column(_("Licence"))
    is_active = tables.Column(_("Access"))
    last_login = MomentColumn(verbose_name=_("Last sign-in"))

    def value_is_active(self, record: User) -> str:
        if not record.is_active:
            return str(_("Switched off"))
        if not record.has_usable_password():
            return str(_("No password yet"))
        return str(_("Administrator") if record.is_superuser else _("Active"))

    def render_is_active(self, record: User) -> str:
        usable = record.is_active and record.has_usable_password()
        return badge(self.value_is_active(record), "good" if usable else "idle")

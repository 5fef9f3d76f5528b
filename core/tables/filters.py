"""The search that every list has."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import polish


class SearchFilter(django_filters.FilterSet):
    """Adds `q`, which searches `search_fields`. Pages and the API use the same filters."""

    search_fields: ClassVar[list[str]] = []

    q = django_filters.CharFilter(
        label=_("Search"), method="search", widget=forms.SearchInput, max_length=200
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for found in self.filters.values():
            # Making the API's schema leaves a built field on the class, which ignores `extra`.
            vars(found).pop("_field", None)
            if isinstance(found, django_filters.ChoiceFilter):
                found.extra["empty_label"] = _("All")

    def offer(self, name: str, choices: Callable[[], Iterable[tuple[str, str]]]) -> None:
        """Show a text filter as a list, which is read only if the form is drawn."""
        lazy: Any = lambda: [("", _("All")), *choices()]  # noqa: E731
        self.filters[name].extra["widget"] = forms.Select(choices=lazy)

    def search(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return polish.search(queryset, self.search_fields, value)

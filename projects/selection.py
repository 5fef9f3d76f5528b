"""The rows that a bulk action is about."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict


def whole_number(text: str) -> int:
    """0 for anything else."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0


def select(
    filter_class: Any, rows: QuerySet[Any], request: HttpRequest, query: QueryDict
) -> QuerySet[Any]:
    """The rows ticked as `pick` or, with `all`, those that the query's filter matches."""
    if "all" not in query:
        return rows.filter(pk__in=list(map(whole_number, query.getlist("pick"))))
    filters = filter_class(query, rows, request=request)
    return filters.qs if filters.is_valid() else rows.none()

"""The address of every list, found from the routes so that a new one is measured too."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.urls import URLResolver, get_resolver, reverse

from core.views.base import TablePage


def every_list(project_id: int) -> Iterator[str]:
    """Of pages and of the API, each also searched where it can be. Not those inside one record."""
    for name, parameters, callback in all_routes():
        view: Any = getattr(callback, "view_class", None) or getattr(callback, "cls", object)
        is_list = issubclass(view, TablePage) or "list" in getattr(callback, "actions", {}).values()
        if is_list and set(parameters) <= {"project_id"}:
            path = reverse(name, kwargs=dict.fromkeys(parameters, project_id))
            yield path
            if getattr(view, "filter_class", None) or getattr(view, "filterset_class", None):
                yield f"{path}?q=12"


def all_routes(
    patterns: Iterable[Any] | None = None, prefix: str = "", outer: tuple[str, ...] = ()
) -> Iterator[tuple[str, tuple[str, ...], Any]]:
    """Each route's name, parameters and view."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        parameters = (*outer, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else prefix
            yield from all_routes(pattern.url_patterns, inner, parameters)
        else:
            yield f"{prefix}{pattern.name}", parameters, pattern.callback

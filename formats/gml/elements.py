"""What the modules here share about lxml's elements."""

from typing import Any

#: An lxml element; lxml ships no types.
Element = Any


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def text_of(element: Element, name: str) -> str:
    """The trimmed text of the first descendant of that name, in any namespace, or ""."""
    for found in element.iterdescendants("{*}" + name):
        return (found.text or "").strip()
    return ""


def child(element: Element, *names: str) -> Element | None:
    """The first child with one of the names, in any namespace."""
    return next(element.iterchildren(*("{*}" + name for name in names)), None)

"""What the modules here share about lxml's elements."""

from typing import Any

#: An lxml element; lxml ships no types.
Element = Any

#: The prefix of GML 3.2 in a search.
GML_NAMES = {"gml": "http://www.opengis.net/gml/3.2"}

#: The options of every parser of a GML file. Its text has been turned into UTF-8.
PARSING = {
    "encoding": "utf-8",
    "no_network": True,
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
    "collect_ids": False,
}


class _Names(dict[str, str]):
    """Tags' local names. A subscript here is several times quicker than a cached call."""

    def __missing__(self, tag: str) -> str:
        if len(self) > 10_000:
            self.clear()
        name = self[tag] = tag.rpartition("}")[2]
        return name


NAMES = _Names()


def local_name(element: Element) -> str:
    return NAMES[element.tag]


def text_of(element: Element, name: str) -> str:
    """The trimmed text of the first descendant of that name, in any namespace, or ""."""
    for found in element.iterdescendants("{*}" + name):
        return (found.text or "").strip()
    return ""


def child(element: Element, *names: str) -> Element | None:
    """The first child with one of the names, in any namespace."""
    return next(element.iterchildren(*("{*}" + name for name in names)), None)

"""What a schema declares about an element, read only to explain an error in it."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.gml.elements import Element, local_name

_XS = "{http://www.w3.org/2001/XMLSchema}"
_GROUPS = ("complexType", "complexContent", "sequence", "choice", "all")
#: Bounds the walk through a damaged schema whose types extend each other in a circle.
_DEEPEST = 40


class Child(NamedTuple):
    """An element that another may hold."""

    name: str
    #: How many there must be; 0 if it is optional or one of several alternatives.
    least: int
    repeats: bool
    #: False for one of several alternatives, whose order says nothing.
    ordered: bool
    declaration: Element


class Form(NamedTuple):
    """What an element's text must be."""

    #: The XML Schema type that it narrows, such as `integer`; `list` for a list of values.
    type: str
    #: Each code with the name that the schema gives it, if any.
    codes: dict[str, str]
    #: By XML Schema's names for them, such as `maxInclusive`.
    limits: dict[str, str]


class Declarations:
    """`documents` gives a schema's files. It is called at the first question, if there is one."""

    def __init__(self, documents: Callable[[], Mapping[str, bytes]]) -> None:
        self._documents = documents
        self._children: dict[Element, list[Child]] = {}

    @cached_property
    def _named(self) -> dict[tuple[str, str], Element]:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
        named = {}
        for document in self._documents().values():
            root = etree.fromstring(document, parser)
            for node in root.iterchildren(_XS + "*"):
                kind = "type" if node.tag.endswith("Type") else local_name(node)
                named[kind, f"{{{root.get('targetNamespace', '')}}}{node.get('name')}"] = node
        return named

    def children(self, element: Element) -> list[Child]:
        """What the element may hold, in order; nothing if the schema does not know it."""
        if (declaration := self._declaration(element)) is None:
            return []
        if declaration not in self._children:
            own_type = self._type(declaration)
            self._children[declaration] = list(self._walk(own_type, 1, False, True, _DEEPEST))
        return self._children[declaration]

    def form(self, element: Element) -> Form:
        codes: dict[str, str] = {}
        limits: dict[str, str] = {}
        declaration = self._declaration(element)
        name = "" if declaration is None else declaration.get("type", "")
        node = None if declaration is None else self._type(declaration)
        for _ in range(_DEEPEST):
            steps = (
                ()
                if node is None
                else node.iter(_XS + "restriction", _XS + "extension", _XS + "list")
            )
            if (step := next(iter(steps), None)) is None:
                break
            name = step.get("base", "list")
            codes = codes or {
                each.get("value"): each.findtext(".//{*}description", "").strip()
                for each in step.iterchildren(_XS + "enumeration")
            }
            limits = {local_name(f): f.get("value") for f in step.iterfind("*[@value]")} | limits
            node = self._find("type", step, "base")
        return Form(name.rpartition(":")[2], codes, limits)

    def _declaration(self, element: Element) -> Element | None:
        parent, name = element.getparent(), local_name(element)
        siblings = [] if parent is None else self.children(parent)
        own = next((child.declaration for child in siblings if child.name == name), None)
        return self._named.get(("element", element.tag)) if own is None else own

    def _find(self, kind: str, node: Element, attribute: str) -> Element | None:
        prefix, _, name = node.get(attribute, "").rpartition(":")
        return self._named.get((kind, f"{{{node.nsmap.get(prefix or None, '')}}}{name}"))

    def _type(self, declaration: Element) -> Element | None:
        inline = declaration.iterchildren(_XS + "complexType", _XS + "simpleType")
        return next(inline, self._find("type", declaration, "type"))

    def _walk(
        self, node: Element | None, least: int, repeats: bool, ordered: bool, depth: int
    ) -> Iterator[Child]:
        if node is None or not depth:
            return
        kind = local_name(node)
        ordered = ordered and kind not in ("choice", "all")
        least = least * int(node.get("minOccurs", 1)) if ordered else 0
        repeats = repeats or node.get("maxOccurs", "1") != "1"
        if kind == "element":
            declaration = self._find("element", node, "ref") if node.get("ref") else node
            if declaration is not None:
                yield Child(declaration.get("name"), least, repeats, ordered, declaration)
        elif kind in (*_GROUPS, "group", "extension", "restriction"):
            inherited = self._find("type", node, "base") if kind == "extension" else None
            for part in (
                inherited,
                self._find("group", node, "ref"),
                *node.iterchildren(_XS + "*"),
            ):
                yield from self._walk(part, least, repeats, ordered, depth - 1)

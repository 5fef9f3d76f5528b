"""One object of EGiB, BDOT500 or GESUT, the same to its reader in either model."""

import sys
from collections.abc import Container, Mapping
from functools import lru_cache
from typing import NamedTuple

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.gml.elements import GML_NAMES, NAMES, Element, child, local_name
from formats.gml.geometry import Built, build_geometry

_OLD = "urn:gugik:specyfikacje:gmlas:"
MODELS = {
    "ewidencjaGruntowIBudynkow:1.0": ("EGiB", 2021),
    "bazaDanychObiektowTopograficznych500:1.0": ("BDOT500", 2021),
    "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0": ("GESUT", 2021),
    _OLD + "ewidencjaGruntowBudynkow:1.0": ("EGiB", 2015),
    _OLD + "bazaDanychObiektowTopograficznych500:1.0": ("BDOT500", 2015),
    _OLD + "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0": ("GESUT", 2015),
    _OLD + "modelPodstawowy:1.0": ("", 2015),
}
HREF = "{http://www.w3.org/1999/xlink}href"
URN = "urn:pzgik:id:"
_GML_IDS = etree.XPath(
    "descendant-or-self::*/@gml:id", namespaces=GML_NAMES, smart_strings=False, regexp=False
)


class Identity(NamedTuple):
    local_id: str
    namespace: str
    version: str

    @property
    def urn(self) -> str:
        """Names the object in all its versions."""
        return f"{URN}{self.namespace}:{self.local_id}"


class Link(NamedTuple):
    name: str
    #: One of some feature's `keys`, unless it dangles.
    target: str


def identity_of(holder: Element | None) -> Identity | None:
    """What an `idIIP` says; None without a lokalnyId."""
    if holder is None:
        return None
    texts = {NAMES[part.tag]: part.text or "" for part in reversed(list(holder.iterdescendants()))}
    if not (local_id := texts.get("lokalnyId", "").strip()):
        return None
    return Identity(
        local_id, texts.get("przestrzenNazw", "").strip(), texts.get("wersjaId", "").strip()
    )


def link_target(href: str) -> str:
    """A gml:id, or a URN without its version."""
    target = href.strip().removeprefix("#")
    return ":".join(target.split(":")[:5]) if target.startswith(URN) else target


@lru_cache(maxsize=512)
def _kind(tag: str) -> tuple[str, int, str]:
    namespace, _, name = tag.lstrip("{").rpartition("}")
    return (*MODELS.get(namespace, ("", 0)), sys.intern(name))


class Feature:
    """`element`, and every method and property, is valid only until the next feature is read."""

    __slots__ = (
        *("_ids", "_line_by_part", "_lines", "base", "element", "gml_id"),
        *("line", "model", "passed", "type"),
    )

    def __init__(
        self,
        element: Element,
        lines: list[int],
        passed: Container[object] = (),
        ids: Mapping[str, list[str]] | None = None,
    ) -> None:
        #: The tests that it has passed already, as one of a batch.
        self.passed = passed
        self.element = element
        #: The base is "" for 2015's shared labels; the model is 0 too for a foreign namespace.
        self.base, self.model, self.type = _kind(element.tag)
        self.gml_id: str = (
            element.get("{http://www.opengis.net/gml/3.2}id")
            or element.get("{http://www.opengis.net/gml}id")
            or ""
        )
        self._ids = ids
        self.line = lines[0]
        self._lines = lines
        self._line_by_part: dict[Element, int] | None = None

    def line_of(self, part: Element) -> int:
        """Use this rather than `sourceline`, which is wrong beyond line 65,535."""
        if self._line_by_part is None:
            self._line_by_part = dict(zip(self.element.iter(), self._lines, strict=False))
        return self._line_by_part[part]

    def text(self, name: str) -> str:
        """A property's trimmed text; "" if it is absent or nil."""
        found = child(self.element, name)
        return "" if found is None else (found.text or "").strip()

    @property
    def identity(self) -> Identity | None:
        return identity_of(child(self.element, "idIIP"))

    @property
    def keys(self) -> list[str]:
        """The targets by which a link can name this feature."""
        identity = self.identity
        return [key for key in (self.gml_id, identity.urn if identity else "") if key]

    @property
    def ended(self) -> bool:
        for end in self.element.iter("{*}koniecWersjaObiekt", "{*}koniecWersjiObiektu"):
            if (end.text or "").strip():
                return True
        return False

    @property
    def deleted(self) -> bool:
        return bool(self.text("koniecObiekt"))

    @property
    def current(self) -> bool:
        return not (self.ended or self.deleted)

    @property
    def gml_ids(self) -> list[str]:
        """Its own gml:id, and those of its parts."""
        return (self._ids and self._ids.get(self.gml_id)) or _GML_IDS(self.element)

    @property
    def is_label(self) -> bool:
        return self.type in ("PrezentacjaGraficzna", "KR_ObiektKarto")

    def links(self, *names: str) -> list[Link]:
        """The links of those names, or all of them. Empty ones are left out."""
        return [
            Link(local_name(part), target)
            for part in self.element.iterdescendants(*("{*}" + name for name in names))
            if (href := part.get(HREF)) and (target := link_target(href))
        ]

    def geometry(self, name: str = "geometria") -> Built | None:
        """None if that property is absent or empty."""
        return geometry_in(child(self.element, name))


def geometry_in(holder: Element | None) -> Built | None:
    """None if the property is absent or empty."""
    if holder is None:
        return None
    if len(holder):
        return build_geometry(holder[0])
    # In 2015, the ends of a slope are positions written straight into the property.
    return build_geometry(holder, bare=True) if (holder.text or "").strip() else None

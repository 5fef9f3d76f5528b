"""A XAdES file as a tree of elements, and the canonical bytes of its parts."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from copy import deepcopy
from typing import TypeAlias

from lxml import etree  # type: ignore[import-untyped, unused-ignore]
from signxml.algorithms import CanonicalizationMethod

from formats.messages import excerpt, msg
from formats.signatures.findings import Finding, no, unknown
from formats.signatures.xades.skimming import decoded, is_xades, true_encoding

Element: TypeAlias = etree._Element

DS = "{http://www.w3.org/2000/09/xmldsig#}"
XADES = "{http://uri.etsi.org/01903/v1.3.2#}"
CANONICAL_FORMS = frozenset(method.value for method in CanonicalizationMethod)
_XML = "{http://www.w3.org/XML/1998/namespace}"
_EXCLUSIVE = CanonicalizationMethod.EXCLUSIVE_XML_CANONICALIZATION_1_0.value
_VERSION_1_0 = CanonicalizationMethod.CANONICAL_XML_1_0.value


class Unproven(Exception):
    """A check cannot go on. The finding says why, and is never YES."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def unsupported(what: str | None) -> Unproven:
    text = msg(
        "The signature uses “%(what)s”, which cannot be checked here.",
        what=excerpt(what or "", 100),
    )
    return Unproven(unknown(text))


class Tree:
    def __init__(self, data: bytes) -> None:
        # This also stops at the declaration of an entity, before lxml sees it.
        if not is_xades(data):
            raise Unproven(no(msg("The file is not a XAdES signature.")))
        self.root = etree.fromstring(data, _parser(true_encoding(data)))
        if self.root.getroottree().docinfo.doctype:
            raise Unproven(no(msg("The file has a DOCTYPE, which can change what it says.")))
        self.signatures = list(self.root.iter(f"{DS}Signature"))
        self._named: dict[str, set[Element]] = defaultdict(set)
        for element in self.root.iter(etree.Element):
            for name in ("Id", "ID", "id", f"{_XML}id"):
                if value := element.get(name):
                    self._named[value].add(element)

    def named(self, identifier: str) -> Element:
        found = self._named.get(identifier, set())
        if not found:
            raise Unproven(no(msg("A signed part of the file is missing.")))
        if len(found) > 1:
            raise Unproven(no(msg("Two parts of the file have the same identifier.")))
        return next(iter(found))


def only(parent: Element, path: str) -> Element:
    """The one such child. Of two, this program might check one and another program show the other."""
    found = parent.findall(path)
    if len(found) != 1:
        text = msg(
            "The signature must have exactly one %(element)s.", element=path.rpartition("}")[2]
        )
        raise Unproven(unknown(text))
    return found[0]


def text_of(element: Element) -> str:
    """All of it: `element.text` ends at a comment, which can be added without breaking a digest."""
    return "".join(element.itertext())


def bytes_of(element: Element) -> bytes:
    try:
        return decoded(text_of(element))
    except ValueError:
        raise Unproven(no(msg("A part of the file that should be base64 is damaged."))) from None


def children(element: Element) -> list[Element]:
    return list(element.iterchildren(etree.Element))


def with_text(element: Element) -> Iterator[Element]:
    """The elements that have text of their own, from this one down, outside signatures."""
    if element.tag == f"{DS}Signature":
        return
    if any((text or "").strip() for text in (element.text, *(one.tail for one in element))):
        yield element
    for child in children(element):
        yield from with_text(child)


def canonical(
    element: Element,
    method: Element | None,
    *,
    comments: bool = False,
    whole: bool = False,
    without: Collection[Element] = (),
) -> bytes:
    """The bytes that are hashed for an element. `method` names the form; None is the default one.

    `comments` lets the form keep them. `whole` adds the instructions around the root.
    `without` are the enveloped signatures to leave out.
    """
    form = _VERSION_1_0 if method is None else method.get("Algorithm", "")
    if form not in CANONICAL_FORMS:
        raise unsupported(form)
    exclusive = form.startswith(_EXCLUSIVE)
    listed = None if method is None else method.find(f"{{{_EXCLUSIVE}}}InclusiveNamespaces")
    prefixes = [] if listed is None else listed.get("PrefixList", "").split()
    if "#default" in prefixes and any(None in one.nsmap for one in element.iter(etree.Element)):
        raise unsupported("#default")
    copy = deepcopy(element.getroottree()).getroot() if whole else _standalone(element)
    if not exclusive:
        _inherit(element, copy, everything=form.startswith(_VERSION_1_0))
    signatures = (one.iter(f"{DS}Signature") for one in (element, copy))
    for old, new in list(zip(*signatures, strict=True)):
        if old in without:
            _remove(new)
    return etree.tostring(
        copy.getroottree(),
        method="c14n",
        exclusive=exclusive,
        with_comments=comments and form.endswith("WithComments"),
        inclusive_ns_prefixes=prefixes or None,
    )


def _standalone(element: Element) -> Element:
    """A copy with every namespace in scope. In place, lxml gets a default namespace wrong."""
    return etree.fromstring(etree.tostring(element, with_tail=False), _parser())


def _remove(element: Element) -> None:
    """The text after it stays, which lxml would remove too."""
    parent = element.getparent()
    if parent is None:
        raise Unproven(no(msg("A signed part of the file is missing.")))
    # What a reference signs never includes comments.
    gap = etree.Comment("")
    gap.tail = element.tail
    parent.replace(element, gap)


def _inherit(element: Element, copy: Element, *, everything: bool) -> None:
    """The inclusive forms take xml:lang and its like from the ancestors."""
    for ancestor in element.iterancestors():
        for name, value in ancestor.items():
            if name == f"{_XML}base" and not everything:
                raise unsupported("xml:base")
            inherited = name.startswith(_XML) and (everything or name != f"{_XML}id")
            if inherited and name not in copy.attrib:
                copy.set(name, value)


def _parser(encoding: str | None = None) -> etree.XMLParser:
    # A PDF in base64 is easily longer than the 10 MB that libxml2 otherwise allows a text.
    return etree.XMLParser(
        encoding=encoding, resolve_entities=False, load_dtd=False, no_network=True, huge_tree=True
    )

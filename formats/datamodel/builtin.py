"""The declared model of BDOT500 and GESUT as XML Schemas, made in memory for libxml2 to apply."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.datamodel.classes import CLASSES, GENERAL_CLASSES, IDENTIFIER, LABEL, PRESENTATION
from formats.datamodel.gml import GML, LINK, OWNS, XLINK
from formats.datamodel.grammar import Structure, Value, Vocabulary, schema_files
from formats.datamodel.model import Attribute

#: The version of the official schemas whose facts the tables hold.
VERSION = "1.3"
#: The prefix and the namespace of each base that the model covers whole.
BASES = {
    "BDOT500": ("ot", "bazaDanychObiektowTopograficznych500:1.0"),
    "GESUT": ("ges", "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0"),
}

_COUNTS = {"1": "", "0..1": "?", "0..*": "*", "1..*": "+"}
_LOCAL_ID = "-".join(f"[0-9A-Za-z]{{{length}}}" for length in (8, 4, 4, 4, 12))
_VALUES = {
    "localId": Value("string", limits={"pattern": _LOCAL_ID}),
    "namespace": Value(
        "string", limits={"pattern": r"PL[.][A-Za-z]{1,6}[.]\d{1,6}[.][0-9A-Za-z]{1,8}"}
    ),
    "angle": Value("double", limits={"minInclusive": "0"}),
    "justification": Value("integer", limits={"minExclusive": "0", "maxInclusive": "9"}),
}

Types = dict[str, Value | Structure]


@cache
def documents(base: str) -> Mapping[str, bytes]:
    """The schema of a base and those that it imports, by the names that they call each other."""
    return schema_files(_vocabulary(base))


@cache
def validator(base: str) -> Any:
    """An lxml XMLSchema. It keeps the errors of its last use, so threads may not share it."""
    files = documents(base)
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_Resolver(files))
    return etree.XMLSchema(etree.fromstring(files[BASES[base][0]], parser))


class _Resolver(etree.Resolver):
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files

    def resolve(self, url: str, public_id: str, context: Any) -> Any:
        return self.resolve_string(self._files[url], context, base_url=url)


def _vocabulary(base: str) -> Vocabulary:
    prefix, namespace = BASES[base]
    classes = {name: each.attributes for name, each in CLASSES.items() if each.base == base}
    if base == "GESUT":
        classes |= GENERAL_CLASSES
    identifier = f"{prefix.upper()}_IdentyfikatorIIP"
    types: Types = {
        **_VALUES,
        "idIIP": Structure(f"{identifier}={identifier}", OWNS),
        "etykieta": Structure("Etykieta=Etykieta", OWNS),
        "link": Structure(f"({' | '.join(classes)})?", LINK),
    }
    objects = classes | {"PrezentacjaGraficzna": PRESENTATION}
    for name, attributes in (objects | {identifier: IDENTIFIER, "Etykieta": LABEL}).items():
        content = _content(name, attributes, types)
        types[name] = Structure(content, extends="gml:AbstractFeature" if name in objects else "")
    return Vocabulary(prefix, namespace, types, list(objects), uses=[GML, XLINK])


def _content(owner: str, attributes: Sequence[Attribute], types: Types) -> str:
    return " ".join(
        f"{each.name}={_type(owner, each, types)}{_COUNTS[each.multiplicity]}"
        for each in attributes
    )


def _type(owner: str, attribute: Attribute, types: Types) -> str:
    """The name of an attribute's type. A code list or a link's type is added to `types`."""
    if attribute.codes:
        name = f"{owner}_{attribute.name}"
        types[name] = Value("string", list(attribute.codes))
        return name
    if attribute.target:
        name = f"{attribute.target}Property"
        types[name] = Structure(f"{attribute.target}?", LINK)
        return name
    if attribute.type == "group":
        return attribute.name
    return f"gml:{attribute.type}Property" if attribute.type[0].isupper() else attribute.type

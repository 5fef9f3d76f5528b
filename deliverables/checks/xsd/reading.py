"""Recognising one schema file by its content."""

import io
import re
from dataclasses import dataclass

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from deliverables.checks.xsd.places import GML, XLINK, Place, base_of, entry_of, place_of
from formats.gml.elements import Element
from formats.messages import Message, excerpt, msg

_XS = "{http://www.w3.org/2001/XMLSchema}"
_SAFE = {"resolve_entities": False, "no_network": True, "load_dtd": False}
_GML_BEFORE_3_2 = "http://www.opengis.net/gml"
#: A name that only the entry file of each base of the 2015 model declares.
_ENTRY_MARKS = {
    "egib-2015": "EGB_OgolnyObiekt",
    "bdot500-2015": "BDZ_ObiektBDOT500",
    "gesut-2015": "GES_Przewod",
}


class Unusable(Exception):
    """A file is no schema that PSIP can use."""

    def __init__(self, cause: Message) -> None:
        self.cause = cause


class NoSchema(Unusable):
    """It is no XSD file at all."""


class Foreign(Unusable):
    """It is the schema of something else."""


class OldGml(Unusable):
    """It belongs to a GML before 3.2.2."""


@dataclass(frozen=True)
class SchemaFile:
    place: Place
    data: bytes
    #: The files that it imports or includes.
    links: tuple[Place, ...]


def read_schema(data: bytes, name: str) -> SchemaFile:
    """Raises `Unusable`, with the cause, for anything but a schema that the bases need."""
    root = _parse(data)
    namespace = root.get("targetNamespace", "")
    if _is_old_gml(root, namespace):
        raise OldGml(
            msg(
                "this GML is older than 3.2.2, and would give false errors. "
                "OGC serves 3.2.2 under the address of 3.2.1."
            )
        )
    place = place_of(namespace, name, _version(root))
    declared = {child.get("name") for child in root.iterchildren(etree.Element)}
    if not place.key or (namespace == XLINK and "simpleAttrs" not in declared):
        cause = msg(
            "this is not a schema of EGiB, BDOT500 or GESUT, or one that they import "
            "(its namespace is “%(namespace)s”).",
            namespace=excerpt(namespace, 100),
        )
        raise Foreign(cause)
    if _ENTRY_MARKS.get(place.key, "?") in declared:
        place = entry_of(place.key)
    links = (
        place_of(link.get("namespace", namespace), link.get("schemaLocation"))
        for link in root.iterchildren(_XS + "import", _XS + "include", _XS + "redefine")
        if link.get("schemaLocation")
    )
    return SchemaFile(place, data, tuple(dict.fromkeys(links)))


def _parse(data: bytes) -> Element:
    if re.search(rb"(?i)<!doctype html|<html", data[:500]):
        raise NoSchema(msg("this is a web page, not the file itself."))
    try:
        _, head = next(etree.iterparse(io.BytesIO(data), events=("start",), **_SAFE))
    except (etree.XMLSyntaxError, StopIteration):
        head = None
    if head is None or head.tag != _XS + "schema":
        raise NoSchema(msg("this is neither an XSD file nor a ZIP."))
    try:
        return etree.fromstring(data, etree.XMLParser(**_SAFE))
    except etree.XMLSyntaxError as error:
        cause = msg("the schema is cut off or damaged at line %(line)s.", line=error.lineno)
        raise Unusable(cause) from None


def _is_old_gml(root: Element, namespace: str) -> bool:
    """Before 3.2.2 every geometry had to have a `gml:id`."""
    if namespace != GML:
        return namespace == _GML_BEFORE_3_2
    required = f"{_XS}complexType[@name='AbstractGMLType']/{_XS}attribute[@use='required']"
    return root.get("version", "").startswith(("3.2.0", "3.2.1")) or root.find(required) is not None


def _version(root: Element) -> str:
    """GESUT's "tech" edition states the plain number, so it is told by its limits on labels."""
    version: str = root.get("version", "")
    limited = root.find(f".//{_XS}element[@name='justyfikacja']//{_XS}maxInclusive") is not None
    base = base_of(place_of(root.get("targetNamespace", ""), "x").key)
    tech = limited and base in ("BDOT500", "GESUT") and not version.endswith("tech")
    return f"{version}tech" if tech else version

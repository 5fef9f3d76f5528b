"""libxml2's schema errors as plain sentences. Its text quotes values, so it is never passed on whole."""

import re
from typing import Any

from deliverables.checks.declarations import Declarations
from deliverables.checks.schema_order import (
    explain_incomplete,
    explain_unexpected,
    lacks,
    not_allowed,
)
from deliverables.checks.schema_values import explain_attribute, explain_value
from formats.gml import Feature
from formats.gml.elements import Element, local_name
from formats.messages import Message, excerpt, msg

_HEAD = re.compile(r"Element '[^']*'(?:, attribute '(?:\{([^}]*)\})?([^']*)')?: ")
#: An attribute is shown with the prefix that everyone gives its namespace.
_PREFIXES = {
    "http://www.opengis.net/gml/3.2": "gml:",
    "http://www.w3.org/1999/xlink": "xlink:",
    "http://www.w3.org/2001/XMLSchema-instance": "xsi:",
    "http://www.w3.org/XML/1998/namespace": "xml:",
}
_STEP = re.compile(r"(?:([^:]+):)?([^\[]+)(?:\[(\d+)\])?")
_NCNAME = re.compile(r"[^\W\d][\w.-]*")
#: The ends of libxml2's names for the errors in a value.
_OF_VALUE = ("_VALID", "_VALID_1_2_1", "_VALID_1_2_2", "_VALID_1_2_3", "CVC_AU")
_NO_DECLARATIONS = Declarations(dict)


def element_at(root: Element, path: str | None) -> Element:
    """Follow libxml2's path, whose prefixes are the file's own."""
    for step in (path or "").split("/")[2:]:
        if not (match := _STEP.fullmatch(step)):
            break
        prefix, name, position = match[1], match[2], int(match[3] or 1)
        found = list(root)
        if name != "*":
            found = [part for part in root.iterchildren("{*}" + name) if part.prefix == prefix]
        if len(found) < position:
            break
        root = found[position - 1]
    return root


def is_repeated_id(entry: Any, element: Element) -> bool:
    """libxml2 sees only some repeats, since it sees one object at a time; `duplicate-id` sees all."""
    if not entry.message.rstrip().endswith("'xs:ID'."):
        return False
    return bool(_NCNAME.fullmatch(element.get("{http://www.opengis.net/gml/3.2}id", "")))


def explain(
    entry: Any, element: Element, feature: Feature, declarations: Declarations = _NO_DECLARATIONS
) -> Message:
    """Without the schema's `declarations` the sentence is a vaguer one."""
    head = _HEAD.match(entry.message)
    attribute = _PREFIXES.get(head[1], "") + head[2] if head and head[2] else ""
    text = entry.message[head.end() if head else 0 :].strip()
    name = excerpt(local_name(element) + (f"/@{attribute}" if attribute else ""))
    code = entry.type_name.removeprefix("SCHEMAV_")
    if code == "ELEMENT_CONTENT":
        explainer = explain_incomplete if text.startswith("Missing child") else explain_unexpected
        return explainer(element, text, declarations)
    if code == "CVC_COMPLEX_TYPE_4" and (wanted := re.search(r"([\w.-]+)' is required", text)):
        return lacks(name, "@" + wanted[1])
    if code.startswith("CVC_ELT_4") or attribute == "xsi:type":
        return not_allowed(excerpt(f"{local_name(element)}/@xsi:type"))
    if attribute and (code.endswith(_OF_VALUE) or "fixed value" in text):
        return explain_attribute(element, attribute, text)
    if code.endswith(_OF_VALUE):
        return explain_value(element, declarations.form(element), text, feature)
    return _structural(code, name)


def _structural(code: str, name: str) -> Message:
    match code:
        case "CVC_ELT_1":
            return msg("The data model has no class %(name)s. Correct the name.", name=name)
        case "CVC_ELT_2" | "CVC_TYPE_2":
            return msg("%(name)s names a family. Use the name of one of its members.", name=name)
        case "CVC_ELT_3_1":
            return msg(
                "%(name)s may not be marked xsi:nil. Give it a value or, if it is optional, "
                "leave it out.",
                name=name,
            )
        case "CVC_ELT_3_2_1" | "CVC_ELT_3_2_2":
            return msg("%(name)s is marked xsi:nil but is not empty. Remove the mark.", name=name)
        case "CVC_COMPLEX_TYPE_2_1":
            return msg("%(name)s must be empty. To point at an object, use xlink:href.", name=name)
        case "CVC_COMPLEX_TYPE_2_2" | "CVC_TYPE_3_1_2":
            return msg("%(name)s must hold a value alone. Remove the elements in it.", name=name)
        case "CVC_COMPLEX_TYPE_2_3":
            return stray_text(name)
    if code.startswith(("CVC_COMPLEX_TYPE_3_2", "CVC_TYPE_3_1_1")):
        return not_allowed(name)
    return msg("%(name)s does not follow the data model. Export the object again.", name=name)


def stray_text(name: str) -> Message:
    return msg("%(name)s has text outside its elements. Remove that text.", name=name)

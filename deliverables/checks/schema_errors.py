"""libxml2's schema errors as plain sentences. Its text quotes values, so it is never passed on whole."""

import re
from typing import Any

from formats.gml import Feature
from formats.gml.elements import Element, local_name
from formats.messages import Message, excerpt, listing, msg

_HEAD = re.compile(r"Element '[^']*'(?:, attribute '(?:\{[^}]*\})?([^']*)')?: ")
_STEP = re.compile(r"(?:([^:]+):)?([^\[]+)(?:\[(\d+)\])?")
_EXPECTED = re.compile(r"Expected is (?:one of )?\( (.*) \)")
_NCNAME = re.compile(r"[^\W\d][\w.-]*")
#: In EGiB only these values are quoted, and only if they are as short as a code.
_CODES = re.compile(r"OFU|OZU|OZK|rodzaj\w*")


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


def explain(entry: Any, element: Element, feature: Feature) -> Message:
    head = _HEAD.match(entry.message)
    attribute = head[1] if head else None
    text = entry.message[head.end() if head else 0 :].strip()
    name = excerpt(local_name(element) + (f"/@{attribute}" if attribute else ""))
    code = entry.type_name.removeprefix("SCHEMAV_")
    if code == "ELEMENT_CONTENT":
        return _misplaced(text, name)
    if code == "CVC_ELT_1":
        return _misplaced("", name)
    if code == "CVC_COMPLEX_TYPE_4" and (wanted := re.search(r"([\w.-]+)' is required", text)):
        return _lacks(name, "@" + wanted[1])
    if code.startswith(("CVC_COMPLEX_TYPE_3_2", "CVC_TYPE_3_1_1")):
        return _misplaced("", name)
    if not code.endswith(("_VALID", "_VALID_1_2_1", "_VALID_1_2_2", "_VALID_1_2_3")):
        return _other(name, text.partition("'")[0] + ("…" if "'" in text else ""))
    value = (element.text or "").strip()
    if not attribute and not value:
        return msg("The element %(name)s is empty. Give it a value.", name=name)
    shown = excerpt(value) if not attribute and _may_quote(value, element, feature) else "…"
    if code == "CVC_ENUMERATION_VALID":
        allowed = text.rpartition(" of the set {")[2] if text.endswith("}.") else ""
        return msg(
            "The value “%(value)s” of %(name)s is not in the list. Use one of: %(allowed)s.",
            value=shown,
            name=name,
            allowed=listing(re.findall(r"'([^']*)'", allowed), 30) or "…",
        )
    kind = re.search(r"type '(?:\{[^}]*\})?([\w:]+)'\.$|^\[facet '(\w+)'\]", text)
    return msg(
        "The value “%(value)s” of %(name)s has the wrong form. The schema requires: %(kind)s.",
        value=shown,
        name=name,
        kind=(kind[1] or kind[2]) if kind else "…",
    )


def _may_quote(value: str, element: Element, feature: Feature) -> bool:
    if feature.base in ("BDOT500", "GESUT"):
        return next(element.iterancestors("{*}GES_DaneOsoby"), None) is None
    return len(value) <= 4 and bool(_CODES.fullmatch(local_name(element)))


def _misplaced(text: str, name: str) -> Message:
    found = _EXPECTED.search(text)
    expected = listing(re.sub(r"\{[^}]*\}", "", found[1]).split(", "), 10) if found else ""
    if text.startswith("Missing child"):
        return _lacks(name, expected)
    if expected:
        return msg(
            "%(name)s is out of place, or an element before it is missing. The schema expects: %(expected)s.",
            name=name,
            expected=expected,
        )
    return msg("The schema does not allow %(name)s here. Remove or rename it.", name=name)


def _lacks(name: str, expected: str) -> Message:
    return msg(
        "%(name)s is incomplete. Add what the schema expects: %(expected)s.",
        name=name,
        expected=expected,
    )


def _other(name: str, detail: str) -> Message:
    return msg(
        "%(name)s does not follow the schema: %(detail)s", name=name, detail=excerpt(detail, 120)
    )

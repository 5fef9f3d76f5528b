"""A value that the data model rejects, explained in words: the form it needs, or the codes."""

import re

from deliverables.checks.declarations import Form
from formats.datamodel import CLASSES
from formats.datamodel.model2015 import in_words
from formats.gml import Feature
from formats.gml.elements import Element, local_name
from formats.messages import Message, excerpt, listing, msg

MAX_CODES = 50
HIDDEN = "…"
#: In EGiB only these values are quoted, and only if they are as short as a code.
_QUOTED = re.compile(r"OFU|OZU|OZK|rodzaj\w*")
_TYPE = re.compile(r"type '(?:\{[^}]*\}|xs:)?(\w+)'\.$")

_NUMBER = msg("a number with a decimal point and no unit, such as 12.5")
_NAME = msg("a name that starts with a letter and has no spaces or colons, such as PL.PZGiK.1_a7")
_ADDRESS = msg("an identifier or an address without special signs, such as #PL.PZGiK.1_a7")
_BY_TYPE = {
    "dateTime": msg(
        "a date and a time with the letter T between them, such as 2024-03-01T08:00:00"
    ),
    "date": msg("a date alone, with the year first, such as 2024-03-01"),
    "boolean": msg("true (yes) or false (no)"),
    "double": _NUMBER,
    "decimal": _NUMBER,
    "integer": msg("a whole number with no unit, such as 12"),
    "nonNegativeInteger": msg("a whole number, 0 or more, such as 2"),
    "positiveInteger": msg("a whole number, 1 or more, such as 2"),
    "list": msg(
        "numbers with a decimal point and spaces between them, such as 5545000.25 8410000.50"
    ),
    "ID": _NAME,
    "NCName": _NAME,
    "anyURI": _ADDRESS,
}
#: The elements and attributes whose type alone does not tell their form.
_BY_NAME = {
    "lokalnyId": msg(
        "five groups of 8, 4, 4, 4 and 12 letters or digits joined by hyphens, such as "
        "1f0c9a52-7b3e-4d18-9c64-2a5e8b7d0f31"
    ),
    "przestrzenNazw": msg(
        "four parts joined by full stops: PL, up to 6 letters, up to 6 digits, and up to 8 letters "
        "or digits, such as PL.PZGiK.1234.BDOT500"
    ),
    "numerElektronicznejKW": msg(
        "the court's code, eight digits and a check digit joined by slashes, such as "
        "AB1C/00012345/6"
    ),
    "uom": msg("a unit's symbol without spaces, such as m2 or ha"),
    "nilReason": msg("one word that gives the reason, such as missing, unknown or inapplicable"),
    "srsName": msg("the name of a coordinate system, such as urn:ogc:def:crs:EPSG::2179"),
    **dict.fromkeys(("xlink:href", "xlink:role", "xlink:arcrole"), _ADDRESS),
    "xsi:nil": _BY_TYPE["boolean"],
    **dict.fromkeys(("axisLabels", "uomLabels"), _NAME),
}


def explain_value(element: Element, form: Form, text: str, feature: Feature) -> Message:
    """`text` is libxml2's own account of the error."""
    name, written = local_name(element), element.text or ""
    value = written.strip()
    if form.type == "list":  # Show the one bad number of many.
        value = next((each for each in value.split() if text.startswith(f"'{each}'")), value)
    shown = excerpt(value) if _may_quote(value, element, feature) else HIDDEN
    if value and value != written and _fits(value, form):
        return msg(
            "The value of %(name)s has spaces or line breaks around it. Remove them.", name=name
        )
    if form.codes:
        return _not_listed(name, value and shown, _named_codes(element, form, feature))
    return _malformed(
        name, value and shown, _BY_NAME.get(name) or _range(form) or _words(form.type)
    )


def explain_attribute(element: Element, attribute: str, text: str) -> Message:
    """An attribute's value is never quoted."""
    name = excerpt(f"{local_name(element)}/@{attribute}")
    if attribute == "xlink:type":  # Of XLink's kinds, GML takes one.
        allowed = "simple"
    elif codes := re.search(r" of the set \{(.*)\}\.$", text):
        allowed = listing(re.findall(r"'([^']*)'", codes[1].rpartition(" of the set {")[2]))
    elif fixed := re.search(r"fixed value constraint '(\w+)'\.$", text):
        allowed = fixed[1]
    else:
        kind = _TYPE.search(text)
        form = _BY_NAME.get(attribute) or _words(kind[1] if kind else "")
        return msg("%(name)s has the wrong form. Write it as %(form)s.", name=name, form=form)
    return msg("%(name)s has a wrong value. Use one of: %(allowed)s.", name=name, allowed=allowed)


def _fits(value: str, form: Form) -> bool:
    """Whether a value would do, for the forms that are known to mind spaces around it."""
    if form.codes:
        return value in form.codes
    if form.type in ("date", "dateTime"):
        time = r"T\d\d:\d\d:\d\d" if form.type == "dateTime" else ""
        return bool(re.fullmatch(r"\d{4}-\d\d-\d\d" + time, value))
    return "pattern" in form.limits and not re.search(r"\s", value)


def _not_listed(name: str, shown: str, allowed: str) -> Message:
    if not shown:
        return msg(
            "The element %(name)s is empty. Use one of: %(allowed)s.", name=name, allowed=allowed
        )
    return msg(
        "The value “%(value)s” of %(name)s is not in the list. Use one of: %(allowed)s.",
        value=shown,
        name=name,
        allowed=allowed,
    )


def _malformed(name: str, shown: str, form: Message) -> Message:
    if not shown:
        return msg("The element %(name)s is empty. Write in it %(form)s.", name=name, form=form)
    return msg(
        "The value “%(value)s” of %(name)s has the wrong form. Write it as %(form)s.",
        value=shown,
        name=name,
        form=form,
    )


def _words(type_name: str) -> Message:
    return _BY_TYPE.get(type_name) or msg("a value of the form that the base's documentation gives")


def _range(form: Form) -> Message | None:
    low, high = form.limits.get("minInclusive"), form.limits.get("maxInclusive")
    if form.type == "integer" and (above := form.limits.get("minExclusive")):
        low = str(int(above) + 1)
    if low and high and form.type == "integer":
        return msg("a whole number from %(low)s to %(high)s", low=low, high=high)
    if low and not high and form.type == "double":
        return msg("a number with a decimal point, %(low)s or more, such as 1.57", low=low)
    return None


def _named_codes(element: Element, form: Form, feature: Feature) -> str:
    """With the model's own Polish names or, for a list that it lacks, with the schema's."""
    name = local_name(element)
    # A parcel's OFU is nested in a group, so other classes of the base are asked too.
    classes = sorted(CLASSES.values(), key=lambda each: each.name != feature.type)
    attributes = (each.attribute(name) for each in classes if each.base == feature.base)
    lists = (each.codes for each in attributes if each and feature.model == 2021)
    names = next((codes for codes in lists if codes.keys() == form.codes.keys()), None)
    described = []
    for code, given in form.codes.items():
        words = names[code] if names else in_words(given if given != code else "")
        described.append(f"{code} ({excerpt(words, 80)})" if words not in ("", code) else code)
    return listing(described, MAX_CODES)


def _may_quote(value: str, element: Element, feature: Feature) -> bool:
    if feature.base in ("BDOT500", "GESUT"):
        return next(element.iterancestors("{*}GES_DaneOsoby"), None) is None
    return len(value) <= 4 and bool(_QUOTED.fullmatch(local_name(element)))

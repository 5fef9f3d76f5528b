"""Names from certificates and from podpis zaufany, without the PESEL that comes with them."""

import re
import unicodedata

from asn1crypto import x509  # type: ignore[import-untyped]

from formats.messages import excerpt

_PESEL = re.compile(r"[,;]?\s*(?:(?:PESEL|PNOPL)[\s:=-]*\d(?:[ -]?\d){10,}|\d{11,})", re.I)
_SEAL = re.compile(
    r"minister (?:właściwy )?do spraw informatyzacji ?[-–—] ?piecz(?:ęć|ec) podpisu zaufanego",
    re.I,
)
_ON_BEHALF = re.compile(
    r"opatrzono piecz[ęe]ci[ąa] ministra (?:w[łl]a[śs]ciwego )?do spraw informatyzacji w imieniu:?"
    r"(?P<person>.*?)(?:PESEL|PZ ID|\d|$)",
    re.I,
)
_OTHER_NAMES = ("pseudonym", "name", "organization_name", "organizational_unit_name")
_prepared_as_text = x509.NameTypeAndValue.prepped_value.fget


def _comparable(attribute: x509.NameTypeAndValue) -> str:
    """asn1crypto compares every part of a name as text, and raises on one that is not.

    Older Certum and Sigillum certificates have a postalAddress, which is a list of lines. Such a
    part is compared by its bytes. Prepared text begins with a space, so the two never match.
    """
    try:
        return _prepared_as_text(attribute)
    except (TypeError, ValueError):
        return "#" + attribute["value"].dump().hex()


# pyHanko compares names wherever it looks for a certificate, and has no hook for it.
x509.NameTypeAndValue.prepped_value = property(_comparable)


def shown(name: x509.Name) -> str:
    """The common name, or the nearest thing to it."""
    parts = name.native
    person = " ".join(str(parts[key]) for key in ("given_name", "surname") if key in parts)
    others = (parts[key] for key in _OTHER_NAMES if parts.get(key))
    text = parts.get("common_name") or person or next(others, "")
    joined = ", ".join(text) if isinstance(text, list) else str(text)
    return excerpt(_PESEL.sub("", _plain(joined)), 150)


def is_ministry_seal(subject: x509.Name) -> bool:
    """Whether the subject calls itself the seal of podpis zaufany. Only its chain can prove it."""
    parts = subject.native
    if any(key in parts for key in ("given_name", "surname", "pseudonym")):
        return False
    return bool(_SEAL.fullmatch(_plain(str(parts.get("common_name", "")))))


def on_behalf_of(reason: str) -> str | None:
    """The person in a Reason worded as podpis zaufany words it; None for any other Reason."""
    match = _ON_BEHALF.match(_plain(reason))
    return excerpt(match["person"].strip(" ,;("), 150) if match else None


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:1000]).split())

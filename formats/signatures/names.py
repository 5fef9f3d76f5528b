"""Names from certificates and from podpis zaufany, without the PESEL that comes with them."""

import re
import unicodedata

from asn1crypto import x509  # type: ignore[import-untyped]

from formats.messages import excerpt

_PESEL = re.compile(r"[,;]?\s*(?:(?:PESEL|PNOPL)[\s:=-]*\d(?:[ -]?\d){10,}|\d{11,})", re.I)
_SEAL = re.compile(
    r"minister (?:właściwy )?do spraw informatyzacji ?[-–—] ?pieczęć podpisu zaufanego", re.I
)
_ON_BEHALF = re.compile(
    r"opatrzono pieczęcią ministra (?:właściwego )?do spraw informatyzacji w imieniu:?"
    r"(?P<person>.*?)(?:PESEL|PZ ID|\d|$)",
    re.I,
)


def shown(name: x509.Name) -> str:
    """The common name, or the nearest thing to it."""
    parts = name.native
    person = " ".join(str(parts[key]) for key in ("given_name", "surname") if key in parts)
    text = parts.get("common_name") or person or parts.get("organization_name") or ""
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

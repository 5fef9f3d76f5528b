"""Identifiers of parcels and buildings, full (`180404_2.0007.AR_2.253/1`) and short (`7-2.253/1`)."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

_FULL = re.compile(r"(\d{6}_\d)\.(\d{1,4})\.(.+)")
_WITH_OBREB = re.compile(r"(\d{4})\.(.+)")
_SHORT = re.compile(r"(\d{1,4})-(.+)")
_SHEET = re.compile(r"^AR_[^.]+\.")


class Parts(NamedTuple):
    unit: str
    obreb: str
    #: With its sheet.
    number: str

    def __str__(self) -> str:
        return ".".join(filter(None, self))


def split(text: str) -> Parts:
    text = "".join(text.split()).upper()
    if match := _FULL.fullmatch(text):
        return Parts(match[1], match[2].zfill(4), match[3])
    if match := _WITH_OBREB.fullmatch(text):
        return Parts("", match[1], match[2])
    if match := _SHORT.fullmatch(text):
        number = match[2]
        # A building's legacy number has a dot of its own, after its parcel's.
        if number.count(".") > number.endswith("_BUD") and not number.startswith("AR_"):
            number = "AR_" + number
        return Parts("", match[1].zfill(4), number)
    return Parts("", "", text)


def short_number(id: str) -> str:
    """What a list prints under its obręb's heading, the sheet included."""
    return split(id).number


def obreb_of(id: str) -> str:
    unit, obreb, _ = split(id)
    return f"{unit}.{obreb}" if unit else obreb


def complete(written: Iterable[str], unit: str = "") -> dict[str, str]:
    """The fullest form of each id. What it lacks comes from the others, if they leave no doubt."""
    parts = {text: split(text) for text in written}
    units = {p.unit for p in parts.values() if p.unit} or {unit}
    places = {(p.unit, p.obreb) for p in parts.values() if p.unit}
    obrebs = {p.obreb for p in parts.values() if p.obreb}
    sheeted: dict[tuple[str, str], set[str]] = defaultdict(set)
    for p in parts.values():
        if p.number.startswith("AR_"):
            sheeted[p.obreb, _SHEET.sub("", p.number)].add(p.number)

    def fullest(p: Parts) -> Parts:
        if p.unit:
            return p
        obreb = p.obreb or _only(obrebs)
        known = _only({u for u, o in places if o == obreb} or units) if obreb else ""
        return Parts(known, obreb, _only(sheeted.get((obreb, p.number), set())) or p.number)

    return {text: str(fullest(p)) for text, p in parts.items()}


def _only(values: set[str]) -> str:
    return next(iter(values)) if len(values) == 1 else ""

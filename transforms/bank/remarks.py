"""What a point list says of a point after its coordinates, as in `II mp=0,04 wojskowy`."""

import re
from typing import Any

from formats.numbers import parse_decimal

_CLASS = re.compile(r'"?(?:[Kk]l(?:asa|\.)?\s*)?(I{1,3})[_ ]?([Ss]?)(?=$|[\s;,|"])')
_ERROR = re.compile(r"\b(mp|mo|mh)\s*=\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_MILITARY = re.compile(r"(?<!nie )\b(?:wojskow|military)", re.IGNORECASE)
_FIELDS = {"mp": "position_error", "mo": "levelling_error", "mh": "height_error"}


def attributes_in(rest: str) -> dict[str, Any]:
    """Only what it states. The whole text is kept as the point's remark."""
    values: dict[str, Any] = {"remark": rest[:300]} if rest else {}
    if found := _CLASS.match(rest):
        values["point_class"] = "".join(found.groups()).upper()
    if _MILITARY.search(rest):
        values["military"] = True
    return values | {
        _FIELDS[name.lower()]: parse_decimal(text) for name, text in _ERROR.findall(rest)
    }

"""Telling from an object's attributes which county, unit, obręb or parcel it is.

Every publisher has its own headings, so codes are known by their form and only names by headings.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from formats.text import LEGACY_ENCODINGS, fold

_COUNTY = r"(?:0[2468]|[12][02468]|3[02])[0-9]{2}"
_UNIT = re.compile(rf"({_COUNTY}[0-9]{{2}})_?([1-589])")
_OBREB = re.compile(rf"({_COUNTY}[0-9]{{2}})_([1-589])[._]([0-9]{{1,4}})")
_PARCEL = re.compile(_OBREB.pattern + r"\.(?:AR_[^.]+\.)?[0-9][^._]*")
#: Of a building, premises or a contour.
_OTHER = re.compile(_OBREB.pattern + r"\..+")

# Headings, in lower case and without diacritics or separators. Shapefiles cut them at ten letters.
_OWN_CODE = re.compile(r"jptkodje|idobrebu|idjednostk\w*|(id|kod)?teryt|kod|id|identyfika\w*")
_OWN_NAME = re.compile(r"jptnazwa|nazwawlas\w*|nazwa|name|g5naz")
_OBREB_NAME = re.compile(r"(nazwa|naz)obr\w*|obr(eb)?(naz\w*)?")
_UNIT_NAME = re.compile(r"nazwa(gm|jedn?|je)\w*|gmina|jednostka\w*")
_COUNTY_NAME = re.compile(r"nazwapow\w*|powiat")
_NUMBER = re.compile(r"(nr|num|numer|kod|id)obr\w*|obr(eb)?(nr)?|nr|numer|g5nro")
_UNIT_CODE = re.compile(r"\w*(teryt|jedn|gmin|jptkod|kodje)\w*")
_OF_PARCEL = re.compile(r"(id|nr|numer)dz\w*|dzialka|g5idd")


class Place(NamedTuple):
    #: "county", "unit", "obreb" or "parcel".
    level: str
    #: Its TERYT code; for a parcel, that of its obręb.
    code: str
    #: What it tells of its own name and of those of the places around it, by their codes.
    names: dict[str, str]


class Recogniser:
    """`known` has the names of a project's obręby by their codes, for files that give no code."""

    def __init__(self, known: Mapping[str, str]) -> None:
        self._known = {code: fold(name) for code, name in known.items()}

    def place(self, attributes: Mapping[str, object]) -> Place | None:
        values = {
            _heading(key): text for key, value in attributes.items() if (text := _text(value))
        }
        own_name = _name(values, _OWN_NAME)
        codes = [value for key, value in values.items() if _OWN_CODE.fullmatch(key)]
        texts = [*codes, *values.values()]
        if any(_OTHER.fullmatch(text) and not _PARCEL.fullmatch(text) for text in texts):
            return None
        parcel = next(filter(None, map(_PARCEL.fullmatch, texts)), None)
        is_parcel = bool(parcel) or any(map(_OF_PARCEL.fullmatch, values))
        # A parcel's own name, if it has one, may be its owner's.
        name = _name(values, _OBREB_NAME) or ("" if is_parcel else own_name)
        if full := parcel or next(filter(None, map(_OBREB.fullmatch, texts)), None):
            code = f"{full[1]}_{full[2]}.{full[3]:0>4}"
        else:
            code = self._from_parts(values, name)
        if code:
            names = {
                code: name,
                code[:8]: _name(values, _UNIT_NAME),
                code[:4]: _name(values, _COUNTY_NAME),
            }
            return Place("parcel" if is_parcel else "obreb", code, names)
        return None if is_parcel else _larger_place(values, codes, own_name)

    def _from_parts(self, values: dict[str, str], name: str) -> str:
        """An obręb's code from its unit and number, or from the one known obręb that it fits."""
        numbers = [v for key, v in values.items() if _NUMBER.fullmatch(key) and _is_number(v)]
        units = (_UNIT.fullmatch(v) for key, v in values.items() if _UNIT_CODE.fullmatch(key))
        unit = next((f"{found[1]}_{found[2]}" for found in units if found), "")
        number = numbers[0].zfill(4) if numbers else ""
        if unit and number:
            return f"{unit}.{number}"
        # A gmina or a county has a code of its own, and is often named after one of its obręby.
        if unit or not (number or name) or _county_code(values):
            return ""
        spellings = _spellings(name)
        fitting = [
            code
            for code, known_name in self._known.items()
            if code.endswith(number) and (not name or known_name in spellings)
        ]
        return fitting[0] if len(fitting) == 1 else ""


def _larger_place(values: dict[str, str], codes: list[str], name: str) -> Place | None:
    if unit := next(filter(None, map(_UNIT.fullmatch, codes)), None):
        code = f"{unit[1]}_{unit[2]}"
        names = {code: name or _name(values, _UNIT_NAME), code[:4]: _name(values, _COUNTY_NAME)}
        return Place("unit", code, names)
    code = _county_code(values)
    return Place("county", code, {code: name or _name(values, _COUNTY_NAME)}) if code else None


def _county_code(values: dict[str, str]) -> str:
    """Not from any heading: a row's number may have four digits too."""
    codes = (values.get(key, "") for key in ("jptkodje", "teryt", "idteryt", "kodteryt"))
    return next((code for code in codes if re.fullmatch(_COUNTY, code)), "")


@lru_cache(maxsize=1000)
def _heading(key: str) -> str:
    return re.sub(r"[^a-z0-9]", "", fold(key))


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return " ".join(str(value).split()) if isinstance(value, str | int) else ""


def _is_number(text: str) -> bool:
    return re.fullmatch(r"[0-9]{1,4}", text) is not None


def _name(values: dict[str, str], headings: re.Pattern[str]) -> str:
    """The first value under one of these headings that is not a code."""
    found = (value for key, value in values.items() if headings.fullmatch(key))
    return next((value[:300] for value in found if not re.fullmatch(r"[0-9_.]+", value)), "")


def _spellings(name: str) -> set[str]:
    """The name in each code page that it may be in."""
    spellings = {fold(name)}
    with suppress(UnicodeError):
        raw = name.encode("utf-8", "surrogateescape")
        spellings |= {fold(raw.decode(page, "replace")) for page in LEGACY_ENCODINGS}
    return spellings

"""Which column holds which field, told by the headings."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from formats.messages import Message, excerpt, listing, msg
from formats.tables.model import Vocabulary
from formats.text import fold

#: Each unit's usual name, and its spellings after `fold`, without spaces.
_UNITS = {
    "mm": r"mm\.?|milimetr(y|ach)",
    "cm": r"cm\.?|centymetr(y|ach)",
    "m": r"m|metry|metrach|mn\.?p\.?m\.?",
    "km": r"km\.?|kilometr(y|ach)",
    "m2": r"m[2²]|m\^2|mkw\.?",
    "a": "a|ar|ary|arach",
    "ha": r"ha\.?|hektary|hektarach",
    "km2": r"km[2²]|km\^2",
    "g": "g|grad|grady|gradach|grads|gon",
    "deg": r"[°º˚]|deg|st\.|stopni(e|ach)(dziesietn\w+)?|degrees",
    "dms": r"""[°º˚]['′’](?:["″”]|'')|dms""",
    "pcs": r"szt\.?|sztuk",
}
_BRACKETED = re.compile(r"\s*[\[(]([^\[\]()]*)[\])]")
_LAST_WORD = re.compile(r"(?:\s+w)?(?:[\s_,]+|(?=°))(m n\.?p\.?m\.?|\S+)$", re.IGNORECASE)
#: "0,1 mm" is not millimetres.
_MULTIPLE = re.compile(r"[\d.,/ ]+[mcdk]?m")
#: Under "Działka", "Numer" means "Numer działki".
_GENITIVES = {
    "arkusz": "arkusza",
    "budynek": "budynku",
    "dzialka": "dzialki",
    "dzialkaewidencyjna": "dzialki",
    "dzialki": "dzialek",
    "klasouzytek": "klasouzytku",
    "kontur": "konturu",
    "material": "materialu",
    "obreb": "obrebu",
    "obrebewidencyjny": "obrebu",
    "operat": "operatu",
    "praca": "pracy",
    "punkt": "punktu",
    "reper": "reperu",
    "szkice": "szkicow",
    "uzytek": "uzytku",
    "uzytekgruntowy": "uzytku",
    "zgloszenie": "zgloszenia",
}


class Heading(str):
    """The heading of a column under a header of several rows: its parts, joined from the top."""

    parts: tuple[str, ...]
    #: Whether the top part stands over other columns too, and so does not name this one.
    grouped: bool

    def __new__(cls, parts: Sequence[str], grouped: bool = False) -> "Heading":
        heading = super().__new__(cls, " ".join(parts))
        heading.parts, heading.grouped = tuple(parts), grouped
        return heading

    def __getnewargs__(self) -> tuple[tuple[str, ...], bool]:  # type: ignore[override]
        return self.parts, self.grouped


@lru_cache(maxsize=1024)
def heading_key(heading: str) -> str:
    """A heading as a vocabulary sees it: small letters and digits, without diacritics."""
    return re.sub(r"[^a-z0-9]", "", fold(heading[:500]).replace("²", "2"))


def unit_named(text: str) -> str:
    """The unit's usual name, if the text is nothing but a unit: `[mm]`, `(w ha)`, `m n.p.m.`."""
    bare = re.sub(r"^w |\s", "", fold(text[:40]).strip("[]()/ "))
    if text == "[st]":  # Without brackets it is a station.
        return "deg"
    return next((unit for unit, forms in _UNITS.items() if re.fullmatch(forms, bare)), "")


def names_units(cells: Sequence[object]) -> bool:
    """Whether a row gives units alone. A column that has none may hold a dash or "nr"."""
    given = [cell for cell in cells if cell not in ("", "-", "–", "—", "[-]", "nr")]
    return bool(given) and all(isinstance(cell, str) and unit_named(cell) for cell in given)


def split_unit(heading: str) -> tuple[str, str]:
    """A heading without its unit, and the unit; "" if it names none.

    The units are mm, cm, m, km, m2, a, ha, km2, g (grads), deg, dms and pcs. A multiple, and
    anything else in square brackets, is given as it is written, for the caller to refuse.
    """
    brackets = list(_BRACKETED.finditer(heading))
    for match in brackets:
        multiple = match[1] if _MULTIPLE.fullmatch(match[1]) else ""
        if unit := unit_named(match[0].strip()) or multiple:
            return (heading[: match.start()] + heading[match.end() :]).strip(), unit
    # A lone "a" or "g" is more often a name's last letter than a unit.
    last = _LAST_WORD.search(heading[:500])
    if last and (unit := unit_named(last[1])) and last[1].lower() not in ("a", "g"):
        return heading[: last.start()], unit
    if brackets and heading.endswith("]"):
        return heading[: brackets[-1].start()], brackets[-1][1].strip()
    return str(heading), ""


def _readings(heading: str) -> list[str]:
    """The keys under which a heading may be known, the most exact first; "" where it has none."""
    texts = [str(heading), "", "", ""]
    parts = heading.parts if isinstance(heading, Heading) else ()
    names = [part for part in parts if not unit_named(part) and heading_key(part)]
    if isinstance(heading, Heading) and len(names) > 1:
        group = heading_key(names[-2])
        texts[1] = f"{split_unit(names[-1])[0]} {_GENITIVES.get(group, group)}"
        texts[2] = names[-1]
        texts[3] = "" if heading.grouped else names[0]
    bare = [_BRACKETED.sub("", split_unit(text)[0]) for text in texts]
    return [heading_key(text) for text in texts + bare]


def guess_columns(headings: Sequence[str], vocabulary: Vocabulary) -> dict[str, int]:
    """Each field's column, where a heading names it.

    A whole heading wins over a part of one, and over one read without its unit or brackets.
    So whoever reads figures must look at the heading's unit (`split_unit`).
    """
    found: dict[str, int] = {}
    for keys in zip(*map(_readings, headings), strict=True):
        free = {i: key for i, key in enumerate(keys) if key and i not in found.values()}
        for field, pattern in vocabulary.items():
            if field not in found:
                column = next((i for i, key in free.items() if re.fullmatch(pattern, key)), None)
                if column is not None:
                    found[field] = column
                    del free[column]
    return {field: found[field] for field in vocabulary if field in found}


def column_notes(
    headings: Sequence[str], columns: Mapping[str, int], labels: Mapping[str, Message | str]
) -> list[Message]:
    """Which column became each of the fields in `labels`, and which columns are not used."""
    notes = [
        msg(
            "%(field)s: column %(column)s.", field=labels[field], column=_called(headings, [column])
        )
        for field, column in columns.items()
        if field in labels
    ]
    if unused := [i for i, text in enumerate(headings) if text and i not in columns.values()]:
        notes.append(
            msg("columns that are not used: %(columns)s.", columns=_called(headings, unused))
        )
    return notes


def _called(headings: Sequence[str], columns: Iterable[int]) -> str:
    return listing(f"{i + 1} ({excerpt(headings[i])})" if headings[i] else i + 1 for i in columns)

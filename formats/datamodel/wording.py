"""An object's name and attributes in Polish words, as the map's panel shows them."""

import re
from collections.abc import Mapping

from formats.datamodel.classes import CLASSES
from formats.datamodel.codes import CODE_LISTS
from formats.datamodel.labels import LABELS, UNITS
from formats.datamodel.model2015 import LABELS_2015, in_words, is_coded

#: People know these by their symbols, so the symbol is shown too. A parcel has them in a group.
_SYMBOLS = {"OFU": CODE_LISTS["land_use"], "OZU": CODE_LISTS["classed_use"]}
#: Kinds that several networks have, so that the name alone does not say enough.
_IN_ANY_NETWORK = ("urządzenie techniczne", "zasuwa lub zawór")
_FLAGS = ("wiazka", "pomnikPrzyr", "zasobnik", "zLatarnia", "oswietleniowy", "tloczny")
_ANSWERS = {"true": "tak", "1": "tak", "false": "nie", "0": "nie"}
_TIMES = ("data", "start", "koniec", "poczatekWersji", "wersjaId", "cyklZycia")
_MOMENT = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:T(\d\d:\d\d)[\d:.]*)?(Z|[+-]\d\d:\d\d)?")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_PREFIX = re.compile(r"^[A-Z]{2,3}_")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def title(type_name: str, kind: str = "") -> str:
    """What an object is called: by its kind if that is known, else by its class."""
    known = CLASSES.get(type_name)
    label = known.label if known else _capital(in_words(_PREFIX.sub("", type_name)))
    if not kind or (known and not known.kind_attribute):
        return label
    if known and (name := known.kinds.get(kind)):
        network = label.removeprefix("Urządzenie") if name in _IN_ANY_NETWORK else ""
        return _capital(name) + network
    # A 2015 kind is a phrase, which names the object unless it is only an adjective or "other".
    words = in_words(kind)
    if len(kind) < 3 or kind in ("inna", "inne", "inny", "niezidentyfikowane"):
        return f"{label} ({words})"
    return f"{label} {words}" if type_name == "BDZ_Cmentarz" else _capital(words)


def describe(type_name: str, attributes: Mapping[str, str]) -> list[tuple[str, str]]:
    """Each attribute's Polish label and its value in words, in the order given.

    Repeated values come joined by commas. What the model does not know is shown as it was written.
    """
    known = CLASSES.get(type_name)
    rows = []
    for name, value in attributes.items():
        attribute = known.attribute(name) if known else None
        label = LABELS.get(name) or LABELS_2015.get(name) or _capital(in_words(name))
        rows.append((label, _value(name, value, attribute.codes if attribute else {})))
    return rows


def _value(name: str, value: str, codes: Mapping[str, str]) -> str:
    if codes or name in _SYMBOLS or is_coded(name):
        return ", ".join(_code(name, part.strip(), codes) for part in value.split(","))
    if name == "klasouzytek":  # As `RIVa 0.1250,ŁIV 0.0453`.
        return re.sub(r" (\d+)\.(\d+)", r" \1,\2 ha", "; ".join(value.split(",")))
    if name in _FLAGS:
        return _ANSWERS.get(value, value)
    if name in UNITS:
        parts = [part.strip() for part in re.split(r", |,(?=\d+\.)", value)]
        if all(_NUMBER.fullmatch(part) for part in parts):
            return "; ".join(f"{part.replace('.', ',')} {UNITS[name]}" for part in parts)
    if name.startswith(_TIMES) and (moment := _MOMENT.fullmatch(value)):
        year, month, day, time, zone = moment.groups()
        zone = "UTC" + zone.removeprefix("Z") if zone and time else ""
        return " ".join(filter(None, (f"{day}.{month}.{year}", time, zone)))
    return value


def _code(name: str, code: str, codes: Mapping[str, str]) -> str:
    if code in _SYMBOLS.get(name, {}):
        return f"{code} ({_SYMBOLS[name][code]})"
    return codes.get(code) or (in_words(code) if is_coded(name) else code)

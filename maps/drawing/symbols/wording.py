"""The texts of labels, built from an object's attributes. A missing attribute is left out."""

import re
from collections.abc import Callable
from decimal import Decimal

from maps.drawing.symbols.vocabulary import Values

Wording = Callable[[Values], str]

_NUMBER = re.compile(r"[-+]?([0-9]{1,9}([.,][0-9]{0,20})?|[.,][0-9]{1,20})([eE][-+]?0?[0-9])?")


def number(values: Values, name: str) -> Decimal | None:
    """An attribute as a number, or None if it is missing or is not one."""
    text = values.get(name, "").strip()
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _figure(value: Decimal | None) -> str:
    return "" if value is None else f"{value.normalize():f}"


def _below_ground(values: Values, name: str) -> str:
    count = number(values, name)
    return _figure(-abs(count)) if count else ""


def joined(*names: str, by: str = "") -> Wording:
    return lambda values: by.join(values[name] for name in names if values.get(name))


def last_part(name: str) -> Wording:
    """An identifier after its last dot."""
    return lambda values: values.get(name, "").rpartition(".")[2]


def is_underground(values: Values) -> bool:
    above = number(values, "liczbaKondygnacjiNadziemnych")
    return not above and bool(number(values, "liczbaKondygnacjiPodziemnych"))


def building(values: Values) -> str:
    letter = values.get("rodzajWgKST") or values.get("rodzajKST", "")
    storeys = _figure(number(values, "liczbaKondygnacjiNadziemnych") or None)
    return letter + (storeys or _below_ground(values, "liczbaKondygnacjiPodziemnych"))


def highest_storey(values: Values) -> str:
    return _figure(number(values, "numerNajwyzszejKondygnacji"))


def lowest_storey(values: Values) -> str:
    return _below_ground(values, "numerNajnizszejKondygnacji")


def any_storey(values: Values) -> str:
    return highest_storey(values) or lowest_storey(values)


def storeys_between(values: Values) -> str:
    lowest = _figure(number(values, "numerNajnizszejKondygnacji"))
    return "/".join(filter(None, (lowest, highest_storey(values))))


def surface(prefix: str) -> Wording:
    def text(values: Values) -> str:
        code = values.get("rodzajNawierzchni")
        return f"{prefix}{code}." if code else prefix

    return text


def water_name(otherwise: str) -> Wording:
    return lambda values: values.get("nazwaWlasna") or otherwise


def height(decimals: int, name: str = "rzedna") -> Wording:
    """Rounded as surveyors do: a half goes to the even digit."""

    def text(values: Values) -> str:
        value = number(values, name)
        return "" if value is None else f"{value:z.{decimals}f}"

    return text


def network_heights(values: Values) -> str:
    """The top over the bottom, or the one height."""
    top = height(2, "rzednaGory")(values) or height(2)(values)
    bottom = height(2, "rzednaDolu")(values)
    return f"{top}\n{bottom}" if bottom else top


def networks(values: Values) -> str:
    return "".join(dict.fromkeys(values.get("rodzajSieci", "").split(",")))


def pipe(letter: str) -> Wording:
    """Such as `woD160`: the network, the type, the source unless measured, and the size."""

    def text(values: Values) -> str:
        if values.get("status") == "p":
            return f"proj.{letter}"
        kind, source = values.get("typPrzewodu", ""), values.get("zrodlo", "")
        sides = (number(values, name) for name in ("wymiarPionowy", "wymiarPoziomy"))
        size = _figure(number(values, "srednica") or None)
        return (
            letter
            + ("" if (letter, kind) == ("t", "i") else kind)
            + ("" if source == "O" else source)
            + (size or "/".join(_figure(side) for side in sides if side))
            + ("-niecz." if values.get("eksploatacja") == "n" else "")
        )

    return text

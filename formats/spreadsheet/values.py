"""What a stored number means under its cell's format: a date, a time, or a number with zeros."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial
from typing import Any

from formats.sheets import CellError, FormattedNumber

#: Turns a stored number into the cell's value.
Converter = Callable[[float], Any]

#: A formula's error as Excel and LibreOffice show it, in English and in Polish.
ERROR_TEXT = re.compile(
    r"#(?:(?:NULL|DIV/0|VALUE|REF|NUM|ZERO|DZIEL/0|ARG|ADR|LICZBA)!|(?:NAME|NAZWA)\?|N/A|N/D!?)"
    r"|(?:Err|Błąd): ?\d{3}"
)

_DAY = "yyyy-mm-dd"
#: The formats that files refer to by number or by name without spelling them out.
BUILT_IN_FORMATS: dict[int | str, str] = {
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), _DAY),
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), _DAY),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), _DAY),
    **dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44, "Fixed", "Standard"), "0.00"),
    **dict.fromkeys(("Currency", "Euro Currency", "Percent", "Scientific", "General Number"), ""),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), ""),
    46: "[h]:mm:ss",
}
#: The errors of the binary formats, by their codes.
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard(?:owy)?', re.I)
_PLAIN_NUMBER = re.compile(r"[^0#?%/@.]*([#?0, ]*)(?:\.(0*)[#?]*)?[^0#?%/@.,]*")
_SHOWN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def binary_error(code: int) -> CellError:
    return CellError(_ERRORS.get(code, "#N/A"))


def uncalculated(formula: str) -> CellError:
    """The cell of a formula whose result the file does not hold: the formula itself, from `=`."""
    return CellError("=" + formula.removeprefix("of:").lstrip("=")[:60])


@lru_cache(maxsize=1024)
def converter(code: str, from_1904: bool = False) -> Converter:
    """For an Excel format such as `0000`, `#,##0.000` or `dd.mm.yyyy`."""
    bare = _LITERAL.sub("'", BUILT_IN_FORMATS.get(code, code)[:255]).partition(";")[0].lower()
    if re.search(r"\[[hms]+\]", bare):
        return _duration
    if re.search(r"[dmyhs]", bare) and not re.search(r"[#?]|(?<![.,0])0|0\.0", bare):
        return partial(_moment, from_1904=from_1904)
    # Polish Excel groups thousands with a literal space.
    if plain := _PLAIN_NUMBER.fullmatch(re.sub(r"(?<=#)'(?=#)", "", bare)):
        digits, decimals = plain[1].count("0"), len(plain[2] or "")
        if digits > 1 or decimals:
            return partial(_padded, digits=digits, decimals=decimals)
    return float


def as_shown(value: float, text: str) -> float:
    """`value`, remembering `text` if that is the same number written with more zeros."""
    shown = "".join(text.split()).replace(",", ".")
    exact = f"{value:.15g}"
    if shown != exact and _SHOWN_NUMBER.fullmatch(shown) and f"{float(shown):.15g}" == exact:
        return FormattedNumber(value, shown)
    return value


def iso_moment(text: str) -> date | datetime | time:
    """A date or a time written as in ISO 8601. Midnight gives a plain date."""
    if text[2:3] == ":":
        return time.fromisoformat(text).replace(tzinfo=None)
    return _date_if_midnight(datetime.fromisoformat(text).replace(tzinfo=None))


def _padded(value: float, digits: int, decimals: int) -> float:
    exact = f"{abs(value):.15g}"
    whole, _, fraction = exact.partition(".")
    if (len(whole) >= digits and len(fraction) >= decimals) or not (whole + fraction).isdigit():
        return value
    shown = f"{whole.zfill(digits)}.{fraction.ljust(decimals, '0')}".rstrip(".")
    return FormattedNumber(value, "-" + shown if value < 0 else shown)


def _duration(value: float) -> timedelta:
    return timedelta(milliseconds=round(value * 86_400_000))


def _moment(value: float, from_1904: bool) -> date | datetime | time | float:
    """Excel counts days from 1900, and believes in 29 February of that year, its day 60."""
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if value < 60 else 30)
    with suppress(OverflowError, ValueError):  # Beyond the calendar it can only be a number.
        moment = start + _duration(value)
        return moment.time() if 0 <= value < 1 else _date_if_midnight(moment)
    return value


def _date_if_midnight(moment: datetime) -> date | datetime:
    return moment.date() if moment.time() == time() else moment

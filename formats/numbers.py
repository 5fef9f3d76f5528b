"""Decimal numbers as people type them."""

import re

from formats.messages import Message, msg

_PLAIN = re.compile(r"[-+]?(?:\d{1,15}(?:[.,]\d*)?|[.,]\d+)", re.ASCII)
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '’\u00a0\u202f\u2009][0-9]{3}){1,4}(?:[.,]\d+)?", re.ASCII)
_ENGLISH = re.compile(r"[-+]?\d{1,3}(?:(?:,\d{3}){1,4}\.\d+|(?:,\d{3}){2,4})", re.ASCII)
_CONTINENTAL = re.compile(r"[-+]?\d{1,3}(?:(?:\.\d{3}){1,4},\d+|(?:\.\d{3}){2,4})", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d(?:[.,](\d*))?[eE]([-+]?\d{1,2})", re.ASCII)
#: The marks of degrees, minutes and seconds, with what word processors make of them.
DEGREE_MARK, MINUTE_MARK = "[°º˚]", "['′’‘´`]"
SECOND_MARK = f'(?:["″”“˝]|{MINUTE_MARK}{{2}})'
_DEGREES = re.compile(
    rf"(\d{{1,3}})\s*{DEGREE_MARK}\s*(\d\d?)\s*{MINUTE_MARK}\s*(\d\d?(?:[.,]\d+)?)\s*{SECOND_MARK}?"
    rf"|(\d{{1,3}}(?:[.,]\d+)?)\s*{DEGREE_MARK}",
    re.ASCII,
)


def parse_decimal(text: str) -> float | None:
    """Read a finite number with a decimal point or comma, or return None.

    A single comma or point is always the decimal mark. An exponent is accepted only where the
    digits still reach hundredths: `5,42E+06` is what a spreadsheet leaves of a coordinate.
    """
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    text = text.replace("\u2212", "-")
    if _PLAIN.fullmatch(text) or _SPACED.fullmatch(text):
        return float(re.sub(r"[^-+\d.]", "", text.replace(",", ".")))
    if _ENGLISH.fullmatch(text):
        return float(text.replace(",", ""))
    if _CONTINENTAL.fullmatch(text):
        return float(text.replace(".", "").replace(",", "."))
    match = _SCIENTIFIC.fullmatch(text)
    if match and len(match[1] or "") - int(match[2]) >= 2:
        return float(text.replace(",", "."))
    return None


def parse_degrees(text: str) -> float | None:
    """Read an angle that is marked as degrees, `50°10′05.1″` or `50.168°`, or return None."""
    match = _DEGREES.fullmatch(text)
    if not match:
        return None
    degrees, minutes, seconds, decimal = (parse_decimal(part or "") or 0 for part in match.groups())
    return decimal + degrees + minutes / 60 + seconds / 3600 if minutes < 60 >= seconds else None


def is_scientific(text: str) -> bool:
    return bool(_SCIENTIFIC.fullmatch(text))


def commas_twice() -> Message:
    return msg(
        "commas both separate the columns and mark the decimals. "
        "Save the file with semicolons, or with decimal points."
    )

"""The map's font: how large a text comes out, and which characters it may hold."""

import re
import unicodedata
from functools import lru_cache

FONT = "'Liberation Sans', Arial, sans-serif"
#: The height of capitals, as a part of the font's size.
CAPITALS = 0.72
LONGEST = 80

#: Arial's widths, as parts of the font's size. Other characters are as wide as a digit.
_WIDTHS = {
    letter: width
    for letters, width in {
        "ijlł'": 0.22,
        " .,:/ftI!": 0.28,
        "r-()": 0.33,
        "cksvxyzJ": 0.5,
        "FTZ": 0.61,
        "ABEKPSVXY": 0.67,
        "wCDHNRU": 0.72,
        "GOQ": 0.78,
        "mM": 0.83,
        "W": 0.94,
    }.items()
    for letter in letters
}
#: For DejaVu Sans, which is wider and stands in where neither font is installed.
_ALLOWANCE = 1.1
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, without the characters that XML forbids or that turn the writing."""
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def shortened(text: str) -> str:
    text = printable(text)
    return text if len(text) <= LONGEST else text[: LONGEST - 1] + "…"


@lru_cache(maxsize=4096)
def width_of(text: str) -> float:
    """About how wide a text is, in heights of its capitals."""
    bare = (unicodedata.normalize("NFD", letter)[0] for letter in text)
    return sum(_WIDTHS.get(letter, 0.556) for letter in bare) * _ALLOWANCE / CAPITALS

"""The quick way through a regular list, a block of lines at a time.

This only recognises blocks for which `rows.parse_row` is sure to give the same points. Anything
else, and so every error message, is left to that function.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.points.cells import SPACES
from formats.points.model import HEIGHT_RANGE, MAX_NUMBER_LENGTH
from formats.tables import is_total, looks_like_date

_END = "\x00"  # Decoded text never holds it.
_PLAIN_BYTES = bytes(range(0x30, 0x7B)).replace(b";", b"") + b"-./,() \t\n"
#: Numbers without these can be neither words nor dates, and need no closer look.
_WORD_OR_DATE = re.compile(r"[A-Za-z]{3}|[.-]\d\d[.-]")
_FIGURES = b"0123456789.- "


class Block(NamedTuple):
    numbers: list[str]
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    h: NDArray[np.float64]
    rest: list[str]


def parse_block(text: str, separator: str, width: int, *, heights: bool) -> Block | None:
    """Parse whole lines of `nr X Y [H] [code]` that all have `width` cells."""
    if not text.isascii() or separator == ", ":
        return None
    if separator != SPACES:
        empty_cell = separator * 2 in text or f"\n{separator}" in f"\n{text}"
        if empty_cell or " " in text or (separator != "\t" and "\t" in text):
            return None
        text = text.replace(separator, " ")
    if text.encode().translate(None, _PLAIN_BYTES) or "//" in text:
        return None
    count = text.count("\n")
    tokens = text.replace("\n", f" {_END} ").split()
    step = width + 1
    if not 4 <= step <= 6 or len(tokens) != count * step or set(tokens[step - 1 :: step]) != {_END}:
        return None
    numbers, *columns = (tokens[i::step] for i in range(step - 1))
    x, y = _figures(columns.pop(0)), _figures(columns.pop(0))
    if x is None or y is None or max(map(len, numbers)) > MAX_NUMBER_LENGTH:
        return None
    if _any_doubtful(numbers):
        return None
    if np.abs(y).min() < 10_000:  # Small figures may be misplaced columns.
        return None
    if columns and not heights:  # Such figures may be misplaced coordinates.
        return None
    h = np.full(count, np.nan)
    if columns and not all(cell[0].isalpha() for cell in columns[0]):
        cells = columns.pop(0)
        values = _figures(cells)
        if values is None or any(cell[0] in "0.," and cell[1:].isdigit() for cell in cells):
            return None
        if values.min() < HEIGHT_RANGE[0] or values.max() > HEIGHT_RANGE[1]:
            return None
        h = values
    elif columns and any(cell[:3].lower() in ("nan", "inf") for cell in set(columns[0])):
        return None
    rest = list(map(" ".join, zip(*columns, strict=True))) if columns else [""] * count
    if columns and max(map(len, rest)) > MAX_NUMBER_LENGTH:
        return None
    return Block(numbers, x, y, h, rest)


def _any_doubtful(numbers: list[str]) -> bool:
    """Whether some number may be a total's label, or a date that a spreadsheet has made of it."""
    joined = "".join(numbers)
    if joined.encode().isdigit() or not _WORD_OR_DATE.search(" ".join(numbers)):
        return False
    words = filter(str.isalpha, (number.rstrip(":") for number in numbers))
    return any(map(looks_like_date, numbers)) or any(is_total([word]) for word in words)


def _figures(cells: list[str]) -> NDArray[np.float64] | None:
    joined = " ".join(cells)
    if "," in joined:
        joined = joined.replace(",", ".")
        cells = joined.split()
    if joined.encode().translate(None, _FIGURES):
        return None
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return values if np.abs(values).max() < 1e9 else None

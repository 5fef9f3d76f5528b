"""Writes point lists, a block of lines at a time."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from formats.numbers import parse_decimal

BLOCK = 5000

_NEEDS_QUOTES = re.compile(r'[\s";|,]|^(?:#|//)')
_FOUR_DIGITS = np.array([b"%04d" % n for n in range(10_000)]).view(np.uint32)


def write_points(
    numbers: Sequence[str],
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    h: NDArray[np.float64] | None = None,
    rest: Sequence[str] | None = None,
    decimals: int = 4,
) -> Iterator[str]:
    """Lines of `nr X Y [H] [rest]` that `read_points` reads back as the same points."""
    for start in range(0, len(numbers), BLOCK):
        part = slice(start, start + BLOCK)
        columns = [quote_numbers(numbers[part]), _pairs(x[part], y[part], decimals)]
        heights = h[part] if h is not None else np.full(len(columns[0]), np.nan)
        remarks = rest[part] if rest is not None else [""] * len(heights)
        if any(remarks) or not np.isnan(heights).all():
            columns.append(list(map(_tail, heights.tolist(), remarks)))
        pieces = ["\n"] * (len(heights) * (len(columns) + 1))
        for position, column in enumerate(columns):
            pieces[position :: len(columns) + 1] = column
        yield "".join(pieces)


def quote_numbers(numbers: Sequence[str]) -> Sequence[str]:
    """Put in quotes the numbers that would not read back as one cell."""
    joined = "".join(numbers)
    if joined.encode().isalnum():
        return numbers
    return [_quoted(number) if _NEEDS_QUOTES.search(number) else number for number in numbers]


def decimals_needed(*columns: NDArray[np.float64]) -> int:
    """The fewest decimals, from 2 to 6, that write these figures without loss."""
    for decimals in range(2, 6):
        if all(np.all(np.abs(np.round(column, decimals) - column) < 1e-8) for column in columns):
            return decimals
    return 6


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _tail(height: float, rest: str) -> str:
    if height != height:  # NaN: a remark that starts with a figure must not pass for a height.
        if rest and parse_decimal(rest.split()[0]) is not None:
            rest = _quoted(rest)
        return f" {rest}" if rest else ""
    text = f" {height:.4f}"
    text = text[:-2] + text[-2:].rstrip("0")
    return f"{text} {rest}" if rest else text


def _pairs(x: NDArray[np.float64], y: NDArray[np.float64], decimals: int) -> list[str]:
    """` X Y` for each point."""
    left, right = _digits(x, decimals), _digits(y, decimals)
    if left is None or right is None:
        pairs = zip(x.tolist(), y.tolist(), strict=True)
        return [f" {a:z.{decimals}f} {b:z.{decimals}f}" for a, b in pairs]
    ends = np.full((len(x), 1), ord("\n"), np.uint8)
    return np.hstack([left, right, ends]).tobytes().decode().split("\n")[:-1]


def _digits(values: NDArray[np.float64], decimals: int) -> NDArray[np.uint8] | None:
    """A space and the figure, as rows of bytes, where all are positive and equally long.

    That is the usual case for national coordinates, and several times quicker than `format`.
    """
    if not 1 <= decimals <= 4 or not 1 <= values.min() <= values.max() < 1e8:
        return None
    exact = values * 10**decimals
    scaled = np.rint(exact).astype(np.int64)
    for index in np.flatnonzero(np.abs(exact - scaled) > 0.499):  # Round ties as `format` does.
        scaled[index] = int(f"{values[index]:.{decimals}f}".replace(".", ""))
    width = len(str(scaled.max()))
    if len(str(scaled.min())) != width or width > 12:
        return None
    groups = np.stack([scaled // 10**8, scaled // 10**4 % 10**4, scaled % 10**4], axis=1)
    digits = _FOUR_DIGITS[groups].view(np.uint8)[:, -width:]
    out = np.empty((len(values), width + 2), np.uint8)
    out[:, 0], out[:, -decimals - 1] = ord(" "), ord(".")
    out[:, 1 : -decimals - 1], out[:, -decimals:] = digits[:, :-decimals], digits[:, -decimals:]
    return out

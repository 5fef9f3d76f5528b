"""One row of cells to one point, or to the reason why it is none."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from formats.messages import Message, excerpt, msg
from formats.numbers import commas_twice, is_scientific, parse_decimal
from formats.points.cells import Quoted, is_error
from formats.points.layout import Layout
from formats.points.model import HEIGHT_RANGE, MAX_NUMBER_LENGTH
from formats.tables import looks_like_date
from formats.units import scaled

NO_HEIGHT = ("", "-", "–", "—")
#: Under a heading that names the height, these say the same.
_NONE_IN_WORDS = ("brak", "b.d.", "bd", "b/d", "n/d", "null")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?:[ ']\d{3})+")
_NOT_A_NUMBER = re.compile(r"[-+]?(nan|inf|infinity)|#\S+[!?A]", re.IGNORECASE)
_CODE_WITH_ZEROS = re.compile(r"0\d+")
_COORDINATE = re.compile(r"-?\d{5,7}[.,]\d+")
_SPACED_GROUPS = re.compile(r"-?\d{1,3} \d{3}[ .,]")
_DECIMALS = re.compile(r"\d{1,4}")
#: Two figures this close to X and Y, in metres, are coordinates in the same system.
_NEARBY = 300_000
_COMMA_TWICE = re.compile(r"-?\d{3,7} \d{1,4} -?\d{3,7} \d{1,4}")


class Point(NamedTuple):
    number: str
    x: float
    y: float
    h: float
    rest: str


class Ungrouped(str):
    """A point number that a spreadsheet had written with its digits grouped, as in `1 001`."""


def parse_row(cells: list[str], layout: Layout, *, heights: bool) -> Point | Message:
    if len(cells) <= max(layout.number, layout.x, layout.y) or len(cells) < 3:
        if len(cells) == 2 and _COORDINATE.fullmatch(cells[0]):
            return no_number()
        return msg(
            "a point needs a number, X and Y, but the line reads “%(text)s”. "
            "If it is a remark, begin it with #.",
            text=excerpt(" ".join(cells)),
        )
    number_at = layout.number % len(cells)
    number = cells[number_at]
    x, y = parse_decimal(cells[layout.x]), parse_decimal(cells[layout.y])
    if x is None:
        return _not_a_number("X", cells[layout.x])
    if y is None:
        return _not_a_number("Y", cells[layout.y])
    x, y = scaled(x, layout.factors[0]), scaled(y, layout.factors[1])
    fault = _misplaced(cells, layout, number, y) or bad_number(number)
    if fault := fault or _run_on(cells, layout, x, y):
        return fault
    used = {number_at, layout.x, layout.y, *layout.dropped}
    h = math.nan
    if heights and layout.h is not None and layout.h < len(cells):
        height = _height(cells[layout.h], layout)
        if isinstance(height, Message):
            return height
        if height is not None:
            h = height
            used.add(layout.h)
    rest = " ".join(cell for i, cell in enumerate(cells) if i not in used and cell)
    return Point(plain_number(number), x, y, h, " ".join(rest.split()))


def plain_number(cell: str) -> str:
    """The point's number as it is written, except that `1 001` without quotes is 1001."""
    if not isinstance(cell, Quoted) and _GROUPED_NUMBER.fullmatch(cell):
        return Ungrouped(re.sub(r"\D", "", cell))
    return str(cell)


def ungrouped_note(number: str) -> Message:
    return msg(
        "the space that groups the digits of a point's number is left out, as in %(number)s.",
        number=str(number),
    )


def no_number() -> Message:
    return msg("the point has no number. Each line needs a number, then X and Y.")


def bad_number(number: str) -> Message | None:
    if not number:
        return no_number()
    if len(number) > MAX_NUMBER_LENGTH or not number.isprintable():
        return msg(
            "the point number “%(text)s” is over %(limit)s characters or holds a control character.",
            text=excerpt(number),
            limit=MAX_NUMBER_LENGTH,
        )
    if is_error(number):
        return _not_a_number("nr", number)
    if "+" in number and is_scientific(number):
        return _not_a_number("nr", number)
    return None


def _misplaced(cells: list[str], layout: Layout, number: str, y: float) -> Message | None:
    """Rows that would parse, but with the wrong figures in the columns."""
    if abs(y) < HEIGHT_RANGE[1] and layout.number == 0 and _COORDINATE.fullmatch(number):
        return no_number()
    if len(cells) >= layout.x + 4 and cells[layout.x].lstrip("-").isdigit():
        figures = " ".join(cells[layout.x : layout.x + 4])
        if _SPACED_GROUPS.match(figures):
            return msg("spaces both separate the columns and group the digits. Remove the latter.")
        if _COMMA_TWICE.fullmatch(figures):
            return commas_twice()
    return None


def _run_on(cells: list[str], layout: Layout, x: float, y: float) -> Message | None:
    """What follows the coordinates may be a part of them, or another point."""
    last = max(layout.x, layout.y)
    after = cells[last + 1 :]
    if not after:
        return None
    whole = cells[last].rstrip(".,").lstrip("-").isdigit()
    if whole and (
        (after[0][:1] in ".," and after[0][1:].isdigit())
        or (len(cells) > layout.width and _DECIMALS.fullmatch(after[0]))
    ):
        return msg(
            "“%(text)s” looks like one coordinate with a separator for its decimal mark. "
            "If these are two figures, write the coordinate with its decimals.",
            text=f"{cells[last]} {after[0]}",
        )
    figures = [parse_decimal(cell) or math.inf for cell in after]
    headed = len(cells) <= len(layout.headings) and all(layout.headings[last + 1 : len(cells)])
    for first, second in () if headed else pairwise(figures):
        nearby = abs(first - x) < _NEARBY and abs(second - y) < _NEARBY
        if nearby and min(abs(first), abs(second)) > HEIGHT_RANGE[1]:
            return msg("the line holds a second point. Each needs a line of its own.")
    if (
        x.is_integer()
        and abs(y) > 10_000 < abs(figures[0]) < math.inf
        and cells[layout.x].isdigit()
        and layout.x == 1
    ):
        return msg(
            "there is a column too many before the coordinates. Put a number that has a space "
            "in quotes, or add a header (Lp nr X Y)."
        )
    return None


def _height(cell: str, layout: Layout) -> float | Message | None:
    """The height, NaN where the cell says there is none, or None where it is a code."""
    named = layout.h_named
    if cell in NO_HEIGHT or (named and cell.lower() in _NONE_IN_WORDS):
        return math.nan
    if not named and (isinstance(cell, Quoted) or _CODE_WITH_ZEROS.fullmatch(cell)):
        return None
    value = parse_decimal(cell)
    if value is None:
        column = "Z" if layout.geocentric else "H"
        # `12.maj` is what a spreadsheet makes of 12.5. A full date may be that of the survey.
        spoilt = _NOT_A_NUMBER.fullmatch(cell) or (len(cell) < 7 and looks_like_date(cell))
        return _not_a_number(column, cell) if named or spoilt else None
    value = scaled(value, layout.factors[2])
    if not layout.geocentric and not HEIGHT_RANGE[0] <= value <= HEIGHT_RANGE[1]:
        return msg(
            "%(text)s after the coordinates cannot be a height in Poland. "
            "If it is a code, read the file without heights.",
            text=cell,
        )
    return value


def _not_a_number(column: str, cell: str) -> Message:
    if not cell:
        return msg("%(column)s is missing.", column=column)
    if is_scientific(cell):
        return msg(
            "%(column)s is “%(text)s”: a spreadsheet has cut its digits. Save it with all digits.",
            column=column,
            text=cell,
        )
    return msg(
        "%(column)s is “%(text)s”, which is not a number.", column=column, text=excerpt(cell)
    )

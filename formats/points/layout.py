"""Which column of a point list is which."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from statistics import multimode

from formats.messages import Message, msg
from formats.numbers import parse_decimal
from formats.points.cells import Quoted
from formats.points.model import MAX_LINE_LENGTH
from formats.text import fold

_HEADINGS = {
    "number": r"(nr|numer|no|id|pkt|punkt|nazwa|name|number|point|oznaczenie)"
    r"(p|pkt|punktu|punkt|id|no|nr|name|number)?",
    "ordinal": r"lp|fid|objectid",
    "x": r"(wsp|wspolrzedna|coord|point)?x(lok|local|lokalny|lokalne|coord)?|n|north|northing",
    "y": r"(wsp|wspolrzedna|coord|point)?y(lok|local|lokalny|lokalne|coord)?|e|east|easting",
    "h": r"(wsp|wspolrzedna|point)?[hz]|hn|wys|(wysokosc|rzedna)[hz]?|height|elev|elevation",
}
_ANGULAR_HEADINGS = {"x": r"b|lat|latitude|szerokosc", "y": r"l|lon|long|longitude|dlugosc"}
_FILLERS = re.compile(r"\[.*|\(.*|\d+|punktu|pkt\.?|pktu|wsp\.?|wspolrzedna")
_CONVERGENCE = re.compile(r"[-+]?\d[.,]\d{5,}")
_ZONE = re.compile(r"[1-8]|15|18|21|24|33|34")


@dataclass(frozen=True)
class Layout:
    """Positions of the columns, from 0. The number's may be -1, for last."""

    number: int = 0
    x: int = 1
    y: int = 2
    #: Where a height stands if the line has one.
    h: int | None = 3
    #: Whether a header names the height column, so that text in it is a fault and not a code.
    h_named: bool = False
    #: Columns that describe the old coordinates and would mislead beside new ones.
    dropped: tuple[int, ...] = ()
    notes: tuple[Message, ...] = ()
    #: The number of cells that most lines have.
    width: int = field(default=MAX_LINE_LENGTH, compare=False)


def detect_layout(header: list[str], sample: list[list[str]], *, angular: bool) -> Layout:
    """Find the columns from the header if it names them, otherwise from the first rows."""
    return replace(_columns(header, sample, angular), width=min(multimode(map(len, sample))))


def _columns(header: list[str], sample: list[list[str]], angular: bool) -> Layout:
    layout = _from_header(header, sample[0], angular)
    if layout is None:
        if _most(sample, _is_ewmapa):
            note = msg(
                "EWMAPA's layout: the number stands last, and the figures between it and the "
                "coordinates are not read as a height."
            )
            width = len(sample[0])
            return Layout(-1, 0, 1, None, dropped=tuple(range(2, width - 1)), notes=(note,))
        margin = min(next((i for i, cell in enumerate(row) if cell), 0) for row in sample)
        layout = Layout(margin, margin + 1, margin + 2, margin + 3)
    return _without_geonet_columns(layout, sample)


def names_coordinates(cells: list[str], *, angular: bool) -> bool:
    roles = {_role(cell, angular) for cell in cells}
    return {"x", "y"} <= roles


def _role(heading: str, angular: bool) -> str:
    key = re.sub(r"\[.*?\]|\(.*?\)|[^a-z]", "", fold(heading))
    patterns = _HEADINGS | _ANGULAR_HEADINGS if angular else _HEADINGS
    return next((role for role, pattern in patterns.items() if re.fullmatch(pattern, key)), "")


def join_headings(tokens: list[str]) -> list[str]:
    """Among space-separated headings, `Nr punktu X [m]` are two columns, not four."""
    return tokens[:1] + [token for token in tokens[1:] if not _FILLERS.fullmatch(fold(token))]


def _from_header(header: list[str], first: list[str], angular: bool) -> Layout | None:
    roles = [_role(cell, angular) for cell in header]
    if "x" not in roles or "y" not in roles:
        return None
    x, y = roles.index("x"), roles.index("y")
    numbers = [i for i, role in enumerate(roles) if role == "number"]
    numbers.sort(key=lambda i: fold(header[i]).strip() in ("id", "nazwa", "name"))
    before = [i for i in reversed(range(min(x, y))) if header[i] or first[i : i + 1] != [""]]
    unnamed = [i for i in before if roles[i] != "ordinal"]
    candidates = numbers or unnamed or before
    if not candidates:
        return None
    notes = []
    if roles.count("x") > 1 or y < x:
        notes.append(
            msg(
                "by the header, X (north) is read from the column “%(x)s” and Y (east) from “%(y)s”.",
                x=header[x],
                y=header[y],
            )
        )
    unheaded = len(header) if len(header) == max(x, y) + 1 else None
    return Layout(
        number=candidates[0],
        x=x,
        y=y,
        h=roles.index("h") if "h" in roles else unheaded,
        h_named="h" in roles,
        dropped=tuple(
            i for i, role in enumerate(roles) if role == "ordinal" and i != candidates[0]
        ),
        notes=tuple(notes),
    )


def _most(sample: list[list[str]], test: Callable[[list[str]], bool]) -> bool:
    return sum(map(test, sample)) * 2 > len(sample)


def _is_ewmapa(cells: list[str]) -> bool:
    if len(cells) < 3 or not isinstance(cells[-1], Quoted) or isinstance(cells[0], Quoted):
        return False
    values = [parse_decimal(cell) for cell in cells[:-1]]
    if None in values:
        return False
    # `1001 X Y "code"` also ends in quotes, but there the third figure is a coordinate.
    if len(values) > 2 and cells[0].isdigit():
        return False
    return all(abs(value or 0) <= 1000 for value in values[2:])


def _without_geonet_columns(layout: Layout, sample: list[list[str]]) -> Layout:
    """GEONET appends distortion [cm/km], convergence [grad] and perhaps the zone."""
    after = max(layout.x, layout.y) + 1
    for start in (after + 1, after) if not layout.h_named else (after + 1,):

        def appended(cells: list[str], start: int = start) -> bool:
            if len(cells) < start + 2 or not _CONVERGENCE.fullmatch(cells[start + 1]):
                return False
            distortion = parse_decimal(cells[start])
            return distortion is not None and abs(distortion) < 500

        if _most(sample, appended):
            note = msg(
                "GEONET's layout: distortion, convergence and zone after the coordinates "
                "are left out, and are not read as a height."
            )
            zoned = any(_ZONE.fullmatch(cell) for row in sample for cell in row[start + 2 :][:1])
            return replace(
                layout,
                h=None if start == after else layout.h,
                dropped=(*layout.dropped, *range(start, start + 2 + zoned)),
                notes=(*layout.notes, note),
            )
    return layout

"""Which column of a point list is which."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import multimode

from formats.messages import BadRow, Message, excerpt, msg
from formats.numbers import parse_decimal
from formats.points.cells import Quoted
from formats.points.headings import join_fillers, number_rank, role_of
from formats.points.model import HEIGHT_RANGE, MAX_LINE_LENGTH, ReadOptions
from formats.tables import TABLE_BESIDE, heading_key
from formats.units import conversion_note, factor_to

_CONVERGENCE = re.compile(r"[-+]?\d[.,]\d{5,}")
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
_ELLIPSOIDAL = re.compile(r"ell?ips|(?<![a-z])h?ell?\b", re.IGNORECASE)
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
    headings: tuple[str, ...] = field(default=(), compare=False)
    #: What turns X, Y and H into metres, or latitude and longitude into degrees.
    factors: tuple[float, float, float] = (1.0, 1.0, 1.0)
    #: Whether the column `h` holds a geocentric Z.
    geocentric: bool = False

    def read_with(self, options: ReadOptions) -> "Layout":
        """The layout as the user's options change it."""
        if options.geocentric and self.h_named:
            return replace(self, geocentric=True)
        if options.ignore_heights or options.geocentric:
            return replace(self, h=None, h_named=False)
        return self

    def describe(self, options: ReadOptions, *, heights: bool) -> Message:
        """Which column became what. `heights` is whether any point has one."""
        x, y = (self.y, self.x) if options.swap_xy else (self.x, self.y)
        named = {"number": self._column(self.number), "x": self._column(x), "y": self._column(y)}
        if options.geocentric:
            z = self._column(max(x, y) + 1 if self.h is None else self.h)
            return msg("number: %(number)s, X: %(x)s, Y: %(y)s, Z: %(z)s", **named, z=z)
        h = self._column(self.h) if heights and self.h is not None else msg("not read")
        return msg("number: %(number)s, X: %(x)s, Y: %(y)s, height: %(h)s", **named, h=h)

    def _column(self, index: int) -> Message:
        index = index if index >= 0 else self.width + index
        if heading := "".join(self.headings[index : index + 1]):
            return msg("column %(column)s “%(text)s”", column=index + 1, text=excerpt(heading))
        return msg("column %(column)s", column=index + 1)


def detect_layout(header: list[str], sample: list[list[str]], *, angular: bool) -> Layout:
    """Find the columns from the header if it names them, otherwise from the first rows.

    Raises `BadRow` if the header leaves the points without a number, or gives an unknown unit.
    """
    return replace(_columns(header, sample, angular), width=min(multimode(map(len, sample))))


def _columns(header: list[str], sample: list[list[str]], angular: bool) -> Layout:
    layout = _from_header(header, sample, angular)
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
    roles = {role_of(cell, angular=angular) for cell in cells if not cell[:1].isdigit()}
    return {"x", "y"} <= roles


def join_headings(tokens: list[str]) -> list[str]:
    """Among space-separated headings, `Nr punktu X [m]` are two columns, not four."""
    return join_fillers(tokens)


def _from_header(header: list[str], sample: list[list[str]], angular: bool) -> Layout | None:
    roles = [role_of(cell, angular=angular) for cell in header]
    if "x" not in roles or "y" not in roles:
        return None
    if roles[0] in ("x", "y") and "number" not in roles and _most(sample, _numbered(header)):
        header, roles = ["", *header], ["", *roles]  # The numbers' column has no heading.
    x, y = roles.index("x"), roles.index("y")
    number = _number_column(header, roles, sample)
    for shift in range(1, len(header) - max(number, x, y)):
        again = all(header[i + shift] == header[i] for i in (number, x, y))
        if again and not _values(sample, number + shift) <= _values(sample, number):
            raise BadRow(TABLE_BESIDE)
    heights = [i for i, role in enumerate(roles) if role == "h"]
    # Of two systems' columns, X and Y are the first's. A normal height goes before any other.
    heights.sort(key=lambda i: (not _values(sample, i), _is_ellipsoidal(header[i], header)))
    after = max(x, y) + 1
    unheaded = after if not any(header[after:]) and number != after else None
    layout = Layout(
        number=number,
        x=x,
        y=y,
        h=heights[0] if heights else unheaded,
        h_named=bool(heights),
        dropped=tuple(i for i, role in enumerate(roles) if role == "ordinal" and i != number),
        headings=tuple(header),
    )
    layout = replace(layout, notes=tuple(_doubts(layout, roles, sample)))
    return _with_units(layout, "deg" if angular else "m")


def _values(sample: list[list[str]], column: int) -> set[str]:
    return {row[column] for row in sample if column < len(row)} - {""}


def _is_ellipsoidal(heading: str, header: list[str]) -> bool:
    """Beside a capital H, a small h is the height above the ellipsoid."""
    small = heading.split()[0] == "h" and f"H{heading[1:]}" in header
    return small or bool(_ELLIPSOIDAL.search(heading))


def _numbered(header: list[str]) -> Callable[[list[str]], bool]:
    return lambda row: len(row) > len(header) and not _DECIMAL.fullmatch(row[0])


def _number_column(header: list[str], roles: list[str], sample: list[list[str]]) -> int:
    """The column headed as the number; or the likeliest before the coordinates, a code's last."""
    values = partial(_values, sample)
    if named := [i for i, role in enumerate(roles) if role == "number"]:
        return min(named, key=lambda i: (not values(i), number_rank(header[i])))
    order = {"": 0, "ordinal": 1, "other": 2}
    first = min(roles.index("x"), roles.index("y"))
    before = [i for i in range(first) if roles[i] in order and (header[i] or values(i))]
    if not before:
        raise BadRow(msg("the points have no number. Add a column of numbers, and head it “Nr”."))
    for i in before:  # A symbol that no two points share is no code.
        if heading_key(header[i]).startswith("symbolp") and len(values(i)) == len(sample):
            return i
    return min(before, key=lambda i: (order[roles[i]], -len(values(i)), -i))


def _doubts(layout: Layout, roles: list[str], sample: list[list[str]]) -> Iterator[Message]:
    """What was chosen where the header allows another reading."""
    header = [excerpt(heading) for heading in layout.headings]
    if roles.count("x") > 1 or layout.y < layout.x:
        yield msg(
            "by the header, X (north) is read from the column “%(x)s” and Y (east) from “%(y)s”.",
            x=header[layout.x],
            y=header[layout.y],
        )
    if header[layout.number] and (roles[layout.number] != "number" or roles.count("number") > 1):
        yield msg("the points' numbers are read from “%(text)s”.", text=header[layout.number])
    if roles.count("h") > 1 and layout.h is not None:
        yield msg("of several heights, “%(text)s” is read.", text=header[layout.h])
    unknown = [i for i, role in enumerate(roles) if not role and i != layout.number]
    for i in unknown if layout.h is None else ():
        if any(_could_be_height(row[i]) for row in sample if i < len(row)):
            yield msg(
                "column %(column)s “%(text)s” is not read as the height, though its figures could "
                "be heights. If they are, head it “H”.",
                column=i + 1,
                text=header[i],
            )


def _could_be_height(cell: str) -> bool:
    value = parse_decimal(cell)
    return value is not None and HEIGHT_RANGE[0] <= value <= HEIGHT_RANGE[1]


def _with_units(layout: Layout, unit: str) -> Layout:
    header = layout.headings
    height = header[layout.h] if layout.h_named and layout.h is not None else ""
    columns = [(header[layout.x], unit), (header[layout.y], unit), (height, "m")]
    x, y, h = (factor_to(unit, heading) for heading, unit in columns)
    notes = [
        conversion_note(*column) for column, f in zip(columns, (x, y, h), strict=True) if f != 1
    ]
    return replace(layout, factors=(x, y, h), notes=(*layout.notes, *notes))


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

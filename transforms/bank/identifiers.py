"""G-2's 13-digit identifier of a point (§§ 20-24), as in 5316.125481.140."""

import math
import re
from typing import NamedTuple

from transforms.bank.classes import HORIZONTAL, VERTICAL

_FORM = re.compile(
    r"(4[89]|5[0-5])(1[3-9]|2[0-4])\.?([0-5]\d[0-5])([0-5]\d[0-5])\.?(\d)(\d)(\d)", re.ASCII
)
#: A cell is 10″ by 10″.
_CELLS_PER_DEGREE = 360
#: A point on a cell's edge may have been numbered from slightly other coordinates.
_MARGIN = 0.2 / 3600


class Decoded(NamedTuple):
    #: The cell's south-west corner, in degrees.
    latitude: float
    longitude: float
    ordinal: int
    point_class: str
    height_class: str
    #: "eccentric" or "directional", with its own number; such a point bears its centre's cell.
    companion: str
    companion_number: int | None

    def holds(self, latitude: float, longitude: float) -> bool:
        offsets = (latitude - self.latitude, longitude - self.longitude)
        return all(-_MARGIN <= offset <= 1 / _CELLS_PER_DEGREE + _MARGIN for offset in offsets)


def cell_of(latitude: float, longitude: float) -> str:
    """The first ten digits."""
    (b, north), (el, east) = (
        divmod(math.floor(round(angle * _CELLS_PER_DEGREE, 7)), _CELLS_PER_DEGREE)
        for angle in (latitude, longitude)
    )
    return f"{b}{el}.{north // 6:02}{north % 6}{east // 6:02}{east % 6}"


def identifier_of(cell: str, ordinal: int, point_class: str, height_class: str) -> str:
    horizontal = HORIZONTAL.index(point_class) + 1 if point_class else 0
    vertical = VERTICAL.index(height_class) + 1 if height_class else 0
    return f"{cell}.{ordinal}{horizontal}{vertical}"


def dotted(identifier: str) -> str:
    digits = identifier.replace(".", "")
    return f"{digits[:4]}.{digits[4:10]}.{digits[10:]}"


def decode(text: str) -> Decoded | None:
    """None unless it is an identifier, with or without its dots."""
    if not (found := _FORM.fullmatch(text.strip())):
        return None
    b, el, north, east, ordinal, horizontal, vertical = map(int, found.groups())
    latitude, longitude = (
        degrees + (part // 10 * 6 + part % 10) / _CELLS_PER_DEGREE
        for degrees, part in ((b, north), (el, east))
    )
    if horizontal > len(HORIZONTAL):
        companion = "directional" if horizontal == 9 else "eccentric"
        return Decoded(latitude, longitude, ordinal, "", "", companion, vertical)
    if vertical > len(VERTICAL):
        return None
    classes = ("", *HORIZONTAL)[horizontal], ("", *VERTICAL)[vertical]
    return Decoded(latitude, longitude, ordinal, *classes, "", None)

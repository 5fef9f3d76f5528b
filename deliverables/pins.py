"""A defect's pin: the point or the area on the map that the defect is about.

A pin is a list of `[north, east]` in metres: one pair for a point, three or more for the corners of
an area, and none for a defect that has no place on the map.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from shapely import Geometry

from formats.messages import excerpt
from formats.numbers import parse_decimal
from transforms.geodesy.catalogue import SYSTEMS

Corners = Sequence[Sequence[float]]

MAX_CORNERS = 200
#: The widest area, in metres. A wider one has a mistyped corner.
MAX_SPAN = 20_000
#: The smallest area, in square metres.
MIN_AREA = 0.01

#: A comma is a decimal mark unless a whole coordinate follows it.
_DECIMALS = r"(?:\.\d+|,\d{1,4}(?!\d))?"
_NUMBER = re.compile(rf"-?(?:\d{{1,3}}(?:[ \u00a0\u202f]\d{{3}}(?!\d))+|\d+){_DECIMALS}", re.ASCII)
_BETWEEN_NUMBERS = re.compile(r"[\s,;()\[\]]+|[XY]\s*[=:]?", re.IGNORECASE)


@dataclass(frozen=True)
class Pin:
    """Checked corners, with the system that they are in."""

    corners: Corners = ()
    system: str = ""

    def __bool__(self) -> bool:
        return bool(self.corners)

    @property
    def is_area(self) -> bool:
        return len(self.corners) > 1

    @property
    def geometry(self) -> Geometry | None:
        places = [(east, north) for north, east in self.corners]
        if not places:
            return None
        return shapely.Polygon(places) if self.is_area else shapely.Point(places[0])

    @property
    def area(self) -> float:
        """In square metres."""
        return float(shapely.area(self.geometry))

    @property
    def centre(self) -> tuple[float, float]:
        """North and east of the point itself, or of a point inside the area."""
        inside = shapely.point_on_surface(self.geometry)
        return round(inside.y, 2), round(inside.x, 2)

    @property
    def text(self) -> str:
        return corners_text(self.corners)


def corners_text(corners: Corners) -> str:
    """A line for each corner, which `read_corners` reads back."""
    return "\n".join(f"{north:.2f} {east:.2f}" for north, east in corners)


def read_corners(text: str) -> list[list[float]]:
    """Pairs of X and Y, as a person types them or the map puts them in an address."""
    corners: list[list[float]] = []
    figures: list[float] = []
    for number, line in enumerate(text.splitlines(), 1):
        found = [parse_decimal(figure) for figure in _NUMBER.findall(line)]
        figures = [figure for figure in found if figure is not None]
        stray = _BETWEEN_NUMBERS.sub("", _NUMBER.sub(" ", line))
        if stray or len(figures) % 2 or len(figures) < len(found):
            raise ValidationError(
                _("Line %(line)s, “%(text)s”, is not a pair of coordinates X and Y.")
                % {"line": number, "text": excerpt(line.strip())}
            )
        corners += [figures[at : at + 2] for at in range(0, len(figures), 2)]
    return corners


def checked_pin(corners: Corners, systems: Sequence[str]) -> Pin:
    """The corners to the centimetre, in the first of `systems` whose ground they lie on.

    Repeated corners are dropped. Anything else that is not a point or a simple area of a sensible
    size raises `ValidationError`.
    """
    if not corners:
        return Pin()
    if any(len(pair) != 2 or not all(map(math.isfinite, pair)) for pair in corners):
        raise ValidationError(_("Each corner needs two numbers, X and Y."))
    rounded = ([round(float(north), 2), round(float(east), 2)] for north, east in corners)
    distinct = [corner for corner, _repeats in groupby(rounded)]
    if len(distinct) > 1 and distinct[0] == distinct[-1]:
        distinct.pop()
    if len(distinct) == 2 or len(distinct) > MAX_CORNERS:
        raise ValidationError(
            _("Give one point, or from 3 to %(most)s corners of an area.") % {"most": MAX_CORNERS}
        )
    pin = Pin(distinct, _system_of(distinct, systems))
    if pin.is_area:
        _check_area(pin.geometry)
    return pin


def _system_of(corners: Corners, systems: Sequence[str]) -> str:
    for system in systems:
        if _lies_in(corners, system):
            return system
    swapped = [(east, north) for north, east in corners]
    if any(_lies_in(swapped, system) for system in systems):
        raise ValidationError(_("X and Y are swapped. Give X (north) first, then Y (east)."))
    raise ValidationError(
        _("These coordinates do not lie in %(system)s.") % {"system": ", ".join(systems)}
    )


def _lies_in(corners: Corners, system: str) -> bool:
    if system not in SYSTEMS or SYSTEMS[system].angular:
        return False
    with np.errstate(all="ignore"):
        position = SYSTEMS[system].to_geodetic(np.array([complex(*pair) for pair in corners]))
    return not np.isnan(position.tan_b).any()


def _check_area(area: Geometry) -> None:
    west, south, east, north = area.bounds
    if max(east - west, north - south) > MAX_SPAN:
        raise ValidationError(
            _("The area is more than %(km)s km across. Look for a mistyped corner.")
            % {"km": MAX_SPAN // 1000}
        )
    if shapely.make_valid(area).area < MIN_AREA:
        raise ValidationError(_("The corners lie on one line, so they enclose no area."))
    if not area.is_valid:
        raise ValidationError(
            _("The area's outline crosses itself. Give its corners in order, going round it once.")
        )

"""Finds the points that lie too far outside the county to be its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from formats.boundary import Boundary
from formats.messages import Message, listing, msg
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.systems import System
from transforms.geodesy.transformer import Transformer
from transforms.outline import outline_in

#: How far outside the boundary a job's own points may lie, in kilometres.
JOB_MARGIN_KM = 5
#: The same for fit, control and bank points, which must surround jobs at the boundary.
NETWORK_MARGIN_KM = 20

#: The one plane that holds all of Poland, and so a county and points of any other zone.
_PLANE = SYSTEMS["1992"]
_THINNING_M = 100
_MEASURED = 1000


@dataclass(frozen=True)
class FarPoints:
    """The points of a list that are past their margin."""

    #: Their places in the list.
    rows: NDArray[np.intp]
    #: From the boundary to the farthest of them.
    kilometres: int

    def __len__(self) -> int:
        return len(self.rows)

    def describe(self, numbers: Sequence[str]) -> Message:
        """`numbers` are those of the whole list."""
        return msg(
            "Points that lie far outside the county's boundary, up to %(kilometres)s km: "
            "%(count)s of %(all)s (%(numbers)s).",
            kilometres=self.kilometres,
            count=len(self),
            all=len(numbers),
            numbers=listing((numbers[row] for row in self.rows.tolist()), 10),
        )


def find_far_points(
    boundary: Boundary | None, points: Complexes, system: System, network: NDArray[np.intp]
) -> FarPoints | None:
    """None if all are near, or there is no boundary. `network` are the rows with the wider margin."""
    rings = outline_in(boundary, _PLANE)
    if not rings:
        return None
    polygons = [shapely.Polygon(np.column_stack([ring.real, ring.imag])) for ring in rings]
    county = shapely.union_all(shapely.make_valid(polygons)).simplify(_THINNING_M)
    places = Transformer(system, _PLANE).attempt(points)
    near = _within(county, JOB_MARGIN_KM, places)
    near[network] = _within(county, NETWORK_MARGIN_KM, places[network])
    if near.all():
        return None
    return FarPoints(np.flatnonzero(~near), _farthest_km(county, places[~near]))


def confirmed_by(person: str) -> Message:
    return msg(
        "%(person)s has confirmed that the points outside the county belong to this work.",
        person=person,
    )


def _within(county: shapely.Geometry, kilometres: int, places: Complexes) -> NDArray[np.bool_]:
    area = county.buffer(kilometres * 1000)
    shapely.prepare(area)
    inside: NDArray[np.bool_] = shapely.intersects_xy(area, places.real, places.imag)
    return inside


def _farthest_km(county: shapely.Geometry, places: Complexes) -> int:
    """Of a long list, only the points farthest from the county's centre are measured."""
    centre = complex(county.centroid.x, county.centroid.y)
    places = places[np.isfinite(places)]
    places = places[np.argsort(-np.abs(places - centre))[:_MEASURED]]
    metres = shapely.distance(county, shapely.points(places.real, places.imag))
    return round(float(np.max(metres, initial=0)) / 1000)

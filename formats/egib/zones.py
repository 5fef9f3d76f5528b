"""The coordinate system of a register's map, told from its coordinates."""

import numpy as np
import shapely

from formats.egib.model import Contour, Register, Shape
from formats.messages import msg

#: West, south, east and north, in kilometres. "1992" and zone 5 of "1965" are left out: their
#: coordinates look like each other's, and like those of local systems.
_EXTENTS = {
    "2000/15": (5350, 5400, 5650, 6150),
    "2000/18": (6350, 5400, 6650, 6150),
    "2000/21": (7350, 5400, 7650, 6150),
    "2000/24": (8350, 5400, 8650, 6150),
    "1965/1": (4450, 5270, 4880, 5660),
    "1965/2": (4420, 5640, 4800, 5990),
    "1965/3": (3290, 5830, 3700, 6160),
    "1965/4": (3500, 5420, 3920, 5850),
}
_SAMPLE = 1000


def systems_at(east: float, north: float) -> list[str]:
    """The zones whose coordinates look like these, in metres. Two, where zones meet."""
    return [
        system
        for system, (west, south, far_east, far_north) in _EXTENTS.items()
        if west <= east / 1000 <= far_east and south <= north / 1000 <= far_north
    ]


def settle_system(register: Register) -> None:
    """Give the register the zone that its coordinates show, if it names none or another."""
    drawn: list[Shape | Contour] = [
        *register.parcel_shapes[:_SAMPLE],
        *register.building_shapes[:_SAMPLE],
        *register.use_contours[:_SAMPLE],
        *register.class_contours[:_SAMPLE],
    ]
    points = shapely.get_coordinates([item.geometry for item in drawn])
    shown = systems_at(*np.median(points, axis=0)) if len(points) else []
    if len(shown) != 1 or register.system in shown:
        return
    if register.system:
        note = msg(
            "the file names the system %(named)s, but its coordinates are in %(system)s, "
            "which was taken.",
            named=register.system,
            system=shown[0],
        )
    else:
        note = msg(
            "the file names no coordinate system or zone; its coordinates show %(system)s.",
            system=shown[0],
        )
    register.system = shown[0]
    register.notes.append(note)

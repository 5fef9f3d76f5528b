"""GML geometry as well-known binary, for readers that store it and need no Shapely object.

Plain points, lines and polygons, which are nearly all, are packed straight from their text. All
else, and anything doubtful, goes through `build_geometry`, which alone decides what is a fault.
"""

import struct
from typing import NamedTuple

import shapely

from formats.gml.content import NAMES
from formats.gml.elements import Element
from formats.gml.geometry import build_geometry
from formats.gml.positions import MAX_COORDINATE
from formats.messages import Message

_POINT, _LINE, _POLYGON = 1, 2, 3
#: Elements that add nothing if they have one part: the property that holds it, and its name.
_WRAPPERS = {"Curve": ("segments", "LineStringSegment"), "Surface": ("patches", "PolygonPatch")}
_pack_point = struct.Struct("<BIdd").pack


class Packed(NamedTuple):
    #: None if the geometry is broken; `fault` then says why.
    wkb: bytes | None
    #: West, south, east and north.
    bounds: tuple[float, float, float, float] | tuple[None, None, None, None] = (None,) * 4
    #: 0 for points, 1 for lines and 2 for areas.
    dimension: int = 0
    srs_name: str = ""
    fault: Message | None = None


def pack_geometry(element: Element) -> Packed:
    """Never raises for bad content."""
    try:
        return _plain(element)
    except (ValueError, IndexError):
        built = build_geometry(element)
        return packed(built.geometry, built.fault, built.srs_name)


def packed(geometry: shapely.Geometry | None, fault: Message | None, srs_name: str = "") -> Packed:
    if geometry is None or geometry.is_empty:
        return Packed(None, srs_name=srs_name, fault=fault)
    dimension = int(shapely.get_dimensions(geometry))
    return Packed(geometry.wkb, geometry.bounds, dimension, srs_name, fault)


def plain_point(element: Element) -> tuple[float, float]:
    """East and north of a `Point` with one `pos` of two numbers. Else raises ValueError."""
    if len(element) != 1:
        raise ValueError
    pos = element[0]
    first, second = (pos.text or "").split()
    north, east = float(first), float(second)
    if NAMES[pos.tag] != "pos" or not abs(north) + abs(east) < MAX_COORDINATE:
        raise ValueError
    return east, north


def _plain(element: Element) -> Packed:
    """Raises ValueError for whatever is not plain."""
    srs_name = element.get("srsName")
    if not srs_name or element.get("srsDimension", "2") != "2":
        raise ValueError
    kind = NAMES[element.tag]
    if kind == "Point":
        east, north = plain_point(element)
        return Packed(_pack_point(1, _POINT, east, north), (east, north, east, north), 0, srs_name)
    if kind in _WRAPPERS:
        holder = _only_child(element)
        part = _only_child(holder)
        if (NAMES[holder.tag], NAMES[part.tag]) != _WRAPPERS[kind] or element.get("orientation"):
            raise ValueError
        element, kind = part, NAMES[part.tag]
    if kind in ("LineString", "LineStringSegment"):
        return _run(element, struct.pack("<BI", 1, _LINE), 1, srs_name)
    shell = _only_child(element)
    ring = _only_child(shell)
    if kind not in ("Polygon", "PolygonPatch") or NAMES[shell.tag] != "exterior":
        raise ValueError
    if NAMES[ring.tag] != "LinearRing":
        raise ValueError
    return _run(ring, struct.pack("<BII", 1, _POLYGON, 1), 2, srs_name)


def _only_child(element: Element) -> Element:
    if len(element) != 1 or element.get("srsDimension", "2") != "2":
        raise ValueError
    return element[0]


def _run(element: Element, head: bytes, dimension: int, srs_name: str) -> Packed:
    part = _only_child(element)
    if NAMES[part.tag] != "posList" or part.get("srsDimension", "2") != "2":
        raise ValueError
    values = list(map(float, (part.text or "").split()))
    norths, easts = values[::2], values[1::2]
    if len(easts) != len(norths) or len(easts) < 2 * dimension:
        raise ValueError
    if dimension == 2 and values[:2] != values[-2:]:
        raise ValueError
    bounds = west, south, east, north = min(easts), min(norths), max(easts), max(norths)
    total = sum(values)  # min and max may pass over a NaN.
    if total != total or not max(-west, -south, east, north) < MAX_COORDINATE:
        raise ValueError
    values[::2], values[1::2] = easts, norths
    wkb = head + struct.pack(f"<I{len(values)}d", len(easts), *values)
    return Packed(wkb, bounds, dimension, srs_name)

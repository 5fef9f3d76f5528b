"""A county's outline, from GeoJSON or a point list."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from formats.limits import check_size
from formats.messages import Message, Refusal, excerpt, listing, located, msg
from formats.points import ReadOptions, read_points
from formats.text import decode
from formats.workbooks import is_workbook

MAX_BYTES = 50_000_000
MAX_VERTICES = 500_000
GEOGRAPHIC = "BL-GRS80"

#: Rough extents (X from, X to, Y from, Y to): enough to recognise a system and swapped axes.
EXTENTS = {
    GEOGRAPHIC: (48.7, 55.3, 13.7, 24.6),
    "1992": (100e3, 830e3, 130e3, 900e3),
    "1965/1": (5250e3, 5720e3, 4380e3, 4890e3),
    "1965/2": (5580e3, 6030e3, 4380e3, 4830e3),
    "1965/3": (5800e3, 6200e3, 3270e3, 3750e3),
    "1965/4": (5370e3, 5870e3, 3490e3, 3930e3),
    "1965/5": (730e3, 1050e3, 120e3, 360e3),
    **{f"2000/{3 * z}": (5400e3, 6140e3, z * 1e6 + 320e3, z * 1e6 + 680e3) for z in (5, 6, 7, 8)},
}
_CRS = {"CRS84": GEOGRAPHIC, "4326": GEOGRAPHIC, "4258": GEOGRAPHIC, "2180": "1992"} | {
    str(2171 + zone): f"2000/{3 * zone}" for zone in (5, 6, 7, 8)
}

Ring = list[list[float]]


@dataclass(frozen=True)
class Boundary:
    """Closed rings of [north, east] in a named system. Several may nest, as gminas in a county."""

    system: str
    rings: list[Ring]


def read_boundary(data: bytes, name: str, systems: Sequence[str]) -> Boundary:
    """`systems` are those that a file which names none may be in, the likeliest first."""
    check_size(data, name, MAX_BYTES)
    systems = [system for system in systems if system in EXTENTS]
    text = "" if is_workbook(data) else decode(data, name).text
    if text.lstrip().startswith("<"):
        cause = msg("GML and KML are not read here. Save the boundary as GeoJSON, such as in QGIS.")
        raise Refusal(located(cause, name))
    if text.lstrip().startswith(("{", "[")):
        rings, systems = _from_geojson(text, name, [GEOGRAPHIC, *systems])
    else:
        points = read_points(data, name, ReadOptions(max_points=MAX_VERTICES))
        vertices = np.column_stack([points.x, points.y])
        _system_of(vertices, systems, name, points.lines)
        if len(vertices) > 3 and not shapely.LinearRing(vertices).is_simple:
            cause = msg("the outline crosses itself. List its points in order around the county.")
            raise Refusal(located(cause, name))
        rings = [vertices]
    system = _system_of(np.concatenate(rings), systems, name)
    return Boundary(system, [_outline(ring, system, name) for ring in rings])


def _from_geojson(text: str, name: str, systems: list[str]) -> tuple[list[np.ndarray], list[str]]:
    def refuse(cause: Message, line: int | None = None) -> Refusal:
        return Refusal(located(cause, name, line))

    try:
        document = json.loads(text)
        rings = [np.array([[v[1], v[0]] for v in ring], float) for ring in _rings(document)]
        crs = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
    except json.JSONDecodeError as error:
        raise refuse(msg("this is not valid JSON."), error.lineno) from None
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError):
        raise refuse(msg("this is JSON, but not GeoJSON.")) from None
    if not rings or any(ring.ndim != 2 for ring in rings):
        raise refuse(msg("the file holds no polygon."))
    if sum(map(len, rings)) > MAX_VERTICES:
        raise refuse(msg("the outline has over %(limit)s vertices.", limit=MAX_VERTICES))
    if crs and crs.rsplit(":")[-1] not in _CRS:
        raise refuse(msg("use WGS 84, 1992 or 2000 instead of “%(crs)s”.", crs=excerpt(crs)))
    return rings, [_CRS[crs.rsplit(":")[-1]]] if crs else systems


def _rings(node: dict[str, Any] | None) -> Iterator[Any]:
    match node and node["type"]:
        case "FeatureCollection" | "GeometryCollection" if node:
            for member in node.get("features") or node.get("geometries") or []:
                yield from _rings(member)
        case "Feature" if node:
            yield from _rings(node["geometry"])
        case "Polygon" | "MultiLineString" if node:
            yield from node["coordinates"]
        case "MultiPolygon" if node:
            for polygon in node["coordinates"]:
                yield from polygon
        case "LineString" if node:
            yield node["coordinates"]


def _inside(vertices: np.ndarray, system: str) -> np.ndarray:
    south, north, west, east = EXTENTS[system]
    x, y = vertices.T
    inside: np.ndarray = (x >= south) & (x <= north) & (y >= west) & (y <= east)
    return inside


def _system_of(
    vertices: np.ndarray, systems: Sequence[str], name: str, lines: np.ndarray | None = None
) -> str:
    best = max(systems, key=lambda system: int(_inside(vertices, system).sum()))
    outside = np.flatnonzero(~_inside(vertices, best))
    if not len(outside):
        return best
    first = vertices[outside[:1]]
    if any(_inside(first[:, ::-1], system)[0] for system in systems):
        cause = msg("north and east look swapped.")
    else:
        cause = msg(
            "the vertex %(x)s %(y)s is not in Poland in any of these systems: %(systems)s.",
            x=float(first[0, 0]),
            y=float(first[0, 1]),
            systems=listing(systems),
        )
    raise Refusal(located(cause, name, None if lines is None else lines[outside[0]]))


def _outline(vertices: np.ndarray, system: str, name: str) -> Ring:
    """The ring closed and thinned to about 5 m, which no sketch of a county shows."""
    if len(np.unique(vertices, axis=0)) < 3:
        raise Refusal(located(msg("an outline needs at least three different points."), name))
    ring = shapely.LinearRing(vertices)
    thinned = ring.simplify(0.00005 if system == GEOGRAPHIC else 5.0, preserve_topology=False)
    collapsed = shapely.get_num_coordinates(thinned) < 4
    coordinates: Ring = shapely.get_coordinates(ring if collapsed else thinned).round(6).tolist()
    return coordinates

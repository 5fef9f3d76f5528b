"""GML geometry as Shapely's. The files give north, east; the result has x east and y north."""

from typing import NamedTuple

import shapely
from shapely import Geometry

from formats.gml.curves import Tracer, members, unsupported
from formats.gml.elements import Element, local_name
from formats.gml.positions import Broken, Points, by_reference, position, positions
from formats.gml.systems import system_of
from formats.messages import Message, msg

#: Each aggregate's constructor, and the dimension of its parts.
_AGGREGATES = {
    "MultiPoint": (shapely.multipoints, 0),
    "MultiCurve": (shapely.multilinestrings, 1),
    "MultiLineString": (shapely.multilinestrings, 1),
    "MultiSurface": (shapely.multipolygons, 2),
    "MultiPolygon": (shapely.multipolygons, 2),
}
#: By Shapely's class. A mixed collection has none.
DIMENSIONS = {
    **dict.fromkeys([shapely.Point, shapely.MultiPoint], 0),
    **dict.fromkeys([shapely.LineString, shapely.MultiLineString], 1),
    **dict.fromkeys([shapely.Polygon, shapely.MultiPolygon], 2),
}


class Built(NamedTuple):
    #: None if it cannot be built; `fault` then says why. It may be invalid. Heights are dropped.
    geometry: Geometry | None
    fault: Message | None
    #: As written; "" if there is none.
    srs_name: str

    @property
    def system(self) -> str:
        return system_of(self.srs_name)


def build_geometry(element: Element, *, bare: bool = False) -> Built:
    """Never raises for bad content. A `bare` element's own text is a position."""
    srs_name = element.get("srsName") or next(
        (name for part in element.iter() if (name := part.get("srsName"))), ""
    )
    try:
        geometry = _point(position(element)) if bare else _build(element, Tracer())
    except Broken as broken:
        return Built(None, broken.cause, srs_name)
    return Built(geometry, None, srs_name)


def _build(element: Element, tracer: Tracer) -> Geometry:
    kind = local_name(element)
    if kind == "Point":
        return _point(positions(element))
    if kind in ("Polygon", "PolygonPatch"):
        return _polygon(element, tracer)
    if kind in ("Surface", "CompositeSurface"):
        patches = _parts(element, tracer, 2)
        if len(patches) == 1:
            return patches[0]
        # Patches share edges, which would make a MultiPolygon of them invalid.
        if shapely.is_valid(patches).all():
            return shapely.union_all(patches)
        return shapely.multipolygons(patches)
    if kind in _AGGREGATES:
        construct, dimension = _AGGREGATES[kind]
        return construct(_parts(element, tracer, dimension))
    if kind == "MultiGeometry":
        return shapely.geometrycollections(_parts(element, tracer, None))
    return shapely.linestrings(tracer.curve(element))


def _point(points: Points) -> Geometry:
    if len(points) != 1:
        raise Broken(msg("a point has more than one position."))
    return shapely.points(points[0])


def _parts(element: Element, tracer: Tracer, dimension: int | None) -> list[Geometry]:
    parts: list[Geometry] = []
    for member in members(element):
        built = _build(member, tracer)
        if dimension is not None and DIMENSIONS.get(type(built)) != dimension:
            raise unsupported(member)
        parts += getattr(built, "geoms", [built])
    if not parts:
        raise Broken(msg("the geometry has no coordinates."))
    return parts


def _polygon(element: Element, tracer: Tracer) -> Geometry:
    shells = list(element.iterchildren("{*}exterior", "{*}outerBoundaryIs"))
    if len(shells) != 1:
        raise Broken(msg("a polygon must have exactly one outer ring."))
    rings = []
    for holder in (*shells, *element.iterchildren("{*}interior", "{*}innerBoundaryIs")):
        if not len(holder):
            raise Broken(by_reference())
        rings += [shapely.linearrings(tracer.ring(ring)) for ring in holder]
    return shapely.polygons(rings[0], rings[1:] or None)

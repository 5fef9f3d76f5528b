"""GML's curves and rings as one run of points."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from formats.gml import arcs
from formats.gml.elements import Element, child, local_name
from formats.gml.positions import Broken, Points, by_reference, numbers, positions
from formats.messages import excerpt, msg

#: Coordinates are rounded to centimetres, and the ends of an arc given by angles are computed.
JOIN_TOLERANCE = 0.01
MAX_POINTS = 1_000_000


def members(element: Element) -> Iterator[Element]:
    """The geometries inside an aggregate's properties."""
    for holder in element:
        if local_name(holder).endswith(("Member", "Members", "segments", "patches", "baseCurve")):
            if not len(holder):
                raise Broken(by_reference())
            yield from holder


def unsupported(element: Element) -> Broken:
    kind = excerpt(local_name(element))
    return Broken(msg("geometry of the kind %(kind)s cannot be read here.", kind=kind))


class Tracer:
    """Traces one geometry's curves. It counts points, since a few bytes of arc make thousands."""

    def __init__(self) -> None:
        self._made = 0

    def ring(self, element: Element) -> Points:
        points = self.curve(element).copy()
        if math.dist(points[0], points[-1]) > JOIN_TOLERANCE:
            raise Broken(msg("a ring is not closed."))
        if len(points) < 4:
            raise Broken(msg("a ring has fewer than three corners."))
        points[-1] = points[0]
        return points

    def curve(self, element: Element) -> Points:
        match kind := local_name(element):
            case "LineString" | "LineStringSegment" | "LinearRing":
                points = positions(element)
                if len(points) < 2:
                    raise Broken(msg("a line has only one point."))
                return points
            case "Curve" | "Ring" | "CompositeCurve" | "OrientableCurve":
                points = _joined([self.curve(part) for part in members(element)])
                return points[::-1] if element.get("orientation") == "-" else points
            case "Arc" | "ArcString" | "Circle":
                return self._through(positions(element), whole=kind == "Circle")
            case "ArcByCenterPoint" | "CircleByCenterPoint":
                return self._counted(_around(element, whole=kind == "CircleByCenterPoint"))
        raise unsupported(element)

    def _through(self, points: Points, whole: bool) -> Points:
        if len(points) < 3 or len(points) % 2 == 0 or (whole and len(points) != 3):
            raise Broken(msg("an arc needs three points, and two more for each further arc."))
        given = [complex(*point) for point in points]
        parts = []
        for i in range(0, len(given) - 2, 2):
            arc = arcs.through(given[i], given[i + 1], given[i + 2], whole=whole)
            if arc is None:
                raise Broken(msg("the points of an arc do not define a circle."))
            parts.append(self._counted(arc))
        return _joined(parts)

    def _counted(self, points: list[complex]) -> Points:
        self._made += len(points)
        if self._made > MAX_POINTS:
            raise Broken(msg("the geometry has too many arcs."))
        return np.array(points, dtype=np.complex128).view(np.float64).reshape(-1, 2)


def _joined(parts: list[Points]) -> Points:
    if not parts:
        raise Broken(msg("the geometry has no coordinates."))
    for i in range(1, len(parts)):
        gap = math.dist(parts[i - 1][-1], parts[i][0])
        if gap > JOIN_TOLERANCE:
            raise Broken(msg("segments of a line do not meet: the gap is %(gap)s m.", gap=gap))
    if len(parts) == 1:
        return parts[0]
    return np.concatenate([parts[0], *(part[1:] for part in parts[1:])])


def _around(element: Element, whole: bool) -> list[complex]:
    """Angles run from the file's first axis to its second: they are bearings, from north."""
    centre = complex(*positions(element)[0])
    radius = _measure(element, "radius", {"m": 1, "km": 1000, "cm": 0.01, "9001": 1})
    if radius <= 0:
        raise Broken(msg("the points of an arc do not define a circle."))
    first = last = 0.0
    if not whole:
        degree, grad = math.pi / 180, math.pi / 200
        units = {"deg": degree, "degree": degree, "9102": degree, "rad": 1, "9101": 1}
        units |= {"grad": grad, "gon": grad, "9105": grad}
        first, last = (_measure(element, name, units) for name in ("startAngle", "endAngle"))
    start, end = (centre + cmath.rect(radius, math.pi / 2 - angle) for angle in (first, last))
    return [start, *arcs.sweep(centre, start, end, -((last - first) % math.tau or math.tau))]


def _measure(element: Element, name: str, units: dict[str, float]) -> float:
    """The first of `units` is the default."""
    part = child(element, name)
    if part is not None:
        unit = part.get("uom", next(iter(units))).rpartition(":")[2].lower()
        if unit in units:
            return float(numbers([part.text or ""])[0]) * units[unit]
    raise Broken(msg("an arc's %(name)s is missing, or in an unknown unit.", name=name))

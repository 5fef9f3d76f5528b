"""Making a boundary's polygons fit to be stored: valid, rounded and measured."""

import math
from collections.abc import Iterable

import shapely
from shapely import Geometry

from formats.boundary import GEOGRAPHIC

#: In Poland, in metres: a degree of latitude, and one of longitude divided by cos(latitude).
DEGREE, EQUATOR_DEGREE = 111_250, 111_550
#: Gaps between neighbours up to twice this wide are faults of drawing, in metres.
_GAP_BETWEEN_PARCELS, _GAP_BETWEEN_OBREBY = 0.1, 5.0


def mended(geometry: Geometry) -> Geometry:
    """The valid polygons that a geometry encloses, without heights. Empty if it has no area."""
    flat = shapely.force_2d(geometry)
    parts = [part for part in _parts(flat) if part.geom_type == "Polygon" and not part.is_empty]
    if not parts:
        return shapely.Polygon()
    if flat.geom_type in ("Polygon", "MultiPolygon") and flat.is_valid:
        return parts[0] if len(parts) == 1 else flat
    valid = shapely.make_valid(parts, method="structure", keep_collapsed=False)
    return joined(valid)


def joined(polygons: Iterable[Geometry]) -> Geometry:
    """The union of valid polygons."""
    union = shapely.union_all(list(polygons))
    return shapely.Polygon() if union.is_empty else union


def _parts(geometry: Geometry) -> list[Geometry]:
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in _parts(member)]
    return [geometry]


def dissolved(parcels: Iterable[Geometry]) -> Geometry:
    """The union of parcels, without the hairline gaps that they leave between them."""
    return _closed(joined(parcels), _GAP_BETWEEN_PARCELS)


def outline(boundaries: Iterable[Geometry]) -> Geometry:
    """The outer edge of obręby taken together, to a few metres."""
    thinned = [shapely.simplify(boundary, metre(boundary)) for boundary in boundaries]
    union = _closed(joined(map(mended, thinned)), _GAP_BETWEEN_OBREBY)
    return joined(shapely.Polygon(part.exterior) for part in _parts(union))


def _closed(polygons: Geometry, metres: float) -> Geometry:
    reach = metres * metre(polygons)
    closed = polygons.buffer(reach, join_style="mitre").buffer(-reach, join_style="mitre")
    return polygons if closed.is_empty else mended(closed)


def swapped(geometry: Geometry | None) -> Geometry | None:
    """With x and y exchanged."""
    return shapely.transform(geometry, lambda points: points[:, ::-1])


def metre(geometry: Geometry) -> float:
    """About one metre in the geometry's unit. No plane system of Poland has small coordinates."""
    return 1 / DEGREE if abs(geometry.bounds[0]) < 360 else 1.0


def as_wkt(geometry: Geometry, system: str) -> str:
    """Valid polygons as well-known text, to about a millimetre."""
    digits = 8 if system == GEOGRAPHIC else 3
    text: str = shapely.to_wkt(geometry, rounding_precision=digits)
    if shapely.from_wkt(text).is_valid:
        return text
    # Rounding has made two edges cross. Snapping to the same grid keeps them apart.
    return shapely.to_wkt(shapely.set_precision(geometry, 10**-digits), rounding_precision=digits)


def hectares(geometry: Geometry, system: str) -> float:
    """The area on the map. From degrees it is right to about one part in a thousand."""
    if system != GEOGRAPHIC:
        return round(geometry.area / 1e4, 2)
    parallel = EQUATOR_DEGREE * math.cos(math.radians(geometry.centroid.y))
    return round(geometry.area * DEGREE * parallel / 1e4, 2)

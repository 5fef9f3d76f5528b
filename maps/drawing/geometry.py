"""Plane geometry on complex numbers: an object's parts, and distances along its lines."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, pairwise

import shapely
from shapely import Geometry, LineString, Point, Polygon

from maps.drawing.objects import Box

#: No place on Earth has a greater coordinate, in metres.
_FARTHEST = 1e9
#: A stretch of a line, as the distances of its ends from the line's start.
Span = tuple[float, float]


def is_place(at: complex) -> bool:
    return -_FARTHEST < at.real < _FARTHEST and -_FARTHEST < at.imag < _FARTHEST


def holds(box: Box, at: complex, margin: float = 0) -> bool:
    west, south, east, north = box
    return west - margin <= at.real <= east + margin and south - margin <= at.imag <= north + margin


def vertices(geometry: Geometry) -> list[complex]:
    return shapely.get_coordinates(geometry).view(complex).ravel().tolist()


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def cross(first: complex, second: complex) -> float:
    """Positive if the second points to the left of the first."""
    return first.real * second.imag - first.imag * second.real


def clipped(start: complex, end: complex, box: Box) -> Span | None:
    """The part of a segment that is in the box, as fractions of its length."""
    low, high, way = 0.0, 1.0, end - start
    for at, step, least, most in (
        (start.real, way.real, box.west, box.east),
        (start.imag, way.imag, box.south, box.north),
    ):
        if step:
            enters, leaves = (least - at) / step, (most - at) / step
            low, high = max(low, min(enters, leaves)), min(high, max(enters, leaves))
        elif not least <= at <= most:
            return None
    return (low, high) if low < high else None


class Track:
    """A line or a ring through at least two places, of which no two in a row are the same."""

    def __init__(self, places: list[complex]) -> None:
        self.places = places

    @cached_property
    def distances(self) -> list[float]:
        return list(accumulate((abs(b - a) for a, b in pairwise(self.places)), initial=0.0))

    @property
    def length(self) -> float:
        return self.distances[-1]

    @property
    def closed(self) -> bool:
        return self.places[0] == self.places[-1]

    @cached_property
    def anticlockwise(self) -> bool:
        first = self.places[0]
        return sum(cross(a - first, b - first) for a, b in pairwise(self.places)) > 0

    def at(self, distance: float) -> tuple[complex, complex]:
        """The place so far along, and the line's direction there. Its ends run on straight."""
        index = bisect_right(self.distances, distance, 1, len(self.places) - 1) - 1
        start = self.places[index]
        way = unit(self.places[index + 1] - start)
        return start + way * (distance - self.distances[index]), way

    def between(self, start: float, end: float) -> list[complex]:
        distances, places = self.distances, self.places
        return [
            self.at(start)[0] if start else places[0],
            *places[bisect_right(distances, start) : bisect_left(distances, end)],
            places[-1] if end == distances[-1] else self.at(end)[0],
        ]

    def pieces(self, box: Box) -> Iterator[tuple[int, float, float]]:
        """Each segment that enters the box: its number, and the span that is inside."""
        west, south, east, north = box
        sides = [
            (at.real < west)
            | (at.real > east) << 1
            | (at.imag < south) << 2
            | (at.imag > north) << 3
            for at in self.places
        ]
        for index, (first, second) in enumerate(pairwise(sides)):
            if first & second:
                continue
            start, end = self.distances[index], self.distances[index + 1]
            if not first | second:
                yield index, start, end
            elif part := clipped(self.places[index], self.places[index + 1], box):
                low, high = (start + (end - start) * fraction for fraction in part)
                yield index, low, high if second else end

    def spans(self, box: Box) -> list[Span]:
        """The stretches that are in the box."""
        return merged((start, end) for _, start, end in self.pieces(box))

    def stations(self, box: Box, first: float, every: float) -> Iterator[float]:
        """Those of the distances first, first + every, and so on, that fall in the box."""
        for start, end in self.spans(box):
            yield from multiples(first, every, max(start, first), end)

    def beside(self, offset: float) -> "Track":
        """The parallel line so far to the left. At a sharp bend its corner is cut off."""
        ways = [unit(b - a) for a, b in pairwise(self.places)]
        before, after = (ways[-1], ways[0]) if self.closed else (ways[0], ways[-1])
        places = []
        for at, (into, out) in zip(self.places, pairwise([before, *ways, after]), strict=True):
            mean = (into + out) / 2
            if abs(mean) > 0.4:
                places.append(at + 1j * offset * mean / abs(mean) ** 2)
            else:
                places += [at + 1j * offset * into, at + 1j * offset * out]
        return Track(places)


def merged(spans: Iterator[Span]) -> list[Span]:
    """Spans in order, with those that touch made one."""
    whole: list[Span] = []
    for start, end in spans:
        if whole and whole[-1][1] >= start:
            start = whole.pop()[0]
        whole.append((start, end))
    return whole


def multiples(first: float, every: float, low: float, high: float) -> Iterator[float]:
    """The numbers from low to high that are a whole number of steps from the first."""
    for step in range(math.ceil((low - first) / every), math.floor((high - first) / every) + 1):
        yield first + step * every


def distinct(places: list[complex]) -> list[complex]:
    """Without impossible places, and without those that repeat the one before."""
    kept: list[complex] = []
    for at in places:
        if is_place(at) and (not kept or abs(at - kept[-1]) > 1e-6):
            kept.append(at)
    return kept


class Area:
    """A polygon, with its rings in the order and the direction that its file gave."""

    def __init__(self, polygon: Polygon, rings: list[Track]) -> None:
        self.polygon = polygon
        self.rings = rings

    @cached_property
    def bounds(self) -> Box:
        return Box(*self.polygon.bounds)

    @property
    def vertex_count(self) -> int:
        return sum(len(ring.places) for ring in self.rings)

    @cached_property
    def size(self) -> float:
        return self.polygon.area

    @cached_property
    def middle(self) -> complex:
        """The centre of gravity, or another place inside if that is outside."""
        centre = self.polygon.centroid
        return vertices(centre)[0] if self.contains(vertices(centre))[0] else self.inner

    @cached_property
    def inner(self) -> complex:
        """The middle of a wide stretch across it."""
        return (vertices(self.polygon.point_on_surface()) or self.rings[0].places)[0]

    def contains(self, places: list[complex]) -> list[bool]:
        xs, ys = [at.real for at in places], [at.imag for at in places]
        return shapely.contains_xy(self.polygon, xs, ys).tolist()

    def inside_is_left(self, ring: Track) -> bool:
        return ring.anticlockwise == (ring is self.rings[0])


class Parts:
    """Any geometry, taken apart. A line of no length is a point, and a flat area is a line."""

    def __init__(self, geometry: Geometry) -> None:
        self.points: list[complex] = []
        self.lines: list[Track] = []
        self.areas: list[Area] = []
        self._add(geometry)

    def _add(self, geometry: Geometry) -> None:
        if isinstance(geometry, Point | LineString):
            self._add_line(distinct(vertices(geometry)))
        elif isinstance(geometry, Polygon):
            self._add_polygon(geometry)
        else:
            for part in shapely.get_parts(geometry):
                self._add(part)

    def _add_line(self, places: list[complex]) -> None:
        if len(places) > 1:
            self.lines.append(Track(places))
        else:
            self.points += places

    def _add_polygon(self, polygon: Polygon) -> None:
        has_holes = shapely.get_num_interior_rings(polygon)
        given = [
            vertices(ring) for ring in (shapely.get_rings(polygon) if has_holes else [polygon])
        ]
        rings = [distinct(ring) for ring in given]
        sound = rings == given or all(is_place(at) for ring in given for at in ring)
        if sound and len(rings[0]) > 3 and polygon.area > 1e-9:
            self.areas.append(Area(polygon, [Track(ring) for ring in rings if len(ring) > 1]))
        else:
            for ring in rings:
                self._add_line(ring)

"""Strokes across an area: those of slopes, steps and retaining walls."""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from maps.drawing.geometry import Area, Track, distinct, is_place, multiples, unit, vertices
from maps.drawing.objects import Box

Places = NDArray[np.complex128]
Lengths = NDArray[np.float64]
Strokes = list[list[complex]]

#: The least distance between a slope's long strokes, and the least depth of a step, in metres.
_LEAST_STEP = 0.72
_LEAST_TREAD = 0.25
#: Two ends of a top edge that are this close are one place, in metres.
_SAME = 0.01
#: No stroke of a slope is longer than so many of its mean widths.
_LONGEST = 6
#: Bounds on the work for one area, beyond which it keeps only its outline.
_MOST_STROKES = 2000
_MOST_PAIRS = 2_000_000
_MOST_TOPS = 20


def slope(area: Area, starts: list[complex], ends: list[complex], box: Box) -> Strokes:
    """Long and short strokes down from each top edge.

    Without a top edge all strokes are long, so that the map claims no direction of fall.
    """
    pairs = islice(zip(starts, ends, strict=False), _MOST_TOPS)
    tops = [found for start, end in pairs if (found := _top(area, start, end))]
    if not tops:
        axis = _axis(area)
        return across(area, axis, max(_LEAST_STEP, area.size / axis.length / 2), box)
    step = max(_LEAST_STEP, area.size / sum(top.length for top, _ in tops))
    longest = _LONGEST * step
    places, ways, parts = [], [], []
    for top, inwards in tops:
        for distance, part in islice(_falls(top, step, box.grown(3 * longest)), _MOST_STROKES):
            at, way = top.at(distance)
            places.append(at)
            ways.append(way * inwards)
            parts.append(part)
    if not _affordable(area, len(places)):
        return []
    origins, normals = np.array(places), np.array(ways)
    near, far = _chords(area, origins, normals, _SAME)
    far = np.minimum(np.minimum(far, longest), _room(origins, normals))
    far[~(np.abs(near) < _SAME)] = 0
    return _strokes(origins, normals, np.zeros(len(far)), far * parts)


def steps(area: Area, guide: list[complex], every: float, box: Box) -> Strokes:
    """Treads square to the guide, or to the area's length if it has none."""
    return across(area, _guide(area, guide), max(every, _LEAST_TREAD), box)


def wall(area: Area, guide: list[complex], every: float, apart: float, box: Box) -> Strokes:
    """Pairs of slanting strokes. Without a guide they follow the wall's own side."""
    track = _guide(area, guide) if len(distinct(guide)) > 1 else _side(area)
    first = min(every, track.length) / 2
    stations = track.stations(box.grown(_breadth(area) + every), first, every)
    pairs = (distance + side * apart / 2 for distance in stations for side in (-1, 1))
    origins, ways = _along(area, track, pairs)
    slants = ways * unit(1 + 1j)
    near, far = _chords(area, origins, slants)
    # Where the wall turns, a stroke could run along the next arm instead of across this one.
    far[far - near > _breadth(area)] = np.nan
    return _strokes(origins, slants, near, far)


def across(area: Area, guide: Track, every: float, box: Box) -> Strokes:
    """Strokes square to a guide, cut where those of its next stretch begin."""
    stations = guide.stations(box.grown(2 * _breadth(area)), every, every)
    origins, ways = _along(area, guide, (at for at in stations if at < guide.length - every / 4))
    normals = ways * 1j
    near, far = _chords(area, origins, normals)
    if len(guide.places) > 2:
        near = np.maximum(near, -_room(origins, -normals))
        far = np.minimum(far, _room(origins, normals))
    return _strokes(origins, normals, near, far)


def _breadth(area: Area) -> float:
    """Several times the mean width of a long area."""
    return 2 * _LONGEST * area.size / area.polygon.length


def _falls(top: Track, step: float, box: Box) -> Iterator[tuple[float, float]]:
    """How far along the top each stroke starts, and which part of the way down it goes."""
    if top.length < step:
        yield top.length / 2, 0.5
        return
    if top.closed:
        step = top.length / round(top.length / step)
    # The strokes sit evenly between the ends, where the outline itself stands for a long one.
    halves = max(2, round(top.length / step) * 2)
    first = (top.length - halves * step / 2) / 2
    for start, end in top.spans(box):
        for distance in multiples(first, step / 2, start, end):
            half = round((distance - first) / step * 2)
            if (top.closed or half > 0) and half < halves:
                yield distance, 0.5 if half % 2 else 1


def _top(area: Area, start: complex, end: complex) -> tuple[Track, complex] | None:
    """The ring's run between two places, and the turn that leads from it into the area."""
    if not (is_place(start) and is_place(end)):
        return None
    ends = shapely.points([(start.real, start.imag), (end.real, end.imag)])
    lines = [shapely.linestrings([(at.real, at.imag) for at in ring.places]) for ring in area.rings]
    gaps = [shapely.distance(line, ends).max() for line in lines]
    nearest = int(np.argmin(gaps))
    ring = area.rings[nearest]
    first, last = shapely.line_locate_point(lines[nearest], ends).tolist()
    if abs(ring.at(first)[0] - ring.at(last)[0]) <= _SAME:
        places = ring.places if len(area.rings) > 1 else []
    elif first < last:
        places = ring.between(first, last)
    else:
        places = ring.between(first, ring.length) + ring.between(0, last)
    places = distinct(places)
    return (Track(places), 1j if area.inside_is_left(ring) else -1j) if len(places) > 1 else None


def _axis(area: Area) -> Track:
    """The line along the middle of the smallest rectangle around the area."""
    origin = area.rings[0].places[0]
    nearby = np.array(area.rings[0].places) - origin
    corners = vertices(
        shapely.oriented_envelope(shapely.linestrings(nearby.view(float).reshape(-1, 2)))
    )
    way = max((b - a for a, b in pairwise(corners[:3])), key=abs)
    return _through(area, origin + (corners[0] + corners[len(corners) // 2]) / 2, unit(way))


def _through(area: Area, at: complex, way: complex) -> Track:
    """A straight line through a place, from one end of the area to the other."""
    along = [((corner - at) / way).real for corner in area.rings[0].places]
    return Track([at + way * min(along), at + way * max(along)])


def _guide(area: Area, given: list[complex]) -> Track:
    places = distinct(given)
    if len(places) < 2:
        return _axis(area)
    if len(places) > 2:
        return Track(places)
    return _through(area, area.middle, unit(places[1] - places[0]))


def _side(area: Area) -> Track:
    """The outline from one far end of a long area to the other."""
    ring = area.rings[0]
    if len(area.rings) > 1:
        return ring
    places = ring.places
    one = max(range(len(places)), key=lambda index: abs(places[index] - area.middle))
    other = max(range(len(places)), key=lambda index: abs(places[index] - places[one]))
    return Track(places[min(one, other) : max(one, other) + 1])


def _affordable(area: Area, strokes: int) -> bool:
    return 0 < strokes < _MOST_STROKES and strokes * area.vertex_count <= _MOST_PAIRS


def _along(area: Area, track: Track, distances: Iterator[float]) -> tuple[Places, Places]:
    found = [track.at(distance) for distance in islice(distances, _MOST_STROKES)]
    table = np.array(found if _affordable(area, len(found)) else [], complex).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def _chords(area: Area, origins: Places, ways: Places, ahead: float = 0) -> tuple[Lengths, Lengths]:
    """Where each line enters the area and leaves it, in the stretch nearest to its origin."""
    hits = [np.full((len(origins), 2), np.inf)]
    for ring in area.rings:
        seen = (np.array(ring.places) - origins[:, None]) / ways[:, None]
        start, end = seen[:, :-1], seen[:, 1:]
        crosses = (start.imag > 0) != (end.imag > 0)
        part = start.imag / np.where(crosses, start.imag - end.imag, 1)
        hits.append(np.where(crosses, start.real + part * (end.real - start.real), np.inf))
    ordered = np.sort(np.hstack(hits), axis=1)
    enters, leaves = ordered[:, 0:-1:2], ordered[:, 1::2]
    nearest = np.maximum(enters - ahead, ahead - leaves).argmin(axis=1)
    rows = np.arange(len(origins))
    near, far = enters[rows, nearest], leaves[rows, nearest]
    missed = np.isinf(far)
    return np.where(missed, np.nan, near), np.where(missed, np.nan, far)


def _room(origins: Places, ways: Places) -> Lengths:
    """How far each stroke may go before it is nearer to another's origin than to its own.

    Cut there, strokes end about at the bisectors of the bends, and no two can cross.
    """
    room = np.empty(len(origins))
    for index, (origin, way) in enumerate(zip(origins, ways, strict=True)):
        seen = (origins - origin) / way
        seen = seen[seen.real > 1e-6]
        room[index] = (np.abs(seen) ** 2 / (2 * seen.real)).min(initial=np.inf)
    return room * 0.99


def _strokes(origins: Places, ways: Places, near: Lengths, far: Lengths) -> Strokes:
    drawn = far - near > 1e-3
    origins, ways = origins[drawn], ways[drawn]
    return np.column_stack([origins + ways * near[drawn], origins + ways * far[drawn]]).tolist()

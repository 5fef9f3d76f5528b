"""How each stroke of the tables is drawn along a line, and over an area."""

import math
from collections.abc import Iterator
from functools import singledispatch
from itertools import chain, islice, pairwise

import shapely

from maps.drawing import hatching
from maps.drawing.canvas import MOST_MARKS, MOST_VERTICES, Brush
from maps.drawing.geometry import Area, Parts, Track, cross, multiples, unit
from maps.drawing.objects import Box
from maps.drawing.picture import Pen
from maps.drawing.symbols import vocabulary as strokes
from maps.drawing.symbols.signs import Sign
from maps.drawing.symbols.vocabulary import Line, Stroke
from maps.drawing.symbols.wording import number

#: A pipe wider than this is two lines. One wider than the second is a slip, and stays one. In mm.
_WIDE, _TOO_WIDE = 750, 20_000
#: An area of fewer cells of its pattern than this is looked at whole, in case no sign falls in it.
_FEW_CELLS = 200


@singledispatch
def along(stroke: Stroke, brush: Brush, track: Track) -> None:
    raise TypeError(f"{stroke} cannot be drawn along a line")


@singledispatch
def over(stroke: Stroke, brush: Brush, area: Area) -> None:
    """A stroke meant for lines follows the area's rings."""
    for ring in area.rings:
        along(stroke, brush, ring)


def _within_reach(brush: Brush, sign: Sign) -> Box:
    return brush.canvas.edge.grown(sign.reach * brush.canvas.unit)


@along.register
def _line(stroke: Line, brush: Brush, track: Track) -> None:
    brush.line(track, stroke)


@along.register
def _pipe(stroke: strokes.Pipe, brush: Brush, track: Track) -> None:
    values = brush.item.values
    style = Line(stroke.width, (3, 1) if values.get("status") == "p" else None)
    sizes = [number(values, name) or 0 for name in ("srednica", "wymiarPoziomy", "wymiarPionowy")]
    width = float(next(filter(None, sizes), 0)) / 1000
    legible = width > 2 * stroke.width * brush.canvas.mm
    if stroke.doubles and _WIDE < max(sizes) < _TOO_WIDE and legible:
        brush.spread = width / 2
        brush.line(track.beside(width / 2), style)
        brush.line(track.beside(-width / 2), style)
    else:
        brush.line(track, style)


@along.register
def _band(stroke: strokes.Band, brush: Brush, track: Track) -> None:
    brush.spread = half = stroke.apart * brush.canvas.unit / 2
    left, right = track.beside(half).places, track.beside(-half).places
    ends_closed = stroke.closed and not track.closed
    brush.strokes([[*left, *reversed(right), left[0]]] if ends_closed else [left, right])


@along.register
def _marks(stroke: strokes.Marks, brush: Brush, track: Track) -> None:
    if brush.canvas.overview:
        return
    every = stroke.every * brush.canvas.unit
    first = (
        min(every, track.length) / 2 if stroke.first is None else stroke.first * brush.canvas.unit
    )
    distances = track.stations(_within_reach(brush, stroke.sign), first, every)
    if stroke.at_end:
        clear = track.length - every / 5
        inner = (distance for distance in distances if distance < clear or not distance)
        distances = chain(inner, [track.length])
    brush.signs(stroke.sign, map(track.at, distances))


@along.register
def _ends(stroke: strokes.Ends, brush: Brush, track: Track) -> None:
    start, way = track.at(0)
    brush.signs(stroke.sign, [(start, -way), track.at(track.length)])


@along.register
def _middle(stroke: strokes.Middle, brush: Brush, track: Track) -> None:
    brush.signs(stroke.sign, [track.at(track.length / 2)])


@along.register
def _spans(stroke: strokes.Spans, brush: Brush, track: Track) -> None:
    every = stroke.every * brush.canvas.unit
    back = stroke.sign.corners[0].real * brush.canvas.unit
    brush.spread = stroke.sign.corners[1].imag * brush.canvas.unit

    def places() -> Iterator[tuple[complex, complex]]:
        for index, low, high in track.pieces(_within_reach(brush, stroke.sign)):
            start, end = track.places[index : index + 2]
            way, length = unit(end - start), abs(end - start)
            low, high = low - track.distances[index], high - track.distances[index]
            if every / 2 <= length < every * 1.2:
                # Too short for a mark from each end, it has one in the middle.
                yield start + way * (length - back) / 2, way
                continue
            for pole, turn, near, far in (
                (start, way, low, high),
                (end, -way, length - high, length - low),
            ):
                for distance in multiples(
                    every / 2, every, near, min(far, length / 2 - every / 10)
                ):
                    yield pole + turn * distance, turn

    brush.signs(stroke.sign, places())


@over.register
def _outline(stroke: Line, brush: Brush, area: Area) -> None:
    for ring in area.rings:
        brush.line(ring, stroke, outline=True)


@over.register
def _inset(stroke: strokes.Inset, brush: Brush, area: Area) -> None:
    if area.vertex_count <= MOST_VERTICES:
        inside = area.polygon.buffer(-stroke.by * brush.canvas.unit, join_style="mitre")
        for part in Parts(inside).areas:
            over(stroke.stroke, brush, part)


@over.register
def _corners(stroke: strokes.Corners, brush: Brush, area: Area) -> None:
    ring, side = area.rings[0], stroke.side * brush.canvas.unit
    inwards = 1 if ring.anticlockwise else -1
    edges = [end - start for start, end in pairwise(ring.places)]
    squares = []
    for at, (into, out) in zip(ring.places, pairwise([edges[-1], *edges]), strict=False):
        back, on = -unit(into) * side, unit(out) * side
        if cross(unit(into), unit(out)) * inwards > 0.5 and min(abs(into), abs(out)) >= side:
            squares.append([at, at + back, at + back + on, at + on, at])
    brush.strokes(squares)


@over.register
def _centre(stroke: strokes.Centre, brush: Brush, area: Area) -> None:
    if brush.canvas.detailed or _fitting(stroke.sign, brush, area, [area.middle]):
        brush.signs(stroke.sign, [(area.middle, 1)])


@over.register
def _pattern(stroke: strokes.Pattern, brush: Brush, area: Area) -> None:
    canvas, bounds = brush.canvas, area.bounds
    if canvas.overview:
        return
    across, up = stroke.across * canvas.unit, stroke.up * canvas.unit
    small = (bounds.width / across + 1) * (bounds.height / up + 1) < _FEW_CELLS
    if not small:
        near = canvas.edge.grown(across)
        bounds = Box(*map(max, bounds[:2], near[:2]), *map(min, bounds[2:], near[2:]))
    drawn = False
    for index, sign in enumerate(stroke.signs):
        grid = (
            complex(east, row * up)
            for row in range(math.ceil(bounds.south / up), math.floor(bounds.north / up) + 1)
            for east in multiples(
                across * (index / len(stroke.signs) + row % 2 / 2), across, bounds.west, bounds.east
            )
        )
        places = _fitting(sign, brush, area, list(islice(grid, MOST_MARKS)))
        brush.signs(sign, ((at, 1) for at in places))
        drawn = drawn or bool(places)
    if small and not drawn:
        places = _fitting(stroke.signs[0], brush, area, [area.middle])
        brush.signs(stroke.signs[0], ((at, 1) for at in places))


def _fitting(sign: Sign, brush: Brush, area: Area, places: list[complex]) -> list[complex]:
    """The places where the sign is inside the area, a little clear of its outline."""
    low, high = sign.corners[0] - (0.2 + 0.2j), sign.corners[1] + (0.2 + 0.2j)
    for corner in (low, high, complex(low.real, high.imag), complex(high.real, low.imag), 0):
        inside = area.contains([at + corner * brush.canvas.unit for at in places])
        places = [at for at, fits in zip(places, inside, strict=True) if fits]
    return places


@over.register
def _fill(stroke: strokes.Fill, brush: Brush, area: Area) -> None:
    shape = brush.shape(Pen("", 0, fill=brush.colour), -1)
    sound = area.vertex_count <= MOST_VERTICES and area.polygon.is_valid
    for part in (
        Parts(shapely.clip_by_rect(area.polygon, *brush.canvas.edge)).areas if sound else ()
    ):
        for ring in part.rings:
            shape.paths.append(ring.places[:: 1 if part.inside_is_left(ring) else -1])


@over.register
def _slope(stroke: strokes.Slope, brush: Brush, area: Area) -> None:
    if brush.canvas.detailed:
        starts, ends = (
            brush.item.guides.get(f"{end}GorySkarpy", []) for end in ("poczatek", "koniec")
        )
        brush.strokes(hatching.slope(area, starts, ends, brush.canvas.edge))


@over.register
def _steps(stroke: strokes.Steps, brush: Brush, area: Area) -> None:
    canvas, guide = brush.canvas, brush.item.guides.get("poliliniaKierunkowa", [])
    if canvas.scale < 1500:
        brush.strokes(hatching.steps(area, guide, stroke.every * canvas.unit, canvas.edge))


@over.register
def _wall(stroke: strokes.Wall, brush: Brush, area: Area) -> None:
    canvas, guide = brush.canvas, brush.item.guides.get("poliliniaKierunkowa", [])
    if canvas.scale < 1500:
        every, apart = stroke.every * canvas.unit, stroke.apart * canvas.unit
        brush.strokes(hatching.wall(area, guide, every, apart, canvas.edge))

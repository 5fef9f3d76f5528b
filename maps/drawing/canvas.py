"""Where marks are gathered, so that all those of one pen and one level become one shape."""

from collections.abc import Iterable
from functools import cached_property

from maps.drawing.colours import WHITE
from maps.drawing.geometry import Span, Track, holds, merged
from maps.drawing.objects import Box, MapObject
from maps.drawing.picture import Pen, Shape
from maps.drawing.symbols.signs import THIN, Paint, Sign
from maps.drawing.symbols.vocabulary import Line

#: From the bottom up: lines, then signs on points, then the leaders and rules of labels.
LINES, POINTS, LABELS = range(3)
#: One object gets no more signs than this, and is drawn solid rather than with more dashes.
MOST_MARKS = 20_000
#: A geometry of more vertices goes without what costs their square: fills, insets, breaks for labels.
MOST_VERTICES = 2000

_DETAILED_UNTIL = 750
#: What becomes of the lines' widths at 1:1000 and smaller.
_THINNER = {0.5: 0.35, 0.35: 0.25, 0.25: THIN}
#: How much wider than its line a white underlay is, in millimetres.
_UNDERLAY = 0.12

#: Its tier, its kind's height in that tier, and its order within the kind.
Level = tuple[int, int, int, int]


def unit_at(scale: float) -> float:
    """A millimetre of the tables, in metres. Smaller scales draw signs and text at 75%."""
    return scale / 1000 * (1 if scale < _DETAILED_UNTIL else 0.75)


class Canvas:
    def __init__(self, box: Box, scale: float) -> None:
        self.box = box
        self.scale = scale
        #: A millimetre of paper, in metres.
        self.mm = scale / 1000
        #: At about 1:500 or larger, which shows everything at full size.
        self.detailed = scale < _DETAILED_UNTIL
        #: So small that dashes and patterns would only blur the outlines.
        self.overview = scale >= 7500
        #: A millimetre of the tables, in metres.
        self.unit = unit_at(scale)
        #: Lines are cut here, where their ends do not show.
        self.edge = box.grown(self.mm)
        #: The edges that dashed outlines have taken, with their colours.
        self.dashed: set[tuple[str, frozenset[complex]]] = set()
        self._shapes: dict[tuple[Level, Pen, str], Shape] = {}

    def shape(self, level: Level, pen: Pen, type_name: str) -> Shape:
        key = level, pen, type_name
        if (shape := self._shapes.get(key)) is None:
            shape = self._shapes[key] = Shape(pen, [], [], type_name)
        return shape

    def shapes(self) -> list[Shape]:
        ordered = (self._shapes[key] for key in sorted(self._shapes))
        return [shape for shape in ordered if shape.paths or shape.circles]


class Brush:
    """Draws one object on the canvas."""

    def __init__(self, canvas: Canvas, item: MapObject, depth: int, colour: str) -> None:
        self.canvas = canvas
        self.item = item
        self.depth = depth
        self.colour = colour
        self.marks_left = MOST_MARKS
        #: How far its strokes reach to the sides of its line, which a label keeps clear of.
        self.spread = 0.0

    @cached_property
    def thin(self) -> Pen:
        return Pen(self.colour, THIN * self.canvas.mm)

    def shape(self, pen: Pen, order: int = 0, tier: int = LINES, apart: int = 0) -> Shape:
        """The shape to add to. Those of a kind lie in their `order`, each `apart` by themselves."""
        return self.canvas.shape((tier, -self.depth, apart, order), pen, self.item.type)

    def line(self, track: Track, style: Line, *, outline: bool = False) -> None:
        """An outline leaves out the edges already dashed, since two dashed lines make a solid one."""
        canvas = self.canvas
        dashes = style.dashes if not canvas.overview else None
        spans = self._free_spans(track) if dashes and outline else track.spans(canvas.edge)
        if not spans:
            return
        width = style.width if canvas.detailed else _THINNER.get(style.width, style.width)
        pen = Pen(self.colour, width * canvas.mm)
        paths = [track.between(*span) for span in spans]
        apart = 0
        if dashes and style.underlaid:
            apart = -1 - abs(self.item.id)
            white = Pen(WHITE, (width + _UNDERLAY) * canvas.mm)
            self.shape(white, -1, apart=apart).paths.extend(paths)
        if dashes:
            dash, gap = dashes[0] * canvas.unit, dashes[1] * canvas.unit
            if sum(end - start for start, end in spans) < MOST_MARKS * (dash + gap):
                pen = pen._replace(dashes=(dash, gap))
                paths = [
                    track.between(*part) for span in spans for part in _in_step(span, dash, gap)
                ]
        self.shape(pen, apart=apart).paths.extend(paths)

    def _free_spans(self, track: Track) -> list[Span]:
        taken, free = self.canvas.dashed, []
        for index, start, end in track.pieces(self.canvas.edge):
            edge = self.colour, frozenset(track.places[index : index + 2])
            if edge not in taken:
                taken.add(edge)
                free.append((start, end))
        return merged(iter(free))

    def strokes(self, paths: Iterable[list[complex]], tier: int = LINES) -> None:
        """Thin solid lines."""
        shape = self.shape(self.thin, tier=tier)
        for path in paths:
            track = Track(path)
            shape.paths.extend(track.between(*span) for span in track.spans(self.canvas.edge))

    def signs(
        self, sign: Sign, places: Iterable[tuple[complex, complex]], tier: int = LINES
    ) -> None:
        """A sign on each place, multiplied by the number beside it, which turns and scales it."""
        canvas, shown = self.canvas, []
        for at, turn in places:
            if self.marks_left <= 0:
                break
            self.marks_left -= 1
            turn *= canvas.unit
            if holds(canvas.edge, at, sign.reach * abs(turn)):
                shown.append((at, turn))
        if not shown:
            return
        order, last = 0, None
        for paint, paths, circles in sign.figures:
            order += paint is not last
            last = paint
            shape = self.shape(self._pen(paint), order, tier)
            for at, turn in shown:
                shape.paths.extend([at + place * turn for place in path] for path in paths)
                shape.circles.extend((at + place * turn, r * abs(turn)) for place, r in circles)

    def _pen(self, paint: Paint) -> Pen:
        if paint is Paint.LINE:
            return self.thin
        if paint is Paint.WHITE:
            return self.thin._replace(fill=WHITE)
        return Pen("", 0, fill=self.colour if paint is Paint.SOLID else WHITE)


def _in_step(span: Span, dash: float, gap: float) -> Iterable[Span]:
    """A span cut so that each piece begins with a dash, where the whole line would have one."""
    start, end = span
    if late := start % (dash + gap):
        if late < dash:
            yield start, min(end, start - late + dash)
        start += dash + gap - late
    if start < end:
        yield start, end

"""Labels: where their file puts them, or else wherever there is room.

Neighbouring boxes must agree, so no choice may hang on a long chain of others. An automatic label
takes the first of its places that is clear of signs, of the file's labels and of the *first* place of
each label that outranks it. It is left out if an outranking label took a place that overlaps that one.
"""

import cmath
import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import shapely

from maps.drawing import placing
from maps.drawing.canvas import LABELS, MOST_VERTICES, Brush, Canvas
from maps.drawing.colours import WHITE
from maps.drawing.frames import Frame, Frames
from maps.drawing.geometry import Area, Parts, Track, holds, is_place
from maps.drawing.lettering import shortened, width_of
from maps.drawing.objects import Box, Label
from maps.drawing.picture import Pen, Text
from maps.drawing.symbols.vocabulary import Caption, Rank, Symbol

#: The space between two rows, and that kept free around a label, in heights of capitals.
_LEADING = 0.6
_MARGIN = 0.12
#: A file's labels were placed for 1:500, and are placed anew from this scale on.
_PLACED_UNTIL = 1500
#: A label that is anchored nearer to its point than this was not placed by an editor, in metres.
_UNEDITED = 0.5
#: How far a label goes to leave a building, in millimetres.
_ESCAPES = (4, 9, 15)
#: From this scale on, buildings are so small that a label on one cannot be read, and is left out.
_INDOORS_UNTIL = 3000
#: An area no larger than this has its label beside it if it does not fit inside, in millimetres.
_SMALL = 7
#: The width of the white line that breaks a pipe, in millimetres, and its order among the pipe's shapes.
_BREAK, _OVER_MARKS = 0.4, 9
_ANCHORS = {-1: "start", 0: "middle", 1: "end"}


def multiplier(size: float) -> float:
    """A file's `parametrPrzeskalowania`, kept within reason."""
    return min(max(size, 0.2), 5) if size > 0 else 1


def direction(angle: float) -> complex:
    return cmath.rect(1, angle) if math.isfinite(angle) else 1


class _Block(NamedTuple):
    """A label's text: one row, or two with a rule between them."""

    brush: Brush
    caption: Caption
    rows: tuple[str, ...]
    height: float

    @property
    def size(self) -> complex:
        """Half its width and half its height, with its margin."""
        rows = len(self.rows) + _LEADING * (len(self.rows) - 1)
        return (complex(max(map(width_of, self.rows)), rows) / 2 + _MARGIN * (1 + 1j)) * self.height


class _Wish(NamedTuple):
    block: _Block
    first: Frame
    others: Iterable[Frame] = ()
    #: Which end of the text is exact, the width being an estimate: -1 its start, 1 its end.
    side: int = 0
    leader: complex | None = None
    #: Its first place is the file's, and may cover a sign.
    from_file: bool = False

    def rank(self) -> tuple[Rank, float, float, tuple[str, ...], int]:
        """An order that is the same in every box."""
        block, at = self.block, self.first.centre
        return block.caption.rank, at.real, at.imag, block.rows, block.brush.depth


class Labels:
    """Gathers the labels of all objects, and then writes those that find room."""

    def __init__(self, canvas: Canvas, reach: Box, *, extract: bool = False) -> None:
        self.canvas = canvas
        self.reach = reach
        self.extract = extract
        self._signs: list[Frame] = []
        self._buildings: list[shapely.Polygon] = []
        self._placed: list[_Wish] = []
        self._automatic: list[_Wish] = []
        self._pipes: list[tuple[Brush, Track]] = []
        #: The labels written that may lie on a pipe, with their colours.
        self._inline: list[tuple[str, Frame]] = []
        self._outdoors: list[tuple[_Block, Area, Frame]] = []

    def add(self, brush: Brush, symbol: Symbol, parts: Parts, signs: list[Frame]) -> None:
        """Takes an object's labels. `signs` are the frames of the signs on its points."""
        scale, presentation = self.canvas.scale, brush.item.presentation
        caption = symbol.caption or Caption("")
        self._signs += (frame for frame in signs if frame.half_width)
        if caption.rank is Rank.BUILDING and not self.canvas.overview:
            self._buildings += (area.polygon for area in parts.areas)
        if scale >= caption.until:
            return
        if caption.rank is Rank.PIPE:
            self._pipes += (
                (brush, line) for line in parts.lines if len(line.places) <= MOST_VERTICES
            )
        text = caption.text if isinstance(caption.text, str) else caption.text(brush.item.values)
        if caption.areas_only and not parts.areas:
            text = ""
        given = (
            [label for label in presentation.labels if is_place(label.at)] if presentation else []
        )
        if self.extract and caption.rank is Rank.PARCEL:
            places = [label.at for label in given if scale < _PLACED_UNTIL]
            if self._number_visible_part(self._block(brush, caption, text), parts, places):
                return
        if given and scale < _PLACED_UNTIL:
            for label in given:
                if block := self._block(brush, caption, label.text or text, multiplier(label.size)):
                    self._place(block, label, signs, parts.points[:1])
        elif given or caption.needed or not presentation:
            block = self._block(brush, caption, text or (given[0].text if given else ""))
            if block:
                self._find_places(block, parts, signs)

    def _block(self, brush: Brush, caption: Caption, text: str, size: float = 1) -> _Block | None:
        rows = tuple(map(shortened, text.split("\n", 1) if caption.rank is Rank.HEIGHT else [text]))
        height = caption.height * size * self.canvas.unit
        return _Block(brush, caption, rows, height) if any(rows) else None

    def _number_visible_part(
        self, block: _Block | None, parts: Parts, given: list[complex]
    ) -> bool:
        """Numbers a parcel whose own label is cut off by the box. Tells whether it did."""
        box = self.canvas.box
        usual = given or [area.middle for area in parts.areas]
        if not block or any(holds(box, at, -block.size.real) for at in usual):
            return False
        found = False
        for area in parts.areas:
            if area.vertex_count <= MOST_VERTICES and area.polygon.is_valid:
                for part in Parts(shapely.clip_by_rect(area.polygon, *box)).areas:
                    if frame := placing.inside(part, block.size):
                        self._outdoors.append((block, part, frame))
                        found = True
        return found

    def _place(
        self, block: _Block, label: Label, signs: list[Frame], points: list[complex]
    ) -> None:
        """A level label on its very point is a program's default, and may make way for others."""
        wish = _as_placed(block, label, points)
        if points and abs(label.at - points[0]) < _UNEDITED and abs(wish.first.way - 1) < 0.01:
            others = placing.beside(
                signs[0], block.size, self.canvas.unit, level=len(block.rows) > 1
            )
            self._automatic.append(wish._replace(others=others, from_file=True))
        else:
            self._placed.append(wish)

    def _wish(self, block: _Block, frames: Iterable[Frame]) -> None:
        frames = iter(frames)
        first = next(frames)
        if holds(self.reach, first.centre, first.half_width):
            self._automatic.append(_Wish(block, first, frames))

    def _find_places(self, block: _Block, parts: Parts, signs: list[Frame]) -> None:
        canvas, size = self.canvas, block.size
        for sign in signs[:1]:
            on_it = [] if sign.half_width else [Frame(sign.centre, 1, size.real, size.imag)]
            around = placing.beside(sign, size, canvas.unit, level=len(block.rows) > 1)
            self._wish(block, chain(on_it, around))
        spare = 1.3 if canvas.detailed else 3
        clear = block.brush.spread + 0.4 * canvas.unit
        for track in parts.lines:
            for frames in placing.on_line(
                track, size, canvas.unit, self.reach, spare=spare, clear=clear
            ):
                self._wish(block, frames)
        for area in parts.areas:
            self._find_place_in(block, area)

    def _find_place_in(self, block: _Block, area: Area) -> None:
        canvas, size = self.canvas, block.size
        if block.caption.rank is Rank.DISTRICT and (
            frames := placing.by_border(area, size, block.caption.row)
        ):
            self._wish(block, frames)
            return
        frame = placing.inside(area, size)
        if frame and block.caption.outdoors:
            self._outdoors.append((block, area, placing.lowered(area, frame, block.caption.row)))
        elif frame:
            self._wish(block, placing.nearby(area, frame, canvas.unit))
        elif canvas.detailed and block.caption.rank is not Rank.DISTRICT:
            west, south, east, north = bounds = area.bounds
            if max(bounds.width, bounds.height) > _SMALL * canvas.unit:
                self._wish(block, [placing.lengthwise(area, area.middle, size)])
            else:
                centre = complex(west + east, south + north) / 2
                around = Frame(centre, 1, bounds.width / 2, bounds.height / 2)
                self._wish(block, placing.beside(around, size, canvas.unit))

    def _leave_buildings(self) -> None:
        """Makes the wishes of the labels that keep off buildings, now that all are known."""
        buildings = shapely.STRtree(self._buildings)

        def outdoors(frames: Iterable[Frame]) -> Iterator[Frame]:
            for frame in frames:
                if not self._buildings or not len(
                    buildings.query(_as_line(frame.outline()), "dwithin", self.canvas.mm / 2)
                ):
                    yield frame

        unit = self.canvas.unit
        for block, area, frame in self._outdoors:
            rings = (placing.farther(area, frame, far * unit) for far in _ESCAPES)
            if clear := next(outdoors(chain([frame], chain.from_iterable(rings))), None):
                self._wish(block, outdoors(placing.nearby(area, clear, unit)))
            elif self.canvas.scale < _INDOORS_UNTIL:
                self._wish(block, placing.nearby(area, frame, unit))

    def texts(self) -> list[Text]:
        """Settles every label's place. Leaders and rules are drawn on the canvas."""
        self._leave_buildings()
        detailed, texts = self.canvas.detailed, []
        signs, wanted, taken = (Frames(10 * self.canvas.mm) for _ in range(3))
        for wish in sorted(self._placed, key=_Wish.rank):
            if detailed or not wanted.hit(wish.first):
                texts += self._written(wish, wish.first)
            if holds(self.reach, wish.first.centre, wish.first.half_width):
                wanted.add(wish.first)
        for sign in self._signs if self._automatic else ():
            signs.add(sign)
        for wish in sorted(self._automatic, key=_Wish.rank):
            vital = wish.block.caption.rank in (Rank.DISTRICT, Rank.PARCEL, Rank.BUILDING)
            frame = _choose(wish, wanted, signs, vital)
            wanted.add(wish.first)
            if vital and detailed:
                frame = frame or wish.first
            if frame:
                if (vital and detailed) or not taken.hit(frame):
                    texts += self._written(wish, frame)
                taken.add(frame)
        self._break_pipes()
        return texts

    def _break_pipes(self) -> None:
        """Whites a pipe out where its network's label lies along it, as editors expect."""
        if not self._inline:
            return
        tree = shapely.STRtree([_as_line(frame.outline()) for _, frame in self._inline])
        white = Pen(WHITE, _BREAK * self.canvas.mm)
        for brush, track in self._pipes:
            for index in tree.query(_as_line(track.places), "intersects"):
                colour, frame = self._inline[index]
                if colour == brush.colour:
                    brush.shape(white, _OVER_MARKS).paths.extend(frame.run_through(track.places))

    def _written(self, wish: _Wish, frame: Frame) -> list[Text]:
        brush, caption, rows, height = wish.block
        margin = _MARGIN * height
        ruled, lines = len(rows) > 1, []
        rule = [
            frame.place(end, 0 if ruled else -1 - margin / frame.half_height) for end in (-1, 1)
        ]
        if wish.leader is not None:
            leader = wish.leader
            lines.append([leader, min(rule, key=lambda end: abs(end - leader))])
        if ruled or (lines and caption.rank is Rank.HEIGHT):
            lines.append(rule)
        if lines:
            brush.strokes(lines, LABELS)
        if not holds(self.canvas.edge, frame.centre, frame.half_width + frame.half_height):
            return []
        if caption.rank in (Rank.PIPE, Rank.HEIGHT) and not lines:
            self._inline.append((brush.colour, frame))
        across, top = wish.side * (frame.half_width - margin), frame.half_height - margin
        return [
            Text(
                row,
                frame.centre
                + frame.way * complex(across, top - height * (1 + index * (1 + _LEADING))),
                height,
                _ANCHORS[wish.side],
                cmath.phase(frame.way),
                brush.colour,
                brush.item.type,
            )
            for index, row in enumerate(rows)
            if row
        ]


def _choose(wish: _Wish, labels: Frames, signs: Frames, vital: bool) -> Frame | None:
    """The first place that is free. A vital label would rather cover a sign than go."""
    second_best = None
    for frame in chain([wish.first], wish.others):
        if not labels.hit(frame):
            if (wish.from_file and frame is wish.first) or not signs.hit(frame):
                return frame
            second_best = second_best or frame
    return second_best if vital else None


def _as_line(places: list[complex]) -> shapely.LineString:
    return shapely.linestrings([(at.real, at.imag) for at in places])


def _as_placed(block: _Block, label: Label, points: list[complex]) -> _Wish:
    justification = label.justification if label.justification in range(1, 10) else 5
    row, column = divmod(justification - 1, 3)
    size, way, margin = block.size, direction(label.angle), _MARGIN * block.height
    shift = complex((1 - column) * (size.real - margin), (1 - row) * (size.imag - margin))
    if block.caption.rank is Rank.HEIGHT and any(abs(label.at - at) < 2 * margin for at in points):
        # Anchored on its own dot, a height would run into it.
        shift += (1 - column or (1 - row) * 1j) * 2 * margin
    leader = label.leader if label.leader is not None and is_place(label.leader) else None
    frame = Frame(label.at + way * shift, way, size.real, size.imag)
    return _Wish(block, frame, side=column - 1, leader=leader)

"""Slips in drawing one line or outline: repeated vertices, spikes and loops."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np
import shapely
from numpy.typing import NDArray

from deliverables.checks.beyond.family import Drawn, Family
from deliverables.checks.findings import Findings
from deliverables.checks.item import Item
from deliverables.checks.marks import mark
from deliverables.checks.nearby import (
    JOINED,
    Geometries,
    Indices,
    Points,
    Segments,
    close_pairs,
    parts_of,
    rings_of,
    segments_of,
)
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import Message, msg

#: In metres. Vertices nearer than this are one vertex at the centimetre to which they are given.
SAME_VERTEX = 0.005
SPIKE = math.radians(2)
#: In metres: the width under which an area's sharp tip is a spike. Land and slopes do taper.
NEEDLE, TAPERING_NEEDLE = 0.5, 0.1
_TAPERING = (
    *("EGB_Dzialka", "EGB_Kontur", "EGB_Obreb", "EGB_Jednostka"),
    *("OT_Skarpa", "BDZ_BudowlaZiemna"),
)
#: One object gets no more findings of a rule than this.
MAX_EACH = 10
_BATCH = 2_000


class Vertices(Family):
    rules = ("repeated-vertex", "spike", "self-crossing")

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._batch = Drawn()

    def concerns(self, feature: Feature) -> bool:
        return True

    def see(self, item: Item) -> None:
        if len(item.points) > 1:
            self._batch.add(item)
            if len(self._batch.subjects) == _BATCH:
                self.finish()

    def finish(self) -> None:
        if not self._batch.subjects:
            return
        self.system = self._batch.subjects[0].system
        geometries = self._batch.geometries
        # What is invalid is reported as such, and has to be redrawn anyway.
        geometries[~shapely.is_valid(geometries)] = None
        parts, whose = parts_of(geometries)
        is_line = shapely.get_dimensions(parts) == 1
        rings = rings_of(geometries)
        lines = np.concatenate([parts[is_line], rings.shapes])
        owners = np.concatenate([whose[is_line], rings.owners])
        segments, count = segments_of(lines), int(is_line.sum())

        def report(rule: str, find: Callable[[], tuple[Indices, Points]], message: Message) -> None:
            self.apply(rule, lambda: self._report(rule, owners, *find(), message))

        repeated = msg(
            "Two vertices in a row are less than 5 mm apart. Remove one, or the whole line if it "
            "has no others."
        )
        report("repeated-vertex", lambda: _repeated(segments), repeated)
        tapering = np.array([each.type.startswith(_TAPERING) for each in self._batch.subjects])
        widths = np.where(tapering[owners], TAPERING_NEEDLE, NEEDLE)
        widths[:count] = np.inf
        spike = msg("The line turns straight back at this vertex. Move or remove the vertex.")
        report("spike", lambda: _spikes(segments.longer_than(SAME_VERTEX), lines, widths), spike)
        crossing = msg("The line crosses itself here. Remove the loop, or divide the line.")
        report("self-crossing", lambda: _crossings(lines[:count], "spike" in self.on), crossing)
        self._batch = Drawn()

    def _report(
        self, rule: str, owners: Indices, lines: Indices, points: Points, message: Message
    ) -> None:
        counts: Counter[int] = Counter()
        places = zip(owners[lines].tolist(), map(tuple, points.round(2).tolist()), strict=True)
        for owner, point in sorted(set(places)):
            counts[owner] += 1
            if counts[owner] <= MAX_EACH:
                mark(self.findings, rule, self._batch.subjects[owner], point, message)


def _repeated(segments: Segments) -> tuple[Indices, Points]:
    short = segments.lengths < SAME_VERTEX
    return segments.owners[short], (segments.starts[short] + segments.ends[short]) / 2


def _spikes(
    segments: Segments, lines: Geometries, widths: NDArray[np.float64]
) -> tuple[Indices, Points]:
    """A sharp tip counts only if it stays narrower than its line's entry in `widths`."""
    first, last = segments.extremes()
    following = np.arange(len(segments.owners)) + 1
    following[last] = np.where(shapely.is_closed(lines[segments.owners[last]]), first, last)
    steps = (segments.ends - segments.starts) @ np.array([1, 1j])
    turns = np.angle(-steps[following] / steps)
    sharp = np.flatnonzero(np.abs(turns) < SPIKE)
    width = np.minimum(abs(steps[sharp]), abs(steps[following[sharp]])) * abs(turns[sharp])
    sharp = sharp[width < widths[segments.owners[sharp]]]
    return segments.owners[sharp], segments.ends[sharp]


def _crossings(lines: Geometries, except_spikes: bool) -> tuple[Indices, Points]:
    tangled = np.flatnonzero(~shapely.is_simple(lines))
    segments = segments_of(lines[tangled]).longer_than(SAME_VERTEX)
    shapes = shapely.linestrings(np.stack([segments.starts, segments.ends], axis=1))
    this, that = close_pairs(shapes, shapes, 0)
    apart = (that > this + 1) & (segments.owners[this] == segments.owners[that])
    this, that = this[apart], that[apart]
    met, line = shapely.intersection(shapes[this], shapes[that]), tangled[segments.owners[this]]
    # A fence may well end on itself.
    at_end = [shapely.dwithin(shapely.get_point(lines[line], n), met, JOINED) for n in (0, -1)]
    crossed = (shapely.get_type_id(met) == 0) & ~shapely.is_empty(met) & ~at_end[0] & ~at_end[1]
    line, points = line[crossed], shapely.get_coordinates(met[crossed])
    if except_spikes:
        loops = zip(points, this[crossed], that[crossed], strict=True)
        kept = [not _doubles_back(point, segments.ends[i:j]) for point, i, j in loops]
        line, points = line[kept], points[kept]
    return line, points


def _doubles_back(crossing: Points, loop: Points) -> bool:
    """Whether a loop is only the way out to a spike and back, and so no wider than a spike."""
    ring = np.pad((loop - crossing) @ np.array([1, 1j]), 1)
    steps = np.diff(ring)
    steps = steps[abs(steps) > SAME_VERTEX]
    area = abs((ring[:-1].conj() * ring[1:]).imag.sum()) / 2
    thin = area < SPIKE * (abs(steps).sum() / 2) ** 2 / 2
    return bool(thin and (abs(np.angle(-steps[1:] / steps[:-1])) < SPIKE).any())

"""Lines that lie partly on another line of the same class and attributes."""

import re
from collections import defaultdict
from functools import lru_cache, partial

import numpy as np
import shapely
from numpy.typing import NDArray

from deliverables.checks.beyond.family import Drawn, Family
from deliverables.checks.findings import Findings
from deliverables.checks.item import Item
from deliverables.checks.marks import mark, mention, name_of
from deliverables.checks.nearby import (
    JOINED,
    Geometries,
    Indices,
    Points,
    Segments,
    close_pairs,
    lines_of,
    segments_of,
    short_lines,
)
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import msg

#: In metres.
MIN_SHARED = 1.0
#: Lines that differ in one of these may share a route, as cables do in one trench.
_TRAITS = re.compile(
    r"[rR]odzaj(?!Punkt)|typ|srednica|wymiar|status|istnienie|eksploatacja|przebieg|funkcja"
    r"|wladajacy|obudowa|polozenie|poziom"
)
#: How many pairs of pieces are measured at once.
_STEP = 500


@lru_cache(maxsize=1024)
def _traits(names: tuple[str, ...]) -> list[str]:
    return list(filter(_TRAITS.match, names))


class Stretches(Family):
    rules = ("line-overlap",)

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._alike: defaultdict[tuple[str, ...], Drawn] = defaultdict(Drawn)

    def concerns(self, feature: Feature) -> bool:
        return feature.base != "EGiB"

    def see(self, item: Item) -> None:
        if len(item.points) > 1 and shapely.get_dimensions(item.geometry) == 1:
            values = map(item.text, _traits(tuple(item.parts)))
            self._alike[item.subject.type, *filter(None, values)].add(item)

    def finish(self) -> None:
        for drawn in self._alike.values():
            if len(drawn.subjects) > 1:
                self.apply("line-overlap", partial(self._find, drawn))

    def _find(self, drawn: Drawn) -> None:
        geometries = drawn.geometries
        for pair, (length, point) in _shared_stretches(geometries).items():
            other, subject = sorted((drawn.subjects[each] for each in pair), key=name_of)
            if length <= MIN_SHARED or name_of(subject) == name_of(other):
                continue
            # A whole copy is `duplicate-geometry`'s to report.
            if not shapely.equals_exact(*shapely.normalize(geometries[list(pair)])):
                message = msg(
                    "For %(length)s m the line lies on another with the same attributes "
                    "(%(other)s). Remove that stretch from one of them.",
                    length=round(length, 1),
                    other=mention(other),
                )
                mark(self.findings, "line-overlap", subject, point, message, name_of(other))


def _shared_stretches(geometries: Geometries) -> dict[tuple[int, int], tuple[float, Points]]:
    """For each two geometries that share a route, its length and a point on it."""
    lines = lines_of(geometries)
    pieces = short_lines(lines.shapes)
    owners = lines.owners[pieces.owners]
    this, that = close_pairs(pieces.shapes, pieces.shapes, JOINED)
    pairs = np.column_stack([this, that])[owners[this] < owners[that]]
    segments = segments_of(pieces.shapes).longer_than(0)
    offsets = np.searchsorted(segments.owners, np.arange(len(owners) + 1))
    found: dict[tuple[int, int], tuple[float, Points]] = {}
    for start in range(0, len(pairs), _STEP):
        first, second = _each_with_each(offsets, *pairs[start : start + _STEP].T)
        lengths, middles = _shared(segments, first, second)
        for at in np.flatnonzero(lengths).tolist():
            pair = int(owners[segments.owners[first[at]]]), int(owners[segments.owners[second[at]]])
            length, point = found.get(pair, (0.0, middles[at]))
            found[pair] = length + float(lengths[at]), point
    return found


def _each_with_each(offsets: Indices, this: Indices, that: Indices) -> tuple[Indices, Indices]:
    """Every segment of each piece in `this`, with every segment of its partner in `that`."""
    rows, columns = offsets[this + 1] - offsets[this], offsets[that + 1] - offsets[that]
    sizes = rows * columns
    pair = np.repeat(np.arange(len(this)), sizes)
    row, column = np.divmod(np.arange(len(pair)) - (sizes.cumsum() - sizes)[pair], columns[pair])
    return offsets[this][pair] + row, offsets[that][pair] + column


def _shared(
    segments: Segments, first: Indices, second: Indices
) -> tuple[NDArray[np.float64], Points]:
    """The length and the middle of the stretch on which each second segment lies on the first."""
    plane = np.array([1, 1j])
    origin = segments.starts[first]
    step = (segments.ends[first] - origin) @ plane
    heading = step / abs(step)
    # Real parts run along the first segment, and imaginary ones across it.
    start, end = (((each[second] - origin) @ plane) / heading for each in segments[:2])
    low, high = (np.clip(each.real, 0, abs(step)) for each in (start, end))
    run = (end - start).real
    slope = (end - start).imag / np.where(run == 0, 1, run)
    aside = [abs(start.imag + (along - start.real) * slope) for along in (low, high)]
    middle = heading * (low + high) / 2
    lengths = np.where(np.maximum(*aside) <= JOINED, abs(high - low), 0)
    return lengths, origin + np.column_stack([middle.real, middle.imag])

"""The geometry of two deliveries' lines where they come together."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from deliverables.checks.ends import MAX_GAP, Ends
from deliverables.checks.nearby import (
    JOINED,
    Geometries,
    Indices,
    Points,
    array_of,
    close_pairs,
    is_near,
    rings_of,
    short_lines,
)

#: In metres: how far apart two ends that face each other are still taken for one line.
FACING = 2.0
#: In metres: how near the border an end is taken to have been cut at it.
AT_BORDER = 0.5
#: In metres: how far along the border a meeting of two lines shows where it runs.
ALONG = 10.0
#: In metres: where the neighbours' boundaries are not known, their data reaches this far around it.
REACH = 50.0


class Side(NamedTuple):
    #: By network.
    lines: dict[str, Geometries]
    devices: Geometries


class _Open(NamedTuple):
    """One side's ends in one network, and those of them that nothing continues."""

    ends: Ends
    open: set[int]

    def positions(self) -> Indices:
        return np.array(sorted(self.open), dtype=np.intp)


class Border:
    def __init__(
        self, ours: Side, theirs: Side, own_area: Geometry | None, their_area: Geometry | None
    ) -> None:
        self._own_edge, self._their_edge = _edge(own_area), _edge(their_area)
        self._their_data = np.concatenate([theirs.devices, *theirs.lines.values()])
        devices = np.concatenate([ours.devices, theirs.devices])
        self._networks: dict[str, tuple[_Open, _Open]] = {}
        #: Rows of east, north and heading, where a line of ours meets one of theirs end to end.
        self._seams = [np.empty((0, 4))]
        self._misses: list[tuple[str, int, Points, float]] = []
        for network in sorted(ours.lines.keys() | theirs.lines.keys()):
            mine, other = (Ends(side.lines.get(network, array_of([]))) for side in (ours, theirs))
            pair = _open_ends(mine, other, devices), _open_ends(other, mine, devices)
            self._networks[network] = pair
            self._note_seams(mine, other)
            self._pair_ends(network, *pair)
            self._find_short_ends(network, *pair)

    def misses(self) -> list[tuple[str, int, Points, float]]:
        """Lines of ours that nearly meet theirs: the network, our object, the place and the gap."""
        return self._misses

    def our_dead_ends(self) -> Iterator[tuple[str, int, Points]]:
        for network, (side, _) in self._networks.items():
            at = side.positions()
            points = side.ends.points[at]
            if len(self._their_edge):
                cut = is_near(points, self._their_edge, AT_BORDER)
                cut &= self._at_own_edge(points) if len(self._own_edge) else True
            else:  # The border may be one with an obręb that has not been delivered.
                at = at[self._at_own_edge(points)]
                cut = is_near(side.ends.points[at], self._their_data, REACH)
            yield from ((network, side.ends.owner[end], side.ends.points[end]) for end in at[cut])

    def their_dead_ends(self) -> Iterator[tuple[str, int, Points]]:
        for network, (_, side) in self._networks.items():
            at = side.positions()
            cut = self._at_own_edge(side.ends.points[at])
            yield from ((network, side.ends.owner[end], side.ends.points[end]) for end in at[cut])

    def _at_own_edge(self, points: Points) -> NDArray[np.bool_]:
        """With no boundary, those abreast of a place where other lines of the two sides meet."""
        if len(self._own_edge):
            return is_near(points, self._own_edge, AT_BORDER)
        places, headings = np.hsplit(np.concatenate(self._seams), 2)
        across = ALONG * headings[:, ::-1] * (1, -1)
        guessed = shapely.linestrings(np.stack([places - across, places + across], axis=1))
        return is_near(points, guessed, 2 * AT_BORDER)

    def _note_seams(self, ours: Ends, theirs: Ends) -> None:
        mine, _, _ = _facing(ours, ours.unjoined, theirs, theirs.unjoined)
        self._seams.append(np.hstack([ours.points[mine], ours.headings[mine]]))

    def _pair_ends(self, network: str, ours: _Open, theirs: _Open) -> None:
        """The nearest first, so that each of several cables side by side gets its own partner."""
        pairs = _facing(ours.ends, ours.positions(), theirs.ends, theirs.positions())
        for mine, other, gap in zip(*(each.tolist() for each in pairs), strict=True):
            if mine in ours.open and other in theirs.open:
                ours.open.remove(mine)
                theirs.open.remove(other)
                self._misses.append((network, ours.ends.owner[mine], ours.ends.points[mine], gap))

    def _find_short_ends(self, network: str, ours: _Open, theirs: _Open) -> None:
        """Ends that nearly meet the other side's line anywhere along it, as a branch would."""
        reported: defaultdict[int, list[Points]] = defaultdict(list)
        for side, other in ((ours, theirs), (theirs, ours)):
            at, (shapes, lines) = side.positions(), other.ends.pieces
            points = shapely.points(side.ends.points[at])
            this, that = close_pairs(points, shapes, MAX_GAP)
            gaps = shapely.distance(points[this], shapes[that])
            for index in np.argsort(gaps, kind="stable"):
                if (end := int(at[this[index]])) in side.open:
                    side.open.remove(end)
                    owner = ours.ends.owner[end if side is ours else lines[that[index]]]
                    point = side.ends.points[end]
                    # Two ends that have passed each other are one fault.
                    if side is ours or not any(
                        np.hypot(*(point - place)) <= FACING for place in reported[owner]
                    ):
                        reported[owner].append(point)
                        self._misses.append((network, owner, point, float(gaps[index])))


def _edge(area: Geometry | None) -> Geometries:
    return short_lines(rings_of(array_of([area])).shapes).shapes


def _open_ends(ends: Ends, other: Ends, devices: Geometries) -> _Open:
    loose = ends.loose(devices)
    met = is_near(ends.points[loose], other.pieces.shapes, JOINED)
    return _Open(ends, set(loose[~met].tolist()))


def _facing(
    ours: Ends, mine: Indices, theirs: Ends, others: Indices
) -> tuple[Indices, Indices, NDArray[np.float64]]:
    """Those of the ends that are near and head towards each other, the nearest first, and the gaps."""
    this, that = close_pairs(
        shapely.points(ours.points[mine]), shapely.points(theirs.points[others]), FACING
    )
    mine, others = mine[this], others[that]
    gaps = np.hypot(*(ours.points[mine] - theirs.points[others]).T)
    opposed = (ours.headings[mine] * theirs.headings[others]).sum(axis=1) < -0.5
    order = np.flatnonzero(opposed)[np.argsort(gaps[opposed], kind="stable")]
    return mine[order], others[order], gaps[order]

"""Utility lines that stop just short of another line of their network, or run just past it."""

from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from deliverables.checks.ends import MAX_GAP, Ends, is_conduit, is_device
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.marks import any_on, apply_rule, mark, mention, name_of
from deliverables.checks.nearby import JOINED, Geometries, Indices, array_of, close_pairs
from formats.messages import msg

__all__ = ["ASIDE", "JOINED", "MAX_GAP", "Network"]

#: In metres: how far to the side of a line's continuation the other line may pass.
ASIDE = 0.05


class Network:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._on = any_on(findings, "network-gap", "overshoot")
        self._lines: dict[str, tuple[list[Geometry], list[Subject]]] = {}
        self._devices: list[Geometry] = []

    def see(self, item: Item) -> None:
        if not self._on or item.feature.base != "GESUT":
            return
        if is_conduit(item.feature):
            lines, subjects = self._lines.setdefault(item.subject.type, ([], []))
            lines.append(item.geometry)
            subjects.append(item.subject)
        elif is_device(item.feature):
            self._devices.append(item.geometry)

    def finish(self) -> None:
        devices = array_of(self._devices)
        for lines, subjects in self._lines.values():
            junctions = _Junctions(self._findings, Ends(array_of(lines)), subjects, devices)
            apply_rule(self._findings, "network-gap", subjects[0].system, junctions.find_gaps)
            apply_rule(self._findings, "overshoot", subjects[0].system, junctions.find_overshoots)


class _Junctions:
    """One network's loose ends, each against the other lines near it."""

    def __init__(
        self, findings: Findings, ends: Ends, subjects: list[Subject], devices: Geometries
    ) -> None:
        self._findings = findings
        self._ends = ends
        self._subjects = subjects
        self._devices = devices

    @cached_property
    def _near(self) -> tuple[Indices, Indices, Geometries]:
        """Loose ends, a piece of another line near each, and the piece that holds the end."""
        ends, (shapes, lines) = self._ends, self._ends.pieces
        loose = ends.loose(self._devices)
        at, piece = close_pairs(shapely.points(ends.points[loose]), shapes, MAX_GAP)
        own = ends.line[loose[at]] == lines[piece]
        tails = np.full(len(loose), None, dtype=object)
        # Of a long line's pieces, the one that holds the end is the nearest, and is written last.
        distances = shapely.distance(shapely.points(ends.points[loose[at]]), shapes[piece])
        order = np.flatnonzero(own)[np.argsort(-distances[own])]
        tails[at[order]] = shapes[piece[order]]
        order = np.flatnonzero(~own)[np.argsort(distances[~own], kind="stable")]
        at, piece = at[order], piece[order]
        return loose[at], piece, tails[at]

    def find_gaps(self) -> None:
        ends, (end, piece, tails) = self._ends, self._near
        points, others = ends.points[end], ends.pieces.shapes[piece]
        # Cables side by side end near each other too, but do not point at each other.
        ahead = shapely.linestrings(np.stack([points, points + MAX_GAP * ends.headings[end]], 1))
        aimed = np.flatnonzero(shapely.dwithin(ahead, others, ASIDE))
        around = shapely.buffer(shapely.points(points[aimed]), 2 * MAX_GAP)
        met = shapely.dwithin(shapely.intersection(tails[aimed], around), others[aimed], JOINED)
        gaps: dict[int, tuple[Subject, Subject, float]] = {}
        for index in aimed[~met].tolist():
            gap = shapely.distance(shapely.points(points[index]), others[index])
            gaps.setdefault(int(end[index]), (*self._parties(end[index], piece[index]), float(gap)))
        # Two ends that face each other are one gap, whichever of the lines a file gives first.
        reported: dict[tuple[str, str], list[int]] = {}
        for at, (subject, other, gap) in sorted(gaps.items(), key=lambda g: name_of(g[1][0])):
            facing = reported.get((name_of(other), name_of(subject)), [])
            if (np.hypot(*(ends.points[facing] - ends.points[at]).T) <= 2 * MAX_GAP).any():
                continue
            reported.setdefault((name_of(subject), name_of(other)), []).append(at)
            message = msg(
                "The line ends %(gap)s m short of the line at line %(line)s of %(file)s. Join them.",
                gap=round(gap, 2),
                line=other.line or 0,
                file=other.file,
            )
            mark(self._findings, "network-gap", subject, ends.points[at], message)

    def find_overshoots(self) -> None:
        ends, (end, piece, tails) = self._ends, self._near
        crossings = shapely.intersection(tails, ends.pieces.shapes[piece])
        past = shapely.distance(shapely.points(ends.points[end]), crossings)
        # A short branch that starts on a line has not run past it.
        far_ends = shapely.points(ends.points[(end + len(ends.lines)) % len(ends.points)])
        crossed = (shapely.get_dimensions(crossings) == 0) & (past <= MAX_GAP)
        found = np.flatnonzero(crossed & ~shapely.dwithin(far_ends, crossings, JOINED))
        for index in found[np.unique(end[found], return_index=True)[1]].tolist():
            subject, other = self._parties(end[index], piece[index])
            message = msg(
                "The line runs %(length)s m past another of its network (%(other)s) and ends at "
                "nothing. Trim it to the junction.",
                length=round(float(past[index]), 2),
                other=mention(other),
            )
            mark(self._findings, "overshoot", subject, ends.points[end[index]], message)

    def _parties(self, end: int, piece: int) -> tuple[Subject, Subject]:
        owner, line = self._ends.owner, self._ends.pieces.owners[piece]
        return self._subjects[owner[end]], self._subjects[owner[line]]

"""Finds the loops of a levelling network, and its ties between fixed benchmarks."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

_NEAREST_BENCHMARKS = 2


class Section(NamedTuple):
    line: int
    start: str
    end: str
    #: In kilometres.
    length: float
    #: In metres; the back run has the opposite sign.
    forward: float
    back: float | None = None

    @property
    def rise(self) -> float:
        return self.forward if self.back is None else (self.forward - self.back) / 2

    def beyond(self, point: str) -> str:
        return self.end if point == self.start else self.start


class Route(NamedTuple):
    points: list[str]
    #: Indices of the sections between them.
    steps: list[int]
    length: float
    rise: float


class Graph:
    def __init__(self, sections: Sequence[Section], only: Iterable[int] | None = None) -> None:
        self.sections = sections
        self.touching: dict[str, list[int]] = defaultdict(list)
        for index in range(len(sections)) if only is None else only:
            self.add(index)

    def add(self, index: int) -> None:
        self.touching[self.sections[index].start].append(index)
        self.touching[self.sections[index].end].append(index)

    def spread(
        self, sources: Iterable[str], via: dict[str, int], without: int = -1
    ) -> Iterator[str]:
        """Points by distance (Dijkstra). `via` gets the section that led to each, -1 at a source."""
        heap = sorted((0.0, point, -1) for point in sources)
        while heap:
            distance, point, step = heapq.heappop(heap)
            if point in via:
                continue
            via[point] = step
            yield point
            for index in self.touching[point]:
                section = self.sections[index]
                if index != without and (other := section.beyond(point)) not in via:
                    heapq.heappush(heap, (distance + section.length, other, index))

    def way_back(self, point: str, via: dict[str, int]) -> tuple[str, list[int]]:
        """The source from which `spread` reached a point, and the sections leading back to it."""
        steps = []
        while via[point] >= 0:
            steps.append(via[point])
            point = self.sections[via[point]].beyond(point)
        return point, steps

    def route(self, start: str, steps: list[int]) -> Route:
        points, length, rise = [start], 0.0, 0.0
        for section in (self.sections[index] for index in steps):
            rise += section.rise if section.start == points[-1] else -section.rise
            length += section.length
            points.append(section.beyond(points[-1]))
        return Route(points, steps, length, rise)

    def loop_through(self, index: int) -> Route | None:
        """The shortest loop that a section closes."""
        section = self.sections[index]
        via: dict[str, int] = {}
        if section.end not in self.spread([section.start], via, without=index):
            return None
        return self.route(section.start, [index, *self.way_back(section.end, via)[1]])


def find_loops(sections: Sequence[Section]) -> list[Route]:
    """A full set of independent loops, short ones preferred.

    Adding the sections one by one gives a full set. The shortest loop through each section at a
    junction competes with those, and elimination over GF(2) keeps the shortest independent ones.
    """
    whole, growing = Graph(sections), Graph(sections, [])
    candidates = []
    parts: dict[str, set[str]] = {point: {point} for point in whole.touching}
    for index in sorted(range(len(sections)), key=lambda i: sections[i].length):
        small, large = sorted((parts[sections[index].start], parts[sections[index].end]), key=len)
        if small is large:
            candidates.append(growing.loop_through(index))
        else:
            large |= small
            parts.update(dict.fromkeys(small, large))
        growing.add(index)
    in_loops = sorted({index for loop in candidates if loop for index in loop.steps})
    core = Graph(sections, in_loops)
    at_junctions = {i for steps in core.touching.values() if len(steps) > 2 for i in steps}
    candidates += [core.loop_through(index) for index in sorted(at_junctions)]
    basis: dict[int, int] = {}
    loops = []
    for loop in sorted(filter(None, candidates), key=lambda loop: loop.length):
        bits = sum(1 << index for index in loop.steps)
        while bits.bit_length() in basis:
            bits ^= basis[bits.bit_length()]
        if bits:
            basis[bits.bit_length()] = bits
            loops.append(loop)
    return loops


def find_ties(sections: Sequence[Section], fixed: Collection[str]) -> list[Route]:
    """Lines from one fixed benchmark to another that pass no third.

    There is one through each section whose ends are nearest to different benchmarks, which links
    them all, and one from each benchmark to its two nearest.
    """
    graph = Graph(sections)
    via: dict[str, int] = {}
    nearest: dict[str, str] = {}
    for point in graph.spread(fixed, via):
        nearest[point] = point if via[point] < 0 else nearest[sections[via[point]].beyond(point)]
    ties = []
    for index, section in enumerate(sections):
        if nearest[section.start] != nearest[section.end]:
            (start, before), (_, after) = (
                graph.way_back(point, via) for point in (section.start, section.end)
            )
            ties.append(graph.route(start, [*reversed(before), index, *after]))
    for benchmark in fixed:
        via = {}
        reached = (point for point in graph.spread([benchmark], via) if point in fixed)
        for other in islice(reached, 1, 1 + _NEAREST_BENCHMARKS):
            ties.append(graph.route(benchmark, graph.way_back(other, via)[1][::-1]))
    direct = (tie for tie in ties if not any(point in fixed for point in tie.points[1:-1]))
    unique: dict[frozenset[int], Route] = {}
    for tie in direct:
        unique.setdefault(frozenset(tie.steps), tie)
    return list(unique.values())

"""A levelling network held against the limits of instruction G-2."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from transforms.tools.levelling_adjustment import Adjustment, adjust
from transforms.tools.levelling_routes import Graph, Route, Section, find_loops, find_ties
from transforms.tools.levelling_stations import FieldBook

#: § 44.
MIN_BENCHMARKS = 3


class Limits(NamedTuple):
    """In millimetres. The first three are multiplied by the root of the length in kilometres."""

    section: int  # § 72
    loop: int  # § 73
    tie: int  # § 74
    m0: int  # § 15
    height_error: int  # § 15
    station: int  # § 71
    #: Of a final height in metres: § 86, item 3.
    decimals: int


LIMITS = {"III": Limits(6, 6, 4, 4, 10, 2, 3), "IV": Limits(12, 12, 10, 10, 20, 3, 2)}


class Closure(NamedTuple):
    """In millimetres, both to the tenth that § 76 has them written in."""

    route: Route
    miss: float
    limit: float

    @classmethod
    def of(cls, route: Route, metres: float, factor: int) -> "Closure":
        return cls(route, round(metres * 1000, 1), round(factor * math.sqrt(route.length), 1))

    @property
    def passed(self) -> bool:
        return abs(self.miss) <= self.limit


@dataclass(frozen=True)
class Assessment:
    network_class: str
    sections: list[Section]
    fixed: dict[str, float]
    #: Of the sections levelled both ways.
    runs: list[Closure]
    loops: list[Closure]
    ties: list[Closure]
    #: Sections in no loop and no tie.
    spurs: list[Section]
    #: The fewest fixed benchmarks in any connected part.
    fewest_benchmarks: int
    adjustment: Adjustment
    book: FieldBook | None = None

    @property
    def limits(self) -> Limits:
        return LIMITS[self.network_class]

    @property
    def single_runs(self) -> int:
        return len(self.sections) - len(self.runs)

    @property
    def unchecked(self) -> list[Section]:
        return [section for section in self.spurs if section.back is None]

    @property
    def checks(self) -> dict[str, bool]:
        """The errors of heights are not among them: § 15 limits those for other techniques."""
        m0 = self.adjustment.m0
        checks = {
            "benchmarks": self.fewest_benchmarks >= MIN_BENCHMARKS,
            "controlled": not self.unchecked,
            "sections": all(closure.passed for closure in self.runs),
            "loops": all(closure.passed for closure in self.loops),
            "ties": all(closure.passed for closure in self.ties),
            "m0": m0 is not None and round(m0, 1) <= self.limits.m0,
        }
        if self.book:
            checks["stations"] = not self.book.over(self.limits.station)
            checks["sums"] = all(total.passed for total in self.book.totals)
        return checks

    @property
    def passed(self) -> bool:
        return all(self.checks.values())


def assess(
    sections: list[Section],
    fixed: dict[str, float],
    network_class: str,
    book: FieldBook | None = None,
) -> Assessment:
    limits, graph = LIMITS[network_class], Graph(sections)
    runs = [
        Closure.of(graph.route(s.start, [index]), s.forward + s.back, limits.section)
        for index, s in enumerate(sections)
        if s.back is not None
    ]
    loops = [Closure.of(loop, loop.rise, limits.loop) for loop in find_loops(sections)]
    ties = [
        Closure.of(tie, tie.rise - (fixed[tie.points[-1]] - fixed[tie.points[0]]), limits.tie)
        for tie in find_ties(sections, fixed)
    ]
    covered = {index for closure in loops + ties for index in closure.route.steps}
    spurs = [section for index, section in enumerate(sections) if index not in covered]
    seen: dict[str, int] = {}
    fewest = min(
        sum(point in fixed for point in graph.spread([benchmark], seen))
        for benchmark in fixed
        if benchmark not in seen
    )
    adjustment = adjust(sections, fixed)
    return Assessment(
        network_class, sections, fixed, runs, loops, ties, spurs, fewest, adjustment, book
    )

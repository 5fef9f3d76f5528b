"""A field book's stations, held against G-2, § 71, and against the sections summed from them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from formats.messages import Problems, msg
from formats.records import Record
from transforms.tools.levelling_routes import Section

#: G-2 sets no limit for a sum, so these are PSIP's own: millimetres for rounding, and millimetres
#: a metre of rise for the staffs' correction (§ 75, item 3).
ROUNDING, STAFF_CORRECTION = 1.0, 0.3


class Station(NamedTuple):
    line: int
    start: str
    end: str
    #: The two determinations of the rise, in metres.
    first: float
    second: float

    @property
    def miss(self) -> float:
        """In millimetres, to the tenth of § 76."""
        return round((self.first - self.second) * 1000, 1)


class Total(NamedTuple):
    """All that was levelled from one point to another, in that direction. Rises are in metres."""

    start: str
    end: str
    stations: int
    summed: float
    listed: float

    @property
    def miss(self) -> float:
        return round((self.summed - self.listed) * 1000, 1)

    @property
    def limit(self) -> float:
        return round(ROUNDING + STAFF_CORRECTION * abs(self.listed), 1)

    @property
    def passed(self) -> bool:
        return abs(self.miss) <= self.limit


@dataclass(frozen=True)
class FieldBook:
    stations: list[Station]
    totals: list[Total]
    #: The runs, as (from, to), of which the book has no station.
    missing: list[tuple[str, str]]

    def over(self, limit: float) -> list[Station]:
        return [station for station in self.stations if abs(station.miss) > limit]


def field_book(rows: Sequence[Record], sections: Sequence[Section], name: str) -> FieldBook:
    """Refuses a station of a run that is not among the sections. `name` is the book's file."""
    runs: dict[tuple[str, str], float] = defaultdict(float)
    for section in sections:
        runs[section.start, section.end] += section.forward
        if section.back is not None:
            runs[section.end, section.start] += section.back
    stations = [Station(line, start, end, *figures) for line, (start, end), figures in rows]
    rises: dict[tuple[str, str], list[float]] = defaultdict(list)
    problems = Problems(name)
    for line, start, end, first, second in stations:
        if (start, end) not in runs and (start, end) not in rises:
            cause = msg("the sections have no run from %(start)s to %(end)s.", start=start, end=end)
            problems.add(line, cause)
        rises[start, end].append((first + second) / 2)
    problems.refuse_if_any()
    totals = [Total(*run, len(each), sum(each), runs[run]) for run, each in rises.items()]
    return FieldBook(stations, totals, [run for run in runs if run not in rises])

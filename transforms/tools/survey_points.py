"""Looking points up by number for the survey checks."""

from collections.abc import Sequence

from formats.messages import Problems
from formats.points import PointList
from formats.points.collector import too_many
from formats.report import Block
from formats.surveys import repeated
from transforms.tools.survey_tables import in_polish

MAX_POINTS = 200_000


def limit_size(*lists: PointList) -> None:
    for points in lists:
        if len(points) > MAX_POINTS:
            raise too_many(points.name, MAX_POINTS)


def reader_notes(*lists: PointList) -> list[Block]:
    """How each list was read and what was passed over, since no check covers those lines."""
    return in_polish(note for points in lists for note in points.account())


def pick(points: PointList, numbers: Sequence[str]) -> PointList:
    """These points in this order. One that is listed twice in different places is refused."""
    wanted, problems = set(numbers), Problems(points.name)
    index: dict[str, int] = {}
    for i, number in enumerate(points.numbers):
        if number in wanted:
            first = index.setdefault(number, i)
            if (points.x[first], points.y[first]) != (points.x[i], points.y[i]):
                cause = repeated(number, int(points.lines[first]))
                problems.add(points.lines[i], points.about(i, cause))
    problems.refuse_if_any()
    at = [index[number] for number in numbers]
    x, y, h, lines = points.x[at], points.y[at], points.h[at], points.lines[at]
    return PointList(points.name, list(numbers), x, y, h, lines, [points.rest[i] for i in at])

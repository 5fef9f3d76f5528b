"""Which of the points are fit points and which are control points, and whether they can serve."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from formats.messages import Message, Problems, Refusal, listing, located, msg
from formats.points import PointList
from transforms.annex5.task import MAX_FIT_POINTS, Task
from transforms.conversion import convert
from transforms.geodesy.arrays import Complexes

#: Points closer than this, in metres, are taken for one mark in the field.
SAME_MARK = 0.10

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Known:
    """Points whose coordinates are catalogued in both systems."""

    numbers: list[str]
    #: Positions in the task's list of points.
    index: Indices
    #: Coordinates in the target system.
    catalogue: Complexes
    #: Lines in the catalogue's file.
    lines: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.numbers)

    def only(self, chosen: NDArray[np.bool_]) -> "Known":
        return self.at(np.flatnonzero(chosen))

    def at(self, rows: Indices) -> "Known":
        numbers = [self.numbers[row] for row in rows]
        return Known(numbers, self.index[rows], self.catalogue[rows], self.lines[rows])


@dataclass(frozen=True)
class Roles:
    fit: Known
    excluded: Known
    control: Known
    #: For each control point, the fit point that is the same mark (kind b), or -1 (kind a).
    twins: Indices
    repeated: list[str]
    notes: list[Message]


def assign_roles(task: Task, source: Complexes) -> Roles:
    numbers = task.points.numbers
    repeated = []
    if len(set(numbers)) != len(numbers):
        repeated = [number for number, count in Counter(numbers).items() if count > 1]
    notes: list[Message] = []
    offered = _match(task, task.fit, source, notes)
    control = offered.only(np.zeros(len(offered), bool))
    if task.control is not None:
        _refuse_shared_numbers(task.fit, task.control)
        control = _match(task, task.control, source, notes)
    if unknown := set(task.exclusions) - set(task.fit.numbers):
        raise Refusal(
            msg("Not among the fit points: %(numbers)s.", numbers=listing(sorted(unknown)))
        )
    excluded = np.array([number in task.exclusions for number in offered.numbers], bool)
    fit = offered.only(~excluded)
    _refuse_degenerate(task, fit, source[fit.index])
    twins = _nearest(control.catalogue, fit.catalogue)
    twins = np.where(twins >= 0, twins, _nearest(source[control.index], source[fit.index]))
    return Roles(fit, offered.only(excluded), control, twins, repeated, notes)


def _match(task: Task, listed: PointList, source: Complexes, notes: list[Message]) -> Known:
    """Pair a catalogue's points with the task's, by number."""
    if len(listed) > MAX_FIT_POINTS:
        cause = msg("the limit is %(limit)s fit or control points.", limit=MAX_FIT_POINTS)
        raise Refusal(located(cause, listed.name))
    catalogue = convert(listed, task.catalogue or task.target, task.target, task.height)
    wanted = set(listed.numbers)
    rows = _first_places(listed, range(len(listed)), catalogue)
    found = [i for i, number in enumerate(task.points.numbers) if number in wanted]
    places = _first_places(task.points, found, source)
    if len(rows) < len(listed):
        cause = msg("some points stand twice with the same coordinates; each is used once.")
        notes.append(located(cause, listed.name))
    if missing := [number for number in rows if number not in places]:
        cause = msg(
            "not used, because %(file)s has no point of that number: %(numbers)s.",
            file=task.points.name,
            numbers=listing(missing),
        )
        notes.append(located(cause, listed.name))
    numbers = [number for number in rows if number in places]
    chosen = np.array([rows[number] for number in numbers], np.intp)
    index = np.array([places[number] for number in numbers], np.intp)
    return Known(numbers, index, catalogue[chosen], listed.lines[chosen])


def _first_places(points: PointList, among: range | list[int], z: Complexes) -> dict[str, int]:
    places: dict[str, int] = {}
    problems = Problems(points.name)
    for i in among:
        first = places.setdefault(points.numbers[i], i)
        if z[first] != z[i]:
            cause = msg(
                "the number %(number)s is repeated: line %(line)s has it with other coordinates, "
                "and a fit or control point must be unambiguous.",
                number=points.numbers[i],
                line=int(points.lines[first]),
            )
            problems.add(points.lines[i], cause)
    problems.refuse_if_any()
    return places


def _refuse_shared_numbers(fit: PointList, control: PointList) -> None:
    taken = set(fit.numbers)
    problems = Problems(control.name)
    for number, line in zip(control.numbers, control.lines, strict=True):
        if number in taken:
            cause = msg(
                "%(number)s is also a fit point. A control point needs a number of its own (§ 3.2).",
                number=number,
            )
            problems.add(line, cause)
    problems.refuse_if_any()


def too_few(fit: Known, points_file: str, fit_file: str) -> Refusal:
    cause = msg(
        "fit points found in both files: %(count)s. At least 4 are required; "
        "their numbers must be written the same in %(file)s.",
        count=len(fit),
        file=points_file,
    )
    return Refusal(located(cause, fit_file))


def _refuse_degenerate(task: Task, fit: Known, source: Complexes) -> None:
    if len(fit) < 3:
        raise too_few(fit, task.points.name, task.fit.name)
    sides = (
        (task.points.name, task.points.lines[fit.index], source),
        (task.fit.name, fit.lines, fit.catalogue),
    )
    for name, lines, z in sides:
        problems = Problems(name)
        for first, second in _coincident(z):
            cause = msg(
                "fit point %(number)s coincides with %(other)s (line %(line)s). Keep one of them.",
                number=fit.numbers[second],
                other=fit.numbers[first],
                line=int(lines[first]),
            )
            problems.add(lines[second], cause)
        problems.refuse_if_any()
        centred = z - z.mean()
        spread = np.linalg.svd([centred.real, centred.imag], compute_uv=False) / np.sqrt(len(z))
        if spread[1] < max(SAME_MARK, 1e-4 * spread[0]):
            cause = msg(
                "the fit points (lines %(lines)s) are collinear, so they enclose no area.",
                lines=listing(lines),
            )
            raise Refusal(located(cause, name))


def _coincident(z: Complexes) -> list[tuple[int, int]]:
    _, first, inverse = np.unique(z, return_index=True, return_inverse=True)
    if len(first) < len(z):  # The tree's search for neighbours passes over exact copies.
        return [(int(first[group]), i) for i, group in enumerate(inverse) if first[group] != i]
    points = _as_points(z)
    pairs = shapely.STRtree(points).query_nearest(points, SAME_MARK, exclusive=True)
    return sorted({(min(a, b), max(a, b)) for a, b in pairs.T.tolist()})


def _nearest(z: Complexes, among: Complexes) -> Indices:
    nearest = np.full(len(z), -1, np.intp)
    tree = shapely.STRtree(_as_points(among))
    asked, found = tree.query_nearest(_as_points(z), SAME_MARK, all_matches=False)
    nearest[asked] = found
    return nearest


def _as_points(z: Complexes) -> np.ndarray:
    return np.asarray(shapely.points(z.real, z.imag))

"""Measured lengths and angles against coordinates (Annex 5, § 3.1.2)."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from formats.messages import Problems, Refusal, listing, msg
from formats.points import PointList
from formats.records import Record
from formats.report import Block, Heading, Paragraph
from formats.surveys import read_observations
from transforms.conversion import convert
from transforms.geodesy.arrays import plane
from transforms.geodesy.systems import System
from transforms.tools.outcome import Input, Outcome
from transforms.tools.reductions import arc_to_chord, height_share, projection_share
from transforms.tools.survey_points import limit_size, pick, reader_notes
from transforms.tools.survey_tables import (
    Cell,
    fixed,
    long_table,
    mark,
    record_notes,
    small_table,
)

#: Suggestions, in metres and cc. The annex allows an angle three times its mean error, here taken
#: as 30 cc, and gives no figure for either limit.
LENGTH_LIMIT = 0.05
ANGLE_LIMIT = 90.0

_GRADS = 200 / math.pi
_CC = 10_000
_LENGTH_HEADER = ["Od", "Do", "Pomiar [m]", "Odwz. [m]", "Wys. [m]", "Ze wsp. [m]", "Różnica [m]"]
_ANGLE_HEADER = [
    "Lewy",
    "Stan.",
    "Prawy",
    "Pomiar [g]",
    "Odwz. [cc]",
    "Ze wsp. [g]",
    "Różnica [cc]",
    "Poprzecznie [m]",
]


class _Compared(NamedTuple):
    record: Record
    #: From coordinates minus reduced measurement, rounded as it is printed.
    difference: float
    passed: bool
    cells: list[Cell]


def check_observations(
    points: PointList,
    observations: Input,
    *,
    system: System,
    height: float,
    length_limit: float,
    angle_limit: float,
) -> Outcome:
    """`height` is the normal height of points without one. Limits are in metres and cc."""
    if system.angular:
        raise Refusal(msg("This check needs plane coordinates, not B and L."))
    if not (0 < length_limit < math.inf and 0 < angle_limit < math.inf):
        raise Refusal(msg("A limit must be greater than zero."))
    limit_size(points)
    measured = read_observations(observations.data, observations.name)
    records = measured.rows
    used = _points_of(records, points, observations.name)
    convert(used, system, system, height)  # Refuses points that cannot be in this system.
    places = dict(zip(used.numbers, plane(used.x, used.y).tolist(), strict=True))
    heights = dict(zip(used.numbers, used.heights(height).tolist(), strict=True))
    _refuse_coincident(records, places, observations.name)
    sides, corners = ([r for r in records if len(r.points) == size] for size in (2, 3))
    lengths = _lengths(sides, places, heights, system, length_limit)
    angles = _angles(corners, places, system, angle_limit)
    _refuse_unreduced(lengths + angles, system, observations.name)
    failed = [item.record for item in lengths + angles if not item.passed]
    suspects = _suspects(records, failed)

    files: dict[str, bytes] = {}
    summary: list[list[Cell]] = [
        ["Układ", system.code],
        ["Wysokość normalna punktów, które jej nie mają [m]", fixed(height, 1)],
        ["Odstęp geoidy od elipsoidy [m]", fixed(system.ellipsoid.geoid_height, 0)],
        ["Dopuszczalna różnica długości [m]", fixed(length_limit, 4)],
        ["Dopuszczalna różnica kąta [cc]", fixed(angle_limit, 1)],
        ["Punkty objęte kontrolą", f"{len(used)} z {len(set(points.numbers))}"],
        ["Długości", len(lengths)],
        ["Kąty", len(angles)],
        ["Różnice ponad dopuszczalne", len(failed)],
    ]
    blocks: list[Block] = [
        Paragraph(
            "Miary porównano ze współrzędnymi według załącznika nr 5, pkt 3.1.2. Różnica to wartość "
            "ze współrzędnych minus pomiar z poprawkami: odwzorowawczą (Odwz.) i na powierzchnię "
            "odniesienia (Wys., wzór 4, Rs = 6370 km). Wartości dopuszczalne "
            "podano przy uruchomieniu obliczeń; dla kąta załącznik wskazuje potrójny błąd średni pomiaru."
        ),
        small_table([], summary),
        *reader_notes(points),
        *record_notes(observations.name, measured),
    ]
    if suspects:
        text = f"Punkty, których większość miar jest niezgodna: {listing(suspects)}."
        blocks.append(Paragraph(f"{text} Sprawdź najpierw ich współrzędne.", strong=True))
    for title, name, header, items in (
        ("Długości", "dlugosci.csv", _LENGTH_HEADER, lengths),
        ("Kąty", "katy.csv", _ANGLE_HEADER, angles),
    ):
        if items:
            rows = [[i.record.line, *i.record.points, *i.cells, mark(i.passed)] for i in items]
            sizes = [abs(item.difference) for item in items]
            blocks.append(Heading(title))
            blocks += long_table(files, name, ["Wiersz", *header, "Zgodna"], rows, sizes)
    if failed:
        verdict = msg(
            "Observations that differ from the coordinates by more than the limit: "
            "%(failed)s of %(count)s.",
            failed=len(failed),
            count=len(records),
        )
    else:
        verdict = msg(
            "All observations (%(count)s) agree with the coordinates.", count=len(records)
        )
    figures = {
        "lengths": len(lengths),
        "angles": len(angles),
        "failed": len(failed),
        "failed_lines": sorted(record.line for record in failed),
        "largest_length_difference": max((abs(i.difference) for i in lengths), default=None),
        "largest_angle_difference": max((abs(i.difference) for i in angles), default=None),
        "suspects": suspects,
    }
    return Outcome(not failed, verdict, blocks, figures, files)


def _points_of(records: list[Record], points: PointList, name: str) -> PointList:
    known, problems = set(points.numbers), Problems(name)
    for record in records:
        if missing := [number for number in record.points if number not in known]:
            cause = msg("not in %(file)s: %(numbers)s.", file=points.name, numbers=listing(missing))
            problems.add(record.line, cause)
    problems.refuse_if_any()
    return pick(points, list(dict.fromkeys(n for record in records for n in record.points)))


def _refuse_coincident(records: list[Record], places: dict[str, complex], name: str) -> None:
    problems = Problems(name)
    for line, numbers, _ in records:
        if len(numbers) == 3 and places[numbers[1]] in (places[numbers[0]], places[numbers[2]]):
            problems.add(line, msg("the station and a target have the same coordinates."))
    problems.refuse_if_any()


def _refuse_unreduced(items: list[_Compared], system: System, name: str) -> None:
    """A line can leave a local system's area although its ends are inside."""
    problems = Problems(name)
    for item in items:
        if math.isnan(item.difference):
            cause = msg("the line leaves the area of %(system)s.", system=system.code)
            problems.add(item.record.line, cause)
    problems.refuse_if_any()


def _lengths(
    records: list[Record],
    places: dict[str, complex],
    heights: dict[str, float],
    system: System,
    limit: float,
) -> list[_Compared]:
    if not records:
        return []
    start, end = np.array([[places[n] for n in record.points] for record in records]).T
    level = np.array([[heights[n] for n in record.points] for record in records]).mean(axis=1)
    measured = np.array([record.figures[0] for record in records])
    for_height = measured * height_share(system, level)
    for_projection = (measured + for_height) * projection_share(system, start, end)
    computed = np.abs(end - start)
    differences = (computed - measured - for_projection - for_height).round(4)
    table = np.column_stack([measured, for_projection, for_height, computed, differences]).tolist()
    return [
        _Compared(record, row[-1], abs(row[-1]) <= limit, [fixed(value, 4) for value in row])
        for record, row in zip(records, table, strict=True)
    ]


def _angles(
    records: list[Record], places: dict[str, complex], system: System, limit: float
) -> list[_Compared]:
    """Clockwise from the left target to the right one."""
    if not records:
        return []
    left, station, right = np.array([[places[n] for n in record.points] for record in records]).T
    measured = np.array([record.figures[0] for record in records])
    bend = (arc_to_chord(system, station, right) - arc_to_chord(system, station, left)) * _GRADS
    computed = np.angle((right - station) / (left - station)) * _GRADS % 400
    miss = (computed - measured - bend + 200) % 400 - 200
    across = miss / _GRADS * np.minimum(np.abs(left - station), np.abs(right - station))
    table = np.column_stack(
        [measured, bend * _CC, computed, (miss * _CC).round(1), across]
    ).tolist()
    return [
        _Compared(record, row[3], abs(row[3]) <= limit, list(map(fixed, row, (5, 1, 5, 1, 3))))
        for record, row in zip(records, table, strict=True)
    ]


def _suspects(records: list[Record], failed: list[Record]) -> list[str]:
    """Points with two or more failing observations, if those are most of theirs."""
    total, bad = (
        Counter(n for record in some for n in record.points) for some in (records, failed)
    )
    return [n for n, count in bad.most_common() if count > 1 and count * 2 > total[n]]

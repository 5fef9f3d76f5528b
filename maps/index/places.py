"""Where a map's objects are: its R-trees, its bounds and the part of it to open on."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from formats.egib.zones import systems_at
from maps.drawing.objects import Box
from maps.index.schema import SCALES, Sort

#: No county reaches farther from the middle of its objects, in metres.
_COUNTY = 80_000
#: An object this near to the bulk of the others is never a stray.
_NEARBY = 2000
#: Districts and contours that reach no farther than this past the rest are covered whole.
_CLOSE = 200
#: A map opens on its BDOT500 and GESUT if they are this share of it.
_SURVEYED = 0.25
_FAR_REACHING = (
    "EGB_JednostkaEwidencyjna",
    "EGB_ObrebEwidencyjny",
    "EGB_KonturUzytkuGruntowego",
    "EGB_KonturKlasyfikacyjny",
)
_SAMPLE = 2000
_BOX = "min(west), min(south), max(east), max(north)"
_DRAWN = "ended = '' AND west IS NOT NULL"


def fill_trees(db: sqlite3.Connection) -> None:
    """An object's box covers its labels and their leaders."""

    def edge(function: str, own: str, axis: str) -> str:
        marks = (f"coalesce({function}(m.{name}{axis}), o.{own})" for name in ("", "leader_"))
        return f"{function}(o.{own}, {', '.join(marks)})"

    edges = [
        edge("min", "west", "east"),
        edge("max", "east", "east"),
        edge("min", "south", "north"),
        edge("max", "north", "north"),
    ]
    for scale in SCALES:
        db.execute(
            f"""INSERT INTO places_{scale} SELECT o.id, {", ".join(edges)}
            FROM objects o LEFT JOIN marks m ON m.object = o.id AND m.east IS NOT NULL
            WHERE sort IN (SELECT id FROM sorts WHERE scale = ?) AND {_DRAWN}
            GROUP BY o.id""",
            (scale,),
        )


def holds(outer: Box, inner: Box) -> bool:
    return (
        outer.west <= inner.west
        and outer.south <= inner.south
        and outer.east >= inner.east
        and outer.north >= inner.north
    )


class Group(NamedTuple):
    """The drawn objects of one sort."""

    id: int
    sort: Sort
    size: int
    box: Box


def around(boxes: Iterable[Box]) -> Box:
    wests, souths, easts, norths = zip(*boxes, strict=True)
    return Box(min(wests), min(souths), max(easts), max(norths))


def extents_of(db: sqlite3.Connection, system: str, groups: list[Group]) -> tuple[Box, Box]:
    """A `Summary`'s `covered` and `extent`."""
    bulk = _bulk(db, system, sum(group.size for group in groups))
    window = bulk.grown(max(bulk.width, bulk.height, _NEARBY))
    near = [group for group in groups if holds(window, group.box)]
    near += _cut_to(db, window, [group for group in groups if not holds(window, group.box)])
    if not near:
        meeting = "east >= ? AND north >= ? AND west <= ? AND south <= ?"
        found = db.execute(f"SELECT {_BOX} FROM objects WHERE {_DRAWN} AND {meeting}", window)
        box = Box(*row) if (row := found.fetchone())[0] is not None else bulk
        return box, box
    # An extract comes with whole districts and contours, which reach far past its parcels.
    detail = [group for group in near if group.sort.symbol not in _FAR_REACHING] or near
    covered = around(group.box for group in detail)
    margin = max(covered.width, covered.height, _CLOSE)
    close = [group.box for group in near if holds(covered.grown(margin), group.box)]
    # So do the parcels of its roads, past what was surveyed, and its districts' boundary points.
    surveyed = [group for group in detail if group.sort.base != "EGiB"]
    if sum(group.size for group in surveyed) >= _SURVEYED * sum(group.size for group in detail):
        detail = surveyed
    elif any(group.sort.symbol == "EGB_DzialkaEwidencyjna" for group in detail):
        detail = [group for group in detail if group.sort.symbol != "EGB_PunktGraniczny"]
    return around(close), around(group.box for group in detail)


def _cut_to(db: sqlite3.Connection, window: Box, groups: list[Group]) -> list[Group]:
    """The groups without their objects that are not wholly in the window."""
    if not groups:
        return []
    sorts = {group.id: group.sort for group in groups}
    rows = db.execute(
        f"""SELECT sort, count(*), {_BOX} FROM objects WHERE {_DRAWN}
        AND sort IN ({",".join(map(str, sorts))})
        AND west >= ? AND south >= ? AND east <= ? AND north <= ? GROUP BY sort""",
        window,
    )
    return [Group(id_, sorts[id_], size, Box(*box)) for id_, size, *box in rows]


def _bulk(db: sqlite3.Connection, system: str, count: int) -> Box:
    """The box of most objects' centres, from a sample."""
    query = f"SELECT west, south, east, north FROM objects WHERE {_DRAWN}"
    # A prime step does not fall in with the order in which a file repeats its classes.
    step = next((prime for prime in (997, 211, 47, 7) if count > prime * _SAMPLE), 1)
    rows = db.execute(f"{query} AND id % ? = 0", (step,)).fetchall()
    boxes = np.array(rows or db.execute(f"{query} LIMIT ?", (_SAMPLE,)).fetchall())
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    cells, inverse = np.unique(centres // 10_000 @ (1, 1j), return_inverse=True)
    in_zone = np.array([system in systems_at(at.real * 1e4, at.imag * 1e4) for at in cells])
    if in_zone.any():
        centres = centres[in_zone[inverse]]
    middle = centres[np.abs(centres - np.median(centres, axis=0)).sum(axis=1).argmin()]
    centres = np.sort(centres[np.abs(centres - middle).max(axis=1) < _COUNTY], axis=0)
    skipped = min(len(centres) // 50 + 1, (len(centres) - 1) // 2)
    return Box(*centres[skipped].tolist(), *centres[-1 - skipped].tolist())

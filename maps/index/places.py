"""Where a map's objects are: its R-trees, its bounds and the part of it to open on."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

import sqlite3

import numpy as np

from formats.egib.zones import systems_at
from maps.drawing.objects import Box
from maps.index.schema import SCALES

#: No county reaches farther from the middle of its objects, in metres.
_COUNTY = 80_000
#: An object this near to the bulk of the others is never a stray.
_NEARBY = 2000
_SAMPLE = 2000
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


def extent_of(db: sqlite3.Connection, system: str, count: int) -> Box | None:
    """The box of the drawn objects without those that lie, or reach, far from the others."""
    query = f"SELECT west, south, east, north FROM objects WHERE {_DRAWN}"
    # A prime step does not fall in with the order in which a file repeats its classes.
    step = next((prime for prime in (997, 211, 47, 7) if count > prime * _SAMPLE), 1)
    rows = db.execute(f"{query} AND id % ? = 0", (step,)).fetchall()
    boxes = np.array(rows or db.execute(f"{query} LIMIT ?", (_SAMPLE,)).fetchall())
    if not len(boxes):
        return None
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    cells, inverse = np.unique(centres // 10_000 @ (1, 1j), return_inverse=True)
    in_zone = np.array([system in systems_at(at.real * 1e4, at.imag * 1e4) for at in cells])
    if in_zone.any():
        centres = centres[in_zone[inverse]]
    middle = centres[np.abs(centres - np.median(centres, axis=0)).sum(axis=1).argmin()]
    centres = np.sort(centres[np.abs(centres - middle).max(axis=1) < _COUNTY], axis=0)
    skipped = min(len(centres) // 50 + 1, (len(centres) - 1) // 2)
    bulk = Box(*centres[skipped].tolist(), *centres[-1 - skipped].tolist())
    window = bulk.grown(max(bulk.width, bulk.height, _NEARBY))
    whole = f"SELECT min(west), min(south), max(east), max(north) FROM objects WHERE {_DRAWN} AND "
    inside = "west >= ?1 AND south >= ?2 AND east <= ?3 AND north <= ?4"
    # An extract comes with whole districts and contours, which reach far past its parcels.
    detail = """sort NOT IN (
        SELECT id FROM sorts WHERE symbol IN ('EGB_JednostkaEwidencyjna', 'EGB_ObrebEwidencyjny')
        OR layer IN ('uses', 'classes')
    )"""
    for condition in (
        f"{inside} AND {detail}",
        inside,
        "east >= ?1 AND north >= ?2 AND west <= ?3 AND south <= ?4",
    ):
        if (found := db.execute(whole + condition, window).fetchone())[0] is not None:
            return Box(*found)
    return bulk

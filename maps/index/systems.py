"""Finds which coordinate system a map is in, and brings its objects into one."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

import cmath
import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from formats.egib.zones import systems_at
from formats.messages import Message, located, msg

Places = NDArray[np.complex128]
Shift = Callable[[Places], Places]
#: For a system: the one to show it in, and the function that takes places there.
Move = Callable[[str], tuple[str, Shift] | None]

_BATCH = 5000
_SAMPLE = 1000


def settle_system(db: sqlite3.Connection, move: Move | None, notes: list[Message]) -> str:
    """Return the system that the map ends up in."""
    frames: dict[str, list[int]] = {}
    counts: Counter[str] = Counter()
    for frame, count, file, named in db.execute(
        """SELECT frame, n, file, system FROM frames JOIN (
            SELECT frame, count(*) n FROM objects WHERE west IS NOT NULL GROUP BY frame
        ) ON frame = id"""
    ).fetchall():
        system = _system_of_frame(db, frame, file, named, notes)
        frames.setdefault(system, []).append(frame)
        counts[system] += count
    if not counts:
        return ""
    # Objects whose system cannot be told are taken to be in that of the others.
    own = target = max(counts, key=lambda system: (bool(system), counts[system]))
    if not own:
        notes.append(msg("The map's coordinate system could not be told from its files."))
    unnamed = frames.pop("", [])
    frames[own] = frames.get(own, []) + unnamed
    if own and move and (way := move(own)) and way[0] != own:
        if _shift(db, frames[own], way[1]):
            target = way[0]
        else:
            note = msg(
                "The map could not be transformed to %(target)s, so it is shown in %(system)s.",
                target=way[0],
                system=own,
            )
            notes.append(note)
    for system in sorted(frames.keys() - {own, target}):
        way = move(system) if move else None
        if not (way and way[0] == target and _shift(db, frames[system], way[1])):
            note = msg(
                "Objects in %(other)s, which lie apart from this map in %(system)s: %(count)s.",
                other=system,
                system=target,
                count=counts[system],
            )
            notes.append(note)
    return target


def _system_of_frame(
    db: sqlite3.Connection, frame: int, file: str, named: str, notes: list[Message]
) -> str:
    query = "SELECT west, south FROM objects WHERE frame = ? AND west IS NOT NULL LIMIT ?"
    east, north = np.median(db.execute(query, (frame, _SAMPLE)).fetchall(), axis=0)
    shown = systems_at(east, north)
    if not shown and (swapped := systems_at(north, east)):
        note = msg("X and Y seem to be swapped. The objects are drawn as they are written.")
        notes.append(located(note, file))
        return named or swapped[0]
    if len(shown) != 1 or named in shown:
        return named
    if named:
        note = msg(
            "the file names the system %(named)s, but its coordinates are in %(system)s, "
            "which was taken.",
            named=named,
            system=shown[0],
        )
    else:
        note = msg(
            "the file names no coordinate system or zone; its coordinates show %(system)s.",
            system=shown[0],
        )
    notes.append(located(note, file))
    return shown[0]


def _shift(db: sqlite3.Connection, frames: list[int], shift: Shift) -> bool:
    """Move all the objects of those frames, with their labels, or none."""
    chosen = f"frame IN ({','.join(map(str, frames))}) AND wkb IS NOT NULL"
    db.execute("DROP TABLE IF EXISTS moved")
    db.execute(
        "CREATE TEMP TABLE moved (id INTEGER PRIMARY KEY, wkb, guides, west, south, east, north)"
    )
    for rows in _batches(db, f"SELECT id, wkb, guides FROM objects WHERE {chosen}"):
        ids, blobs, guides = zip(*rows, strict=True)
        geometries = shapely.from_wkb(blobs)
        points = _shifted(shapely.get_coordinates(geometries), shift)
        if not np.isfinite(points).all():
            return False
        geometries = shapely.set_coordinates(geometries, points)
        moved_guides = [text and _shifted_guides(text, shift) for text in guides]
        bounds = shapely.bounds(geometries).T.tolist()
        db.executemany(
            "INSERT INTO moved VALUES (?, ?, ?, ?, ?, ?, ?)",
            zip(ids, shapely.to_wkb(geometries), moved_guides, *bounds, strict=True),
        )
    _shift_marks(db, shift)
    db.execute(
        """UPDATE objects SET (wkb, guides, west, south, east, north) = (
            SELECT wkb, guides, west, south, east, north FROM moved WHERE moved.id = objects.id
        ) WHERE id IN (SELECT id FROM moved)"""
    )
    return True


def _shift_marks(db: sqlite3.Connection, shift: Shift) -> None:
    """North differs between systems, by degrees between zones, so labels and symbols are turned."""
    db.execute("DROP TABLE IF EXISTS old_marks")
    db.execute(
        """CREATE TEMP TABLE old_marks AS
        SELECT object, number, o.west, o.south, m.east, m.north, leader_east, leader_north
        FROM marks m JOIN objects o ON o.id = object WHERE object IN (SELECT id FROM moved)"""
    )
    for rows in _batches(db, "SELECT * FROM old_marks"):
        table = np.array([row[2:] for row in rows], dtype=np.float64)
        corner = table[:, 0] + 1j * table[:, 1]
        turns = np.nan_to_num(np.angle(shift(corner + 1) - shift(corner))).tolist()
        places = np.hstack([_shifted(table[:, 2:4], shift), _shifted(table[:, 4:6], shift)])
        db.executemany(  # SQLite stores NaN as NULL.
            """UPDATE marks SET east = ?, north = ?, leader_east = ?, leader_north = ?,
                angle = angle + ?, turn = iif(turn, turn - ?, 0) WHERE object = ? AND number = ?""",
            (
                (*place, turn, turn, *row[:2])
                for place, turn, row in zip(places.tolist(), turns, rows, strict=True)
            ),
        )


def _shifted(points: NDArray[np.float64], shift: Shift) -> NDArray[np.float64]:
    places = points[:, 0] + 1j * points[:, 1]
    given = np.isfinite(places)
    moved = np.full(len(places), complex(cmath.nan, cmath.nan))
    if given.any():
        moved[given] = shift(places[given])
    return np.column_stack([moved.real, moved.imag])


def _shifted_guides(text: str, shift: Shift) -> str:
    moved = {name: _shifted(np.array(found), shift) for name, found in json.loads(text).items()}
    return json.dumps({name: at.tolist() for name, at in moved.items() if np.isfinite(at).all()})


def _batches(db: sqlite3.Connection, query: str) -> Iterator[list[Any]]:
    cursor = db.execute(query)
    try:
        while rows := cursor.fetchmany(_BATCH):
            yield rows
    finally:
        cursor.close()

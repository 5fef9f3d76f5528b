"""A GeoPackage's feature tables, with their extents, system and spatial indexes."""

# Names of tables and columns cannot be bound as parameters; `quoted` escapes them.
# ruff: noqa: S608

import sqlite3
import struct
from collections import Counter
from contextlib import closing

import numpy as np

from formats.drawings.job import Job, Rewritten, bounds, immovable
from formats.drawings.wkb import Shape
from formats.gpkg import HEADER_BYTES, UNDEFINED_SRS, quoted
from formats.messages import excerpt

_EXTENDED = 0b10_0000


def rewrite(data: bytes, job: Job) -> Rewritten:
    result = Rewritten(b"", Counter(), 0)
    with closing(sqlite3.connect(":memory:")) as db:
        try:
            # A database in memory cannot be in the write-ahead mode that QGIS leaves set.
            db.deserialize(data[:18] + b"\x01\x01" + data[20:])
            db.execute("PRAGMA trusted_schema = OFF")
            layers = _layers(db, job)
            # Triggers call functions that only GIS programs have, and may change attributes.
            triggers = db.execute(
                "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
            ).fetchall()
            for name, _ in triggers:
                db.execute(f"DROP TRIGGER {quoted(name)}")
            srs = _add_target(db, job)
            for table, column in layers:
                _move_layer(db, table, column, srs, job, result)
            for _, sql in triggers:
                db.execute(sql)
            db.commit()
            result.data = db.serialize()
        except (sqlite3.Error, UnicodeError):
            raise job.damaged("GeoPackage") from None
    return result


def _kind(db: sqlite3.Connection, name: str) -> str:
    query = "SELECT type FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'"
    return (db.execute(query, (name,)).fetchone() or ("",))[0]


def _layers(db: sqlite3.Connection, job: Job) -> list[tuple[str, str]]:
    """Each table with its geometry column, once it is known that all can be moved."""
    if any(_kind(db, f"gpkg_{name}") != "table" for name in ("contents", "spatial_ref_sys")):
        raise job.damaged("GeoPackage")
    features = set()
    for table, content in db.execute("SELECT table_name, data_type FROM gpkg_contents").fetchall():
        if content == "features":
            features.add(str(table).lower())
        elif content not in ("attributes", "aspatial"):
            raise job.refusal(immovable(f"Raster ({content})"), excerpt(str(table)))
    if _kind(db, "gpkg_geometry_columns") != "table":
        raise job.damaged("GeoPackage")
    layers = []
    query = """
        SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition
        FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)"""
    for table, column, srs, organization, code, definition in db.execute(query).fetchall():
        if not (isinstance(table, str) and isinstance(column, str)):
            raise job.damaged("GeoPackage")
        where = excerpt(table)
        if _kind(db, table) == "view":
            raise job.refusal(immovable("SQL VIEW"), where)
        if srs not in (0, UNDEFINED_SRS):
            epsg = str(organization).upper() == "EPSG"
            job.check_system(f"EPSG:{code}" if epsg else str(definition), where)
        layers.append((table, column))
    names = {table.lower() for table, _ in layers}
    if features - names or len(names) < len(layers):
        raise job.damaged("GeoPackage")
    return layers


def _add_target(db: sqlite3.Connection, job: Job) -> int:
    target = job.target
    if not target.codes:
        return UNDEFINED_SRS
    code = target.codes[0]
    known = db.execute(
        "SELECT srs_id FROM gpkg_spatial_ref_sys"
        " WHERE upper(organization) = 'EPSG' AND organization_coordsys_id = ?",
        (code,),
    ).fetchone()
    if known:
        return known[0]
    taken = {srs for (srs,) in db.execute("SELECT srs_id FROM gpkg_spatial_ref_sys")}
    srs = max(taken) + 1 if code in taken else code
    row = {
        "srs_name": target.name,
        "srs_id": srs,
        "organization": "EPSG",
        "organization_coordsys_id": code,
        "definition": target.wkt(),
    }
    columns = [column[1] for column in db.execute("PRAGMA table_info(gpkg_spatial_ref_sys)")]
    if "definition_12_063" in columns:
        row["definition_12_063"] = "undefined"
    places = ", ".join(f":{name}" for name in row)
    db.execute(f"INSERT INTO gpkg_spatial_ref_sys ({', '.join(row)}) VALUES ({places})", row)
    return srs


def _move_layer(
    db: sqlite3.Connection, table: str, column: str, srs: int, job: Job, result: Rewritten
) -> None:
    rows, owners = [], []
    points: list[complex] = []
    found = db.execute(
        "SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = ?", (table,)
    ).fetchone()
    if found is None:  # The table's index disagrees with its rows.
        raise job.damaged("GeoPackage")
    name, field = quoted(table), quoted(column)
    for key, stored in db.execute(
        f"SELECT _rowid_, t.{field} FROM {name} t WHERE t.{field} NOT NULL"
    ):
        owner = f"{excerpt(table)}, FID {key}"
        try:
            blob, shape = _parsed(stored, found[0])
        except (ValueError, IndexError, struct.error):
            raise job.damaged("GeoPackage", owner) from None
        own = shape.points()
        rows.append((key, blob, shape, slice(len(points), len(points) + len(own))))
        points += own
        owners += [owner] * len(own)
    moved = job.place(np.array(points, np.complex128), owners)
    boxes = []
    for key, blob, shape, part in rows:
        order = "><"[blob[3] & 1]
        struct.pack_into(f"{order}i", blob, 4, srs)
        if part.start < part.stop:
            shape.replace(moved[part])
            west, south, east, north = bounds(shape.outline())
            if blob[3] & 0b1110:
                struct.pack_into(f"{order}4d", blob, 8, west, east, south, north)
            boxes.append((key, west, east, south, north))
            result.objects[table, shape.kind] += 1
        db.execute(f"UPDATE {name} SET {field} = ? WHERE _rowid_ = ?", (blob, key))
    result.points += len(points)
    _describe(db, table, column, srs, boxes)


def _parsed(stored: object, srs: int) -> tuple[bytearray, Shape]:
    if not isinstance(stored, bytes) or stored[:3] != b"GP\0" or stored[3] & _EXTENDED:
        raise ValueError
    if struct.unpack_from("><"[stored[3] & 1] + "i", stored, 4)[0] not in (srs, 0, UNDEFINED_SRS):
        raise ValueError
    blob = bytearray(stored)
    return blob, Shape(blob, HEADER_BYTES[blob[3] >> 1 & 0b111])


def _describe(
    db: sqlite3.Connection,
    table: str,
    column: str,
    srs: int,
    boxes: list[tuple[int, float, float, float, float]],
) -> None:
    extent: list[float | None] = [None] * 4
    if boxes:
        _, west, east, south, north = zip(*boxes, strict=True)
        extent = [min(west), min(south), max(east), max(north)]
    db.execute(
        "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?, srs_id = ?,"
        " last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now') WHERE table_name = ? COLLATE NOCASE",
        (*extent, srs, table),
    )
    db.execute("UPDATE gpkg_geometry_columns SET srs_id = ? WHERE table_name = ?", (srs, table))
    index = f"rtree_{table}_{column}"
    if _kind(db, index):
        db.execute(f"DELETE FROM {quoted(index)}")
        db.executemany(f"INSERT INTO {quoted(index)} VALUES (?, ?, ?, ?, ?)", boxes)

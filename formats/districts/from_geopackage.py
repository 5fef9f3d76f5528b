"""The layers of a GeoPackage."""

# Names of tables cannot be bound as parameters; `quoted` escapes them.
# ruff: noqa: S608

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

import shapely
from shapely import Geometry

from formats.districts.curves import polygons_of
from formats.districts.model import Declared, Row
from formats.gpkg import HEADER_BYTES, quoted
from formats.messages import Refusal, located, msg

_LAYERS = """
    SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_master WHERE type = 'table')"""


def layers(path: Path, name: str) -> Iterator[tuple[Iterator[Row], Declared]]:
    """Each layer's rows, to be read before the next layer is asked for."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as db:
        db.text_factory = lambda text: text.decode("utf-8", "surrogateescape")
        try:
            db.execute("PRAGMA trusted_schema = OFF")
            found = db.execute(_LAYERS).fetchall()
        except sqlite3.Error:
            raise _damaged(name) from None
        for table, column, srs, organization, code, definition in found:
            crs = f"EPSG:{code}" if str(organization).upper() == "EPSG" else str(definition)
            yield _rows(db, table, column, name), Declared("" if srs in (0, -1) else crs)


def _rows(db: sqlite3.Connection, table: str, column: str, name: str) -> Iterator[Row]:
    try:
        cursor = db.execute(f"SELECT t.{quoted(column)}, * FROM {quoted(table)} t")
        headings = [heading for heading, *_ in cursor.description[1:]]
        for blob, *values in cursor:
            yield Row(dict(zip(headings, values, strict=True)), partial(_geometry, blob))
    except (sqlite3.Error, UnicodeError):
        raise _damaged(name) from None


def _geometry(blob: bytes | None) -> Geometry | None:
    if blob is None:
        return None
    try:
        wkb = blob[HEADER_BYTES[blob[3] >> 1 & 0b111] :]
        is_curved = 8 <= int.from_bytes(wkb[1:5], "little" if wkb[0] else "big") % 1000 <= 12
        return polygons_of(wkb) if is_curved else shapely.from_wkb(wkb, on_invalid="fix")
    except (IndexError, TypeError, NotImplementedError, shapely.errors.ShapelyError):
        raise ValueError from None


def _damaged(name: str) -> Refusal:
    cause = msg("this is not valid %(format)s: it is damaged or cut off.", format="GeoPackage")
    return Refusal(located(cause, name))

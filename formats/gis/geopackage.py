"""Layers as a GeoPackage."""

import sqlite3
import struct
from collections.abc import Iterable, Sequence
from contextlib import closing

import shapely
from shapely import Geometry

from formats.gis.layer import Layer, Value, clean_rows, distinct
from formats.gis.systems import crs_of
from formats.gml.systems import EPSG
from formats.gpkg import UNDEFINED_SRS, quoted

_WGS84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
_SCHEMA = """
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
    srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
"""
_MULTI = {
    "Point": shapely.multipoints,
    "LineString": shapely.multilinestrings,
    "Polygon": shapely.multipolygons,
}


def to_geopackage(layers: Sequence[Layer], system: str) -> bytes:
    srs = EPSG[system] if system else UNDEFINED_SRS
    systems = [
        ("Undefined Cartesian SRS", UNDEFINED_SRS, "NONE", UNDEFINED_SRS, "undefined"),
        ("Undefined geographic SRS", 0, "NONE", 0, "undefined"),
        ("WGS 84", 4326, "EPSG", 4326, _WGS84),
    ]
    if system:
        systems.append((system, srs, "EPSG", srs, crs_of(system).wkt()))
    # SQLite and GeoPackage keep these prefixes for their own tables.
    names = distinct(
        f"_{layer.name}" if layer.name.lower().startswith(("gpkg", "sqlite_")) else layer.name
        for layer in layers
    )
    with closing(sqlite3.connect(":memory:")) as db:
        db.executescript(_SCHEMA)
        db.executemany("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", systems)
        for name, layer in zip(names, layers, strict=True):
            _write_layer(db, name, layer, srs)
        db.commit()
        return db.serialize()


def _write_layer(db: sqlite3.Connection, name: str, layer: Layer, srs: int) -> None:
    rows = clean_rows(layer)
    kind, geometries = _one_kind([geometry for geometry, _ in rows])
    *fields, key, column = distinct([*layer.fields, "fid", "geom"])
    columns = [
        f"{quoted(key)} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL",
        f"{quoted(column)} {kind}",
        *(f"{quoted(f)} {_type(row[i] for _, row in rows)}" for i, f in enumerate(fields)),
    ]
    db.execute(f"CREATE TABLE {quoted(name)} ({', '.join(columns)})")
    db.executemany(
        f"INSERT INTO {quoted(name)} VALUES (NULL, ?{', ?' * len(fields)})",  # noqa: S608
        ((_blob(shape, srs), *row) for shape, (_, row) in zip(geometries, rows, strict=True)),
    )
    drawn = [geometry for geometry in geometries if geometry is not None]
    bounds = shapely.total_bounds(drawn).tolist() if drawn else [None] * 4
    db.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y,"
        " srs_id) VALUES (?, 'features', ?, ?, ?, ?, ?, ?)",
        (name, name, *bounds, srs),
    )
    db.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)", (name, column, kind, srs)
    )


def _one_kind(geometries: list[Geometry | None]) -> tuple[str, list[Geometry | None]]:
    """QGIS splits a layer of mixed kinds, so single shapes among multiple ones become multiple."""
    kinds = {geometry.geom_type for geometry in geometries if geometry is not None}
    for single, multiply in _MULTI.items():
        if kinds == {single}:
            return single.upper(), geometries
        if kinds and kinds <= {single, f"Multi{single}"}:
            return f"MULTI{single.upper()}", [
                multiply([g]) if g is not None and g.geom_type == single else g for g in geometries
            ]
    return "GEOMETRY", geometries


def _type(values: Iterable[Value]) -> str:
    """Any text makes the column text; otherwise SQLite would turn "0012" into 12."""
    given = [value for value in values if value is not None]
    if not given or any(isinstance(value, str) for value in given):
        return "TEXT"
    return "INTEGER" if all(isinstance(value, int) for value in given) else "REAL"


def _blob(geometry: Geometry | None, srs: int) -> bytes | None:
    if geometry is None:
        return None
    west, south, east, north = geometry.bounds
    # The flags say: little-endian, with a two-dimensional envelope.
    header = struct.pack("<2sBBi4d", b"GP", 0, 0b11, srs, west, east, south, north)
    return header + shapely.to_wkb(geometry, output_dimension=2, byte_order=1)

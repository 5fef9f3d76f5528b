"""Layers for QGIS, as GeoPackage or GeoJSON, written without GDAL."""

import json
import math
import sqlite3
import struct
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass

import shapely
from shapely import Geometry

from formats.gml.systems import EPSG

Value = str | int | float | None

_UNDEFINED = -1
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
#: Of the stereographic zones of "1965": the centre in degrees, the false easting and northing.
_ZONES_1965 = {
    "1": (50 + 37.5 / 60, 21 + 5 / 60, 4_637_000, 5_467_000),
    "2": (53 + 7 / 3600, 21.5 + 10 / 3600, 4_603_000, 5_806_000),
    "3": (53 + 35 / 60, 17 + 30 / 3600, 3_501_000, 5_999_000),
    "4": (51 + 40.25 / 60, 16 + 40 / 60 + 20 / 3600, 3_703_000, 5_627_000),
}
_MULTI = {
    "Point": shapely.multipoints,
    "LineString": shapely.multilinestrings,
    "Polygon": shapely.multipolygons,
}


@dataclass
class Layer:
    name: str
    fields: list[str]
    #: Geometries have x east and y north.
    rows: Iterable[tuple[Geometry | None, Sequence[Value]]]


def to_geojson(layer: Layer, system: str) -> bytes:
    """In native coordinates, named by the `crs` member of 2008's GeoJSON, which QGIS reads."""
    names = _distinct(layer.fields)
    collection: dict[str, object] = {"type": "FeatureCollection", "name": layer.name, "crs": None}
    if system:
        urn = f"urn:ogc:def:crs:EPSG::{EPSG[system]}"
        collection["crs"] = {"type": "name", "properties": {"name": urn}}
    collection["features"] = [
        {
            "type": "Feature",
            "properties": dict(zip(names, values, strict=True)),
            "geometry": None if geometry is None else geometry.__geo_interface__,
        }
        for geometry, values in _rows(layer)
    ]
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def to_geopackage(layers: Sequence[Layer], system: str) -> bytes:
    srs = EPSG[system] if system else _UNDEFINED
    systems = [
        ("Undefined Cartesian SRS", _UNDEFINED, "NONE", _UNDEFINED, "undefined"),
        ("Undefined geographic SRS", 0, "NONE", 0, "undefined"),
        ("WGS 84", 4326, "EPSG", 4326, _WGS84),
    ]
    if system:
        systems.append((system, srs, "EPSG", srs, _definition(system)))
    # SQLite and GeoPackage keep these prefixes for their own tables.
    names = _distinct(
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


def _rows(layer: Layer) -> list[tuple[Geometry | None, list[Value]]]:
    return [
        (
            None if geometry is None or geometry.is_empty else geometry,
            [None if isinstance(v, float) and not math.isfinite(v) else v for v in values],
        )
        for geometry, values in layer.rows
    ]


def _distinct(names: Iterable[str]) -> list[str]:
    """Number the repeats; SQLite ignores case."""
    found: dict[str, str] = {}
    for name in names:
        unique, number = name, 1
        while not unique or unique.lower() in found:
            number += 1
            unique = f"{name}_{number}"
        found[unique.lower()] = unique
    return list(found.values())


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _write_layer(db: sqlite3.Connection, name: str, layer: Layer, srs: int) -> None:
    rows = _rows(layer)
    kind, geometries = _one_kind([geometry for geometry, _ in rows])
    *fields, key, column = _distinct([*layer.fields, "fid", "geom"])
    columns = [
        f"{_quoted(key)} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL",
        f"{_quoted(column)} {kind}",
        *(f"{_quoted(f)} {_type(row[i] for _, row in rows)}" for i, f in enumerate(fields)),
    ]
    db.execute(f"CREATE TABLE {_quoted(name)} ({', '.join(columns)})")
    db.executemany(
        f"INSERT INTO {_quoted(name)} VALUES (NULL, ?{', ?' * len(fields)})",  # noqa: S608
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


def _definition(system: str) -> str:
    """The WKT that the standard requires beside the EPSG code."""
    family, _, zone = system.partition("/")
    method = "Transverse_Mercator"
    base = (
        'GEOGCS["ETRF2000-PL",DATUM["ETRF2000_Poland",SPHEROID["GRS 1980",6378137,298.257222101]]'
    )
    if family == "1965":
        base = 'GEOGCS["Pulkovo 1942(58)",DATUM["Pulkovo_1942_58",SPHEROID["Krassowsky 1940",6378245,298.3]]'
    values: tuple[float, ...]
    if family == "2000":
        values = (0, int(zone), int(zone) // 3 * 1_000_000 + 500_000, 0, 0.999923)
    elif family == "1992":
        values = (0, 19, 500_000, -5_300_000, 0.9993)
    elif zone == "5":
        values = (0, 18 + 57.5 / 60, 237_000, -4_700_000, 0.999983)
    else:
        method, values = "Oblique_Stereographic", (*_ZONES_1965[zone], 0.9998)
    names = "latitude_of_origin central_meridian false_easting false_northing scale_factor"
    parameters = "".join(
        f'PARAMETER["{name}",{value}],' for name, value in zip(names.split(), values, strict=True)
    )
    return (
        f'PROJCS["{system}",{base},PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],'
        f'PROJECTION["{method}"],{parameters}UNIT["metre",1],AUTHORITY["EPSG","{EPSG[system]}"]]'
    )

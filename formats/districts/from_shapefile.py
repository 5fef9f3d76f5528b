"""The records of a shapefile. A shape is read only when it is asked for."""

import re
import struct
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import shapefile
import shapely
from shapely import Geometry

from formats.districts.model import Declared, Row
from formats.messages import Refusal, located, msg

SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_CODE_PAGES = {"1250": "cp1250", "852": "cp852", "88592": "iso-8859-2", "28592": "iso-8859-2"}
_DAMAGE = (ValueError, LookupError, struct.error, OSError, shapefile.ShapefileException)


def rows(parts: Mapping[str, Path], name: str, declared: Declared) -> Iterator[Row]:
    """`parts` are its files on disk, by suffix."""
    for suffix in (".shx", ".dbf"):
        if suffix not in parts:
            cause = msg(
                "its %(suffix)s file is missing. Pack all the files of the shapefile in one ZIP.",
                suffix=suffix,
            )
            raise Refusal(located(cause, name))
    declared.crs = _text(parts.get(".prj"))
    declared.encoding = _CODE_PAGES.get(re.sub(r"\D", "", _text(parts.get(".cpg"))), "")
    with (
        parts[".shp"].open("rb") as shp,
        parts[".shx"].open("rb") as shx,
        parts[".dbf"].open("rb") as dbf,
    ):
        try:
            reader = shapefile.Reader(shp=shp, shx=shx, dbf=dbf, encoding="latin-1")
            if reader.numRecords != (parts[".shx"].stat().st_size - 100) // 8:
                raise ValueError
            for record in reader.iterRecords():
                if record is not None:
                    values = {_raw(key): _raw(value) for key, value in record.as_dict().items()}
                    yield Row(values, partial(_geometry, reader, record.oid))
        except _DAMAGE:
            cause = msg(
                "this is not valid %(format)s: it is damaged or cut off.", format="Shapefile"
            )
            raise Refusal(located(cause, name)) from None


def _text(path: Path | None) -> str:
    if path is None:
        return ""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(10_000).strip()


def _raw(value: Any) -> Any:
    if isinstance(value, str):
        return value.encode("latin-1").decode("utf-8", "surrogateescape")
    return value


def _geometry(reader: shapefile.Reader, index: int) -> Geometry | None:
    try:
        shape = reader.shape(index)
        if shape.shapeType not in (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM):
            return None
        ends = [*shape.parts[1:], len(shape.points)]
        rings = [shape.points[start:end] for start, end in zip(shape.parts, ends, strict=True)]
    except (*_DAMAGE, AttributeError):
        raise ValueError from None
    return _enclosed([shapely.Polygon(ring) for ring in rings if len(ring) > 2])


def _enclosed(rings: list[Geometry]) -> Geometry:
    """A ring inside another is its hole. Their direction is no guide: swapped axes reverse it."""
    rings = sorted(rings, key=lambda ring: -ring.area)
    shells: list[tuple[Geometry, list[Geometry]]] = []
    for ring in rings:
        inner = ring.representative_point()
        for shell, holes in shells:
            if shell.intersects(inner) and not any(hole.intersects(inner) for hole in holes):
                holes.append(ring)
                break
        else:
            shapely.prepare(ring)
            shells.append((ring, []))
    return shapely.MultiPolygon(
        [(shell.exterior, [hole.exterior for hole in holes]) for shell, holes in shells]
    )

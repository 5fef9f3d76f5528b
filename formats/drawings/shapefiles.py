"""Shapefiles in a ZIP. Only X, Y and the boxes are overwritten, so every other byte is kept."""

import io
import struct
import zipfile
from collections import Counter
from pathlib import PurePosixPath

import numpy as np
import shapefile

from formats import litter
from formats.archives import unpacked
from formats.drawings.job import MAX_BYTES, Job, Points, Rewritten, bounds
from formats.messages import msg

_HEADER = 100
_POINT, _MULTIPOINT, _MULTIPATCH = (1, 11, 21), (8, 18, 28), 31
_KEPT = (".dbf", ".cpg", ".qml", ".sld")
#: Written anew, or indexes and metadata that describe the old coordinates.
_SUPERSEDED = (".shp", ".shx", ".prj", ".qpj", ".qmd", ".qix", ".sbn", ".sbx", ".shp.xml")
_DAMAGE = (ValueError, KeyError, IndexError, struct.error, shapefile.ShapefileException)


def rewrite(data: bytes, job: Job) -> Rewritten:
    files = {}
    with unpacked(io.BytesIO(data), job.name, max_unpacked=MAX_BYTES, max_members=2000) as contents:
        for member in contents.files:
            with member.open() as stream:
                files[member.name.removeprefix(f"{job.name}/")] = stream.read()
    unused = {path.lower(): path for path in files}
    result, written = Rewritten(b"", Counter(), 0), {}
    for path in [path for path in files if path.lower().endswith(".shp")]:
        stem = path[:-4]
        parts = {
            suffix: files[unused.pop(stem.lower() + suffix)]
            for suffix in _KEPT + _SUPERSEDED
            if stem.lower() + suffix in unused
        }
        for suffix in (".shx", ".dbf"):
            if suffix not in parts:
                raise job.refusal(msg("%(column)s is missing.", column=stem + suffix))
        for suffix in (".prj", ".qpj"):
            declared = parts.get(suffix, b"").decode("utf-8-sig", "replace")
            job.check_system(declared, stem + suffix)
        written[f"{stem}.shp"], written[f"{stem}.shx"] = _move_layer(parts, path, job, result)
        written[f"{stem}.prj"] = job.target.wkt().encode()
        written |= {stem + suffix: parts[suffix] for suffix in _KEPT if suffix in parts}
    if not written:
        raise job.refusal(msg("%(column)s is missing.", column="*.shp"))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in written.items():
            archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
    result.data = buffer.getvalue()
    result.passed_over = [member.name.removeprefix(f"{job.name}/") for member in contents.litter]
    for path in unused.values():
        is_companion = litter.is_companion(path, files[path][: litter.HEAD_BYTES])
        (result.passed_over if is_companion else result.left_out).append(path)
    return result


def _move_layer(
    parts: dict[str, bytes], path: str, job: Job, result: Rewritten
) -> tuple[bytes, bytes]:
    try:
        records = _records(parts[".shp"], parts[".shx"])
        if struct.unpack_from("<I", parts[".dbf"], 4)[0] != len(records):
            raise ValueError
        views = [_vertices(record) for record in records]
    except _DAMAGE:
        raise job.damaged("Shapefile", path) from None
    owners = []
    for index, view in enumerate(views):
        owners += [f"{path}, FID {index}"] * len(view)
    moved = job.place(np.concatenate([np.empty(0, np.complex128), *views]), owners)
    start = 0
    for record, view in zip(records, views, strict=True):
        view[:] = moved[start : start + len(view)]
        start += len(view)
        if len(view) and record[0] not in _POINT:
            struct.pack_into("<4d", record, 4, *bounds(view))
    header = bytearray(parts[".shp"][:_HEADER])
    if len(moved):
        struct.pack_into("<4d", header, 36, *bounds(moved))
    shp, shx = _packed(header, records)
    try:  # Another reader must find the same points in what was written.
        reader = shapefile.Reader(shp=io.BytesIO(shp), shx=io.BytesIO(shx))
        for shape, view in zip(reader.iterShapes(), views, strict=True):
            if shape is None or [complex(*p[:2]) for p in shape.points] != view.tolist():
                raise ValueError
            if len(view):
                result.objects[PurePosixPath(path).stem, shape.shapeTypeName] += 1
    except _DAMAGE:
        raise job.damaged("Shapefile", path) from None
    result.points += len(moved)
    return shp, shx


def _records(shp: bytes, shx: bytes) -> list[bytearray]:
    """By the index, because editing leaves dead records in the main file."""
    if len(shp) < _HEADER or struct.unpack_from(">i", shp)[0] != 9994:
        raise ValueError
    index = [(2 * at + 8, 2 * size) for at, size in struct.iter_unpack(">2I", shx[_HEADER:])]
    if sum(size for _, size in index) > len(shp):
        raise ValueError
    if any(at < _HEADER or at + size > len(shp) for at, size in index):
        raise ValueError
    return [bytearray(shp[at : at + size]) for at, size in index]


def _vertices(record: bytearray) -> Points:
    """A writable view of the record's X and Y."""
    (kind,) = struct.unpack_from("<i", record)
    if kind == 0:
        count, offset = 0, 4
    elif kind in _POINT:
        count, offset = 1, 4
    elif kind in _MULTIPOINT:
        count, offset = struct.unpack_from("<I", record, 36)[0], 40
    elif kind in shapefile.SHAPETYPE_LOOKUP:
        parts, count = struct.unpack_from("<2I", record, 36)
        offset = 44 + parts * (8 if kind == _MULTIPATCH else 4)
    else:
        raise ValueError
    return np.frombuffer(record, "<c16", count, offset)


def _packed(header: bytearray, records: list[bytearray]) -> tuple[bytes, bytes]:
    shp, shx = header.copy(), header.copy()
    for number, record in enumerate(records, 1):
        shx += struct.pack(">2i", len(shp) // 2, len(record) // 2)
        shp += struct.pack(">2i", number, len(record) // 2) + record
    for file in (shp, shx):
        struct.pack_into(">i", file, 24, len(file) // 2)
    return bytes(shp), bytes(shx)

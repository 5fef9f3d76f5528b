"""Taking a county's obręby out of an uploaded file, in a process with limits."""

import gc
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO

from formats import confined
from formats.archives import Member, unpacked
from formats.districts import from_geojson, from_geopackage, from_gml, from_shapefile, from_swde
from formats.districts.collector import Collector
from formats.districts.model import Declared, Extract
from formats.messages import Refusal, excerpt, listing, located, msg
from formats.swde.records import is_swde
from formats.text import marked_encoding

MAX_BYTES = 500_000_000
MAX_UNPACKED = 2_000_000_000
MAX_SECONDS = 90

_STREAMED = {"GeoJSON": from_geojson.rows, "GML": from_gml.rows, "SWDE": from_swde.rows}
#: Files that go with a layer and are none themselves.
_COMPANIONS = (
    *(".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".shp.xml"),
    *(".xsd", ".gfs", ".qmd", ".qml", ".sld"),
)
#: One argument of a process may not be much longer than 100 kB.
_MAX_KNOWN_CHARACTERS = 100_000


def extract(
    file: IO[bytes],
    name: str,
    *,
    county: str = "",
    known: Mapping[str, str] | None = None,
    scratch: Path | None = None,
) -> bytes:
    """An `Extract` as bytes, from GeoJSON, GeoPackage, GML, SWDE, or a ZIP of those or shapefiles.

    `file` must be a real file on disk. `county` is the TERYT code to keep; without it the file must
    hold one county. `known` has obręby's names by their codes, to match objects that have no code.
    """
    names = dict(known or {})
    if len(ascii(names)) > _MAX_KNOWN_CHARACTERS:
        names = {}
    with tempfile.TemporaryDirectory(dir=scratch, suffix=".layers") as folder:
        try:
            (found,) = confined.run_confined(
                "formats.districts.extraction:extract_unconfined",
                file,
                *(name, county, names, folder),
                seconds=MAX_SECONDS,
                environment={"OPENBLAS_NUM_THREADS": "1"},
            )
        except (confined.OutOfMemory, confined.OutOfTime):
            cause = msg(
                "the file is too large to be read here. "
                "Export only the county's obręby, or one cadastral unit at a time."
            )
        except confined.Failed:
            cause = msg("the file cannot be read: it is damaged, or too large when unpacked.")
        else:
            return bytes(found)
    raise Refusal(located(cause, name))


def extract_unconfined(
    file: IO[bytes], name: str, county: str, known: Mapping[str, str], folder: str
) -> Iterator[bytes]:
    """What `extract` runs in the other process. `folder` takes the files that must be on disk."""
    gc.enable()
    yield read(file, name, county, known, Path(folder)).to_bytes()


def read(
    file: IO[bytes], name: str, county: str, known: Mapping[str, str], folder: Path
) -> Extract:
    collector, formats, unread = Collector(name, county, known), set(), []
    with unpacked(file, name, max_unpacked=MAX_UNPACKED, max_members=2000) as contents:
        members = {member.name.lower(): member for member in contents.files}
        for member in contents.files:
            kind, declared = _format_of(member), Declared()
            if kind in _STREAMED:
                with member.open() as stream:
                    rows = _STREAMED[kind](stream, member.name, declared)
                    collector.add(rows, declared, member.name)
            elif kind == "GeoPackage":
                for layer in from_geopackage.layers(_saved(member, folder, ".gpkg"), member.name):
                    collector.add(*layer, member.name)
            elif kind == "Shapefile":
                stem = member.name.lower()[:-4]
                parts = {
                    suffix: _saved(members[stem + suffix], folder, suffix)
                    for suffix in from_shapefile.SUFFIXES
                    if stem + suffix in members
                }
                rows = from_shapefile.rows(parts, member.name, declared)
                collector.add(rows, declared, member.name)
            elif not member.name.lower().endswith(_COMPANIONS):
                unread.append(excerpt(member.name, 200))
            formats |= {kind} - {""}
    if not formats:
        cause = msg("this is not GeoJSON, a GeoPackage, GML, SWDE or a shapefile in a ZIP.")
        raise Refusal(located(cause, name))
    found = collector.finish(formats)
    if unread:
        found.notes.append(msg("These files were not read: %(names)s.", names=listing(unread)))
    return found


def _format_of(member: Member) -> str:
    """By its first bytes; "" for any other file."""
    head = member.head(4096)
    text = head.decode(marked_encoding(head) or "utf-8", "ignore").lstrip("\ufeff\x1e \t\r\n")
    if head.startswith(b"SQLite format 3"):
        return "GeoPackage"
    if member.name.lower().endswith(".shp"):
        return "Shapefile"
    if is_swde(head):
        return "SWDE"
    if member.name.lower().endswith(_COMPANIONS):
        return ""
    if text.startswith(("{", "[")):
        return "GeoJSON"
    is_gml = "FeatureCollection" in text or member.name.lower().endswith(".gml")
    return "GML" if text.startswith("<") and is_gml else ""


def _saved(member: Member, folder: Path, suffix: str) -> Path:
    """Databases and shapefiles are read out of order, which a packed stream does slowly."""
    path = folder.resolve() / f"layer{suffix}"
    with member.open() as stream, path.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return path

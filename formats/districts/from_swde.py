"""The units, obręby and parcels of an SWDE file. No other record is kept."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import IO

from shapely import Geometry

from formats.districts.model import Declared, Row
from formats.gml.systems import EPSG
from formats.swde.outlines import Ring, build, read_rings
from formats.swde.records import Record, Scanner

#: Each kind of record's wanted fields, with the names that GML gives them.
_FIELDS = {
    "JEW": {"G5IDJ": "idJednostkiEwid", "G5NAZ": "nazwaWlasna"},
    "OBR": {"G5NRO": "idObrebu", "G5NAZ": "nazwaWlasna"},
    "DZE": {"G5IDD": "idDzialki"},
    "PZG": {},
}
_ZONES_1965 = {"I": "1", "II": "2", "III": "3", "IV": "4", "V": "5"}


def rows(file: IO[bytes], name: str, declared: Declared) -> Iterator[Row]:
    """They come at the end of the file, since an outline may refer to points further on."""
    scanner = Scanner(name, _FIELDS.__contains__)
    points: dict[str, complex] = {}
    borrowed: dict[str, str] = {}
    found: list[tuple[dict[str, str], list[Ring]]] = []
    for record in scanner.records(file):
        rings = read_rings(record, name)
        if record.kind != "PZG":
            found.append((_values(record), rings))
        elif rings:
            keys = (f"{record.type},{record.id}", record.record_id)
            if isinstance(at := rings[0].vertices[0], complex):
                points.update(dict.fromkeys(keys, at))
            else:
                borrowed.update(dict.fromkeys(keys, at))
    points |= {key: points[other] for key, other in borrowed.items() if other in points}
    declared.crs, declared.encoding = _crs(scanner.header), "iso-8859-2"
    # Parcels come last, so that none is built for an obręb that has an outline.
    for values, rings in sorted(found, key=lambda pair: "idDzialki" in pair[0]):
        yield Row(values, partial(_geometry, rings, points))


def _values(record: Record) -> dict[str, str]:
    wanted, values = _FIELDS[record.kind], {}
    for _, key, text in record.body:
        if key == b"D":
            label, _type, value, *_rest = [*text.split(",", 2), "", ""]
            label = record.renamed.get(label.strip(), label.strip())
            if label in wanted:
                values[wanted[label]] = _as_written(value.strip().removesuffix(";"))
    return values


def _as_written(text: str) -> str:
    """The scanner reads what is not UTF-8 as ISO-8859-2, but some programs write Windows-1250."""
    return text.encode("iso-8859-2", "replace").decode("ascii", "surrogateescape")


def _geometry(rings: list[Ring], points: Mapping[str, complex]) -> Geometry | None:
    if not rings:
        return None
    geometry, fault = build(rings, points)
    if fault:
        raise ValueError
    return geometry


def _crs(header: dict[str, str]) -> str:
    """Only "1992" and the zones of "1965" need the header: coordinates show those of "2000"."""
    family, zone = header.get("UX", ""), header.get("OS", "").upper()
    system = f"1965/{_ZONES_1965.get(zone, zone)}" if "65" in family else ""
    code = EPSG.get("1992" if "92" in family else system)
    return f"EPSG:{code}" if code else ""

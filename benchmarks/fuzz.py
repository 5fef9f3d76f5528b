"""Seeded damage to made-up files: every reader must give a result or a `Refusal`.

`python -m benchmarks.fuzz --cases 500` tries that many files on each reader. A fault is printed
with its case's number, and `--only READER --first NUMBER --cases 1` repeats it.
"""

import argparse
import io
import json
import logging
import os
import random
import re
import signal
import sqlite3
import sys
import tempfile
import traceback
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import django
import numpy as np
import pikepdf
import shapefile
import shapely
from ezdxf.filemanagement import new as new_drawing

from deliverables.checks.output import to_json
from deliverables.checks.result import Settings
from deliverables.checks.result import Source as Delivered
from deliverables.checks.run import check_files
from formats import archives, signatures, surveys
from formats.boundary import read_boundary
from formats.egib.from_gml import read_gml
from formats.egib.from_table import VOCABULARY
from formats.exports import to_xlsx
from formats.gis import Layer, to_geojson, to_geopackage
from formats.messages import Refusal
from formats.parlok import read_parlok
from formats.points import ReadOptions, read_points
from formats.signatures.demo import DemoAuthority
from formats.tables import read_table
from protocols.comparison.run import Source, compare_files
from transforms.geodesy.catalogue import SYSTEMS
from transforms.tools.drawings import transform_drawing
from transforms.tools.outcome import Input

# By name, because the tests have no type annotations for mypy to follow.
gml, samples = import_module("tests.gml"), import_module("tests.samples")

#: Processor time after which a case counts as a hang.
HANG_SECONDS = 10

_NUMBERS = (
    *(b"", b"0", b"-1", b"1", b"0.0", b"1,5", b"1e308", b"-1e200", b"1e999", b"1e-320"),
    *(b"NaN", b"inf", b"9" * 20, b"9" * 400, b"9" * 5000, "²".encode(), "٣".encode(), b"\xb2"),
)
_WORDS = (
    *(b"", b"\0", b"\xff", b'"', b";", b",", b"\t", b"\r", b"\n", b" ", b"%s", b"<", b"&", b"/"),
    *(b"null", b"[]", b"{}", b"x" * 300, "Żółć".encode(), b"\xef\xbb\xbf", b"\\ud800"),
)
_VALUES: tuple[Any, ...] = (None, True, 0, -1, 1e308, 10**400, "", "x", "\ud800", [], [[]], {})
_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?")
_WORD = re.compile(rb"[A-Za-z_][\w:]*")
_CONTENT = re.compile(rb'(?<=>)[^<>]+(?=</)|(?<==")[^"]*')
_ELEMENT = re.compile(rb"<([\w:]+)[^<>]*>(?:(?!<\1[ >]).){0,600}?</\1>", re.DOTALL)
_EAST, _NORTH = 4_753_000.0, 5_401_000.0


class Reader(NamedTuple):
    read: Callable[[bytes], object]
    seeds: Sequence[bytes]


class Hang(BaseException):
    """Not an `Exception`, which a reader might take for damage."""


def mutated(data: bytes, dice: random.Random) -> bytes:
    """Containers are mostly damaged inside, or nothing would get past their checksums."""
    if data.startswith(b"PK") and dice.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        name = dice.choice(list(files))
        return _zipped(files | {name: mutated(files[name], dice)})
    if data.startswith(b"SQLite") and dice.random() < 0.7:
        return _with_odd_cell(data, dice)
    if data.startswith(b"{") and dice.random() < 0.6:
        return json.dumps(_with_odd_value(json.loads(data), dice)).encode()
    for _ in range(dice.choice((1, 1, 1, 2, 4))):
        data = _changed(data, dice)
    return data


def _changed(data: bytes, dice: random.Random) -> bytes:
    at, way = dice.randrange(len(data) + 1), dice.randrange(12)
    if way < 6 and b"\0" not in data:
        pattern = (_NUMBER, _NUMBER, _NUMBER, _WORD, _CONTENT, _ELEMENT)[way]
        if found := list(pattern.finditer(data)):
            old, other = dice.choice(found), dice.choice(found)[0]
            odd = dice.choice(_NUMBERS if pattern is _NUMBER else _NUMBERS + _WORDS)
            new = dice.choice(
                (b"", other, old[0] * 2) if pattern is _ELEMENT else (odd, odd, other)
            )
            if dice.random() < 0.2:
                return data.replace(old[0], new, 50)
            return data[: old.start()] + new + data[old.end() :]
    if way in (6, 7) and (lines := data.splitlines(keepends=True)):
        lines[dice.randrange(len(lines))] = dice.choice((b"", dice.choice(lines)))
        return b"".join(lines)
    if way == 8:
        return dice.choice((data[:at], data[at:], data[:at] + data[at + dice.randrange(40) :]))
    if way == 9:
        return data[:at] + dice.choice(_WORDS) + data[at:]
    patch = dice.choice((dice.randbytes(1), dice.randbytes(1), b"\0" * 4, b"\xff" * 4, b"\x7f" * 8))
    return data[:at] + patch + data[at + len(patch) :]


def _with_odd_value(value: Any, dice: random.Random) -> Any:
    if not value or not isinstance(value, dict | list) or dice.random() < 0.15:
        return dice.choice(_VALUES)
    key: Any = dice.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value[key] = _with_odd_value(value[key], dice)
    return value


def _with_odd_cell(data: bytes, dice: random.Random) -> bytes:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as db:
        db.deserialize(data)
        tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        (table,) = dice.choice(tables)
        rows = db.execute(f'SELECT * FROM "{table}"')  # noqa: S608
        if not (found := rows.fetchall()):
            return data
        column, old = dice.choice(list(zip(rows.description, found[-1], strict=True)))
        new = dice.choice((None, "", "x", -1, 1e308, b"", b"\xff"))
        if isinstance(old, bytes) and dice.random() < 0.8:
            new = _changed(old, dice)
        with suppress(sqlite3.IntegrityError):
            db.execute(f'UPDATE "{table}" SET "{column[0]}" = ?', (new,))  # noqa: S608
        return db.serialize()


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _dxf(corners: list[tuple[float, float]]) -> bytes:
    document = new_drawing()
    model, (a, b, c) = document.modelspace(), corners
    document.blocks.new("S").add_circle((0, 0), 1)
    model.add_blockref("S", b).add_attrib("NR", "7", b)
    model.add_lwpolyline(corners)
    model.add_polyline3d(corners)
    model.add_spline(corners)
    model.add_line(a, b)
    model.add_arc(a, 2, 0, 90)
    model.add_ellipse(a, (2, 0), 0.5)
    model.add_text("Opis").set_placement(c)
    model.add_mtext("Opis", {"insert": c})
    model.add_hatch().paths.add_polyline_path(corners)
    model.add_hatch().paths.add_edge_path().add_arc(a, 2)
    text = io.StringIO()
    document.write(text)
    # Left whole, the tables that ezdxf adds would take most of the damage.
    sections = re.findall(r"  0\nSECTION\n.*?ENDSEC\n", text.getvalue(), re.DOTALL)
    kept = [part for part in sections if part.split()[3] in ("BLOCKS", "ENTITIES")]
    header = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1027\n0\nENDSEC\n"
    return "".join([header, *kept, "0\nEOF\n"]).encode()


def _shapefile(corners: list[tuple[float, float]]) -> bytes:
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(shp=parts["shp"], shx=parts["shx"], dbf=parts["dbf"]) as writer:
        writer.field("nr", "C", 5)
        writer.poly([[*corners, corners[0]]])
        writer.record("1")
    return _zipped({f"a.{suffix}": part.getvalue() for suffix, part in parts.items()})


def _arcs() -> bytes:
    east, north = 6_500_000, 5_800_000
    three = f"<posList>{north} {east} {north + 5} {east + 5} {north} {east + 10}</posList>"
    centre = f'<pos>{north} {east}</pos><radius uom="m">5</radius>'
    angles = "<startAngle>10</startAngle><endAngle>80</endAngle>"
    segments = {"Arc": three, "Circle": three, "ArcByCenterPoint": centre + angles}
    members = "".join(
        f'<featureMember><ot:OT_Ogrodzenia xmlns:ot="{gml.NAMESPACES["ot"]}"><ot:geometria>'
        f'<Curve srsName="EPSG:2177"><segments><{kind}>{body}</{kind}></segments></Curve>'
        "</ot:geometria></ot:OT_Ogrodzenia></featureMember>"
        for kind, body in segments.items()
    )
    space = gml.NAMESPACES["gml"]
    return f'<FeatureCollection xmlns="{space}">{members}</FeatureCollection>'.encode()


def _move_drawing(data: bytes) -> object:
    def move(z: Any) -> Any:
        return np.where(abs(z - complex(_NORTH, _EAST)) < 5000, z + 142_000 + 3_652_000j, np.nan)

    return transform_drawing(
        Input("a", data), move, source=SYSTEMS["1965/1"], target=SYSTEMS["2000/24"]
    )


def _unpack(data: bytes) -> None:
    with archives.members(io.BytesIO(data), "a.zip") as found:
        for member in found:
            with member.open() as file:
                file.read()


def _check(previous: bytes, data: bytes) -> object:
    settings = Settings(previous=[Delivered("b.gml", partial(io.BytesIO, previous))])
    report = check_files([Delivered("a.gml", partial(io.BytesIO, data))], settings)
    return json.dumps(to_json(report, str), allow_nan=False)


def _compare(*files: bytes) -> object:
    """Two files are a map and its description."""
    sides = ("map", "description") if files[1:] else ("",)
    sources = [
        Source(f"{side}.txt", partial(io.BytesIO, data), side)
        for side, data in zip(sides, files, strict=True)
    ]
    return [note.text() for note in compare_files(sources, unit="180404_2").notes]


def _compare_swde(data: bytes) -> object:
    """Without its checksums, which would refuse almost any damage."""
    return _compare(re.sub(rb"(?m)^(X|SX|SWDEX)C,\d+;?", rb"\1;", data))


def _signature_readers() -> dict[str, Reader]:
    authority, blank = DemoAuthority(), io.BytesIO()
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.save(blank)
    issued = signatures.add_signature_fields(blank.getvalue(), ["a"])
    key = authority.pkcs12("Osoba testowa", "x")
    sign = partial(signatures.sign_with_pkcs12, issued, password="x", field="a", reason="Test")  # noqa: S106
    examine = partial(signatures.examine, issued=issued, previous=issued, roots=[authority.root])
    return {
        "signed-pdf": Reader(examine, [sign(key)]),
        "key": Reader(sign, [key]),
        "certificate": Reader(partial(signatures.read_certificates, name="a"), [authority.root]),
        "xades": Reader(signatures.is_xades, [samples.XADES.encode()]),
    }


@cache
def readers() -> dict[str, Reader]:
    """Django must be set up, for the demo's generators."""
    from config.demo.cadastre import made_up_cadastre
    from config.demo.delivery import made_up_gml
    from config.demo.register import made_up_register
    from config.demo.surveys import made_up_levelling, made_up_stations

    def named(read: Callable[..., object], *seeds: str | bytes, **options: Any) -> Reader:
        encoded = [seed.encode() if isinstance(seed, str) else seed for seed in seeds]
        return Reader(partial(read, name="a", **options), encoded)

    corners = [(_EAST, _NORTH), (_EAST + 400, _NORTH + 800), (_EAST + 900, _NORTH + 100)]
    layer = Layer("warstwa", ["nr"], [(shapely.Polygon(corners), ["1"])])
    geojson, geopackage = to_geojson(layer, "1965/1"), to_geopackage([layer], "1965/1")
    rows = [[f"P{n}", north, east, 200.5] for n, (east, north) in enumerate(corners)]
    points = "\n".join(" ".join(map(str, row)) for row in rows)
    sheet = to_xlsx(["Nr", "X", "Y", "H"], rows)
    sections, benchmarks = made_up_levelling()
    deliveries = [made_up_gml(base, faulty=True) for base in ("BDOT500", "GESUT")]
    square = gml.rectangle()
    egib = gml.collection(
        gml.building("b", "180404_2.0001.1_BUD", square, 100, ["#p"]),
        gml.parcel("p", "180404_2.0001.1", square, "0.0029", [("Br", "R", "V", "0.0029")]),
        gml.use_contour("u", square, "Br"),
        gml.class_contour("k", square, "R", "V"),
    )
    descriptions = (
        "Id działki;Powierzchnia [ha];Klasoużytek;Pow. klasoużytku [ha]\n1-1;0,15;ŁIV;0,15\n",
        "Obręb,Nr działki,OFU,OZU,OZK,Pole\n1,1,L,L,IV,1201\n1,1,Br,R,IVB,300",
        "Id budynku;Pow. zabudowy;Numery działek\n0001.1;99,5;1, 3",
        "Rozliczenie [m^2]\n\n1-1   1501\n  LIV  1201\n  B/RIVb  300\n",
    )
    return {
        "points": named(
            read_points,
            points,
            "Nr;X;Y;H\n" + points.replace(" ", ";").replace(".", ","),
            sheet,
        ),
        "degrees": named(
            read_points,
            "1 50°01'02.5\" 22°40'03.1\"\n2 50°02'02.5\" 22°41'03.1\"\n",
            options=ReadOptions(angular=True),
        ),
        "parlok": named(read_parlok, samples.PARLOK),
        "boundary": named(read_boundary, samples.BOUNDARY, points, systems=["1965/1"]),
        "table": named(read_table, made_up_register(5), sheet, vocabulary=VOCABULARY),
        "observations": named(surveys.read_observations, "1 2 100.25\n2 3 80.5\n1 2 3 99.1234\n"),
        "sections": named(surveys.read_sections, sections),
        "stations": named(surveys.read_stations, made_up_stations("A B 0.5 1.2 -1.2")),
        "benchmarks": named(surveys.read_benchmarks, benchmarks),
        "archive": Reader(_unpack, [_zipped({"ż/a.gml": egib[:200], "b.txt": b"x"})]),
        "dxf": Reader(_move_drawing, [_dxf(corners)]),
        "geojson": Reader(_move_drawing, [geojson]),
        "shapefile": Reader(_move_drawing, [_shapefile(corners)]),
        "geopackage": Reader(_move_drawing, [geopackage]),
        "egib-gml": Reader(lambda data: read_gml(io.BytesIO(data), "a"), [egib]),
        "check": Reader(partial(_check, deliveries[0]), [*deliveries, egib]),
        "check-arcs": Reader(partial(_check, _arcs()), [_arcs()]),
        "compare-swde": Reader(_compare_swde, [made_up_cadastre()]),
        "compare-gml": Reader(_compare, [egib]),
        "compare-table": Reader(partial(_compare, egib), [text.encode() for text in descriptions]),
        **_signature_readers(),
    }


@contextmanager
def _bounded() -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise Hang

    before = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def attempt(name: str, number: int) -> bool:
    """Whether that case was read, rather than refused."""
    reader, dice = readers()[name], random.Random(f"{name} {number}")  # noqa: S311
    data = mutated(dice.choice(reader.seeds), dice)
    try:
        reader.read(data)
    except Refusal as refusal:
        "\n".join(refusal.lines()).encode()  # It must be fit to show.
        return False
    return True


def _fuzz(name: str, numbers: range) -> int:
    read, faults, places = 0, 0, set()
    for number in numbers:
        try:
            with _bounded():
                read += attempt(name, number)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # A panic in a Rust library is no `Exception`.
            faults += 1
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            place = f"{type(error).__name__} at {os.path.relpath(own.filename)}:{own.lineno}"
            if place not in places:
                places.add(place)
                print(f"  {name}, case {number}: {place}: {str(error)[:100]!a}")
    print(f"{name}: {len(numbers)} cases, {read} read, {faults} faults", flush=True)
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=500, help="for each reader")
    parser.add_argument("--first", type=int, default=0, help="the first case's number")
    parser.add_argument("--only", nargs="+", metavar="READER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(PSIP_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        logging.disable()
        if unknown := set(options.only or ()) - set(readers()):
            parser.error(f"{', '.join(unknown)}: choose from {', '.join(readers())}")
        numbers = range(options.first, options.first + options.cases)
        return int(sum(_fuzz(name, numbers) for name in options.only or readers()) > 0)


if __name__ == "__main__":
    sys.exit(main())

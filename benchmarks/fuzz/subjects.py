"""Every reader, with the made-up files that are damaged for it."""

import io
import json
import re
import tempfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import shapefile
import shapely
from ezdxf.filemanagement import new as new_drawing

from benchmarks.fuzz.damage import zipped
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
from formats.parlok import read_parlok
from formats.points import ReadOptions, read_points
from formats.signatures.demo import DemoAuthority
from formats.tables import read_table
from maps.index import MapIndex, build_index, tile_svg
from protocols.comparison.run import Source, compare_files
from transforms.geodesy.catalogue import SYSTEMS
from transforms.tools.drawings import transform_drawing
from transforms.tools.outcome import Input

# By name, because the tests have no type annotations for mypy to follow.
gml, samples = import_module("tests.gml"), import_module("tests.samples")

_EAST, _NORTH = 4_753_000.0, 5_401_000.0


class Reader(NamedTuple):
    read: Callable[[bytes], object]
    seeds: Sequence[bytes]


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
    return zipped({f"a.{suffix}": part.getvalue() for suffix, part in parts.items()})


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


def _without_checksums(swde: bytes) -> bytes:
    """They would refuse almost any damage."""
    return re.sub(rb"(?m)^(X|SX|SWDEX)C,\d+;?", rb"\1;", swde)


def _compare_swde(data: bytes) -> object:
    return _compare(_without_checksums(data))


def _index_map(previous: bytes, data: bytes) -> object:
    with tempfile.TemporaryDirectory() as folder:
        old, new = Path(folder, "old"), Path(folder, "new")
        build_index([("b.gml", partial(io.BytesIO, previous))], old)
        sources = [("a", partial(io.BytesIO, _without_checksums(data)))]
        summary = build_index(sources, new, baselines={"old": old})
        with MapIndex(new) as index:
            index.changes("old")
            if box := summary.extent:
                index.within(box.grown(-1))
                index.at(complex(box.west, box.north), 100)
                for zoom in (-3, 2):
                    side = 512 / 2**zoom
                    tile_svg([index], zoom, int(box.west // side), int(-box.north // side))
    return json.dumps(summary.to_json(), allow_nan=False)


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
        "archive": Reader(_unpack, [zipped({"ż/a.gml": egib[:200], "b.txt": b"x"})]),
        "dxf": Reader(_move_drawing, [_dxf(corners)]),
        "geojson": Reader(_move_drawing, [geojson]),
        "shapefile": Reader(_move_drawing, [_shapefile(corners)]),
        "geopackage": Reader(_move_drawing, [geopackage]),
        "egib-gml": Reader(lambda data: read_gml(io.BytesIO(data), "a"), [egib]),
        "check": Reader(partial(_check, deliveries[0]), [*deliveries, egib]),
        "check-arcs": Reader(partial(_check, _arcs()), [_arcs()]),
        "map": Reader(partial(_index_map, egib), [*deliveries, egib, _arcs(), made_up_cadastre()]),
        "compare-swde": Reader(_compare_swde, [made_up_cadastre()]),
        "compare-gml": Reader(_compare, [egib]),
        "compare-table": Reader(partial(_compare, egib), [text.encode() for text in descriptions]),
        **_signature_readers(),
    }

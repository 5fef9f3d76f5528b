"""Drawings are moved by a made-up transformation that turns, scales and bends."""

import cmath
import io
import json
import math
import sqlite3
import struct
import zipfile

import ezdxf
import numpy as np
import pyproj
import pytest
import shapefile
import shapely
from ezdxf.math import Vec2, Vec3
from ezdxf.render import mleader
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.drawings.wkb import Shape
from formats.gis import Layer, to_geopackage
from formats.messages import Refusal
from formats.parlok import read_parlok
from tests.samples import PARLOK
from transforms.geodesy.catalogue import EPSG, SYSTEMS, local_system
from transforms.tools import drawings
from transforms.tools.outcome import Input

E, N = 4_753_000.0, 5_401_000.0
OLD, NEW = SYSTEMS["1965/1"], SYSTEMS["2000/24"]
SLOPE, BEND = cmath.rect(1.001, 0.3), 1e-6


def move(z):
    w = z - complex(N, E)
    return np.where(abs(w) <= 5000, 5_543_000 + 8_405_000j + SLOPE * w + BEND * w * w, np.nan)


def at(east, north, *more):
    return (E + east, N + north, *more)


def there(point):
    z = move(np.array([complex(point[1], point[0])]))[0]
    return (z.imag, z.real, *tuple(point)[2:])


def near(point, tolerance=1e-6):
    return pytest.approx(there(point), abs=tolerance, rel=0)


def run(data, source=OLD, target=NEW):
    return drawings.transform_drawing(Input("mapa.x", data), move, source=source, target=target)


def result(data, **systems):
    (written,) = run(data, **systems).files.values()
    return written


def saved(document):
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def through(document):
    return ezdxf.read(io.StringIO(result(saved(document)).decode(), newline=None)).modelspace()


@pytest.fixture
def model():
    return ezdxf.new(setup=True).modelspace()


A, B, C = at(0, 0), at(900, 100), at(400, 800)


@pytest.mark.parametrize("up", [1, -1])
def test_every_vertex_goes_its_own_way(model, up):
    own = [(up * x, y) for x, y in (A, B, C)]
    solid = [(*p, 7) for p in (A, B, C)]
    seen = {"extrusion": (0, 0, up)}
    model.add_lwpolyline([(*p, 0.5) for p in own], "xyb", dxfattribs=seen)
    model.add_polyline2d(own, dxfattribs=seen)
    model.add_solid(own, dxfattribs=seen)
    model.add_hatch(dxfattribs=seen).paths.add_polyline_path([(*p, 0.5) for p in own])
    model.add_polyline3d(solid)
    model.add_3dface(solid)
    model.add_spline(solid)
    model.add_polyface().append_face(solid)
    with model.add_mesh().edit_data() as data:
        data.add_face(solid)
    model.add_leader([A, B, C])
    model.add_mline([A, B, C])
    model.add_line(solid[0], solid[1], {"layer": "Sieć"})
    model.add_point(solid[2])
    light, heavy, filled, hatch, *rest, leader, mline, line, point = through(model.doc)
    flat = [
        light.vertices_in_wcs(),
        heavy.points_in_wcs(),
        [filled.ocs().to_wcs(filled[i]) for i in range(3)],
        [hatch.ocs().to_wcs(Vec3(p[:2])) for p in hatch.paths[0].vertices],
        leader.vertices,
        mline.get_locations(),
    ]
    for points in flat:
        assert [tuple(p)[:2] for p in points] == [near(A), near(B), near(C)]
    spatial, face, spline, polyface, mesh = rest
    for points in (
        spatial.points(),
        [face[i] for i in range(3)],
        spline.fit_points,
        [*polyface.points()][:3],
        mesh.vertices,
        [line.dxf.start, line.dxf.end, point.dxf.location],
    ):
        assert [tuple(p) for p in points] == [near(p) for p in solid]
    assert (light[1][4], hatch.paths[0].vertices[1][2], line.dxf.layer) == (0.5, 0.5, "Sieć")


def test_text_and_symbols_follow_the_local_derivative(model):
    slope = (SLOPE + 2 * BEND * complex(100, 900)).conjugate()  # East first mirrors the plane.
    angle = pytest.approx((10 + math.degrees(cmath.phase(slope))) % 360, abs=1e-5)
    size = pytest.approx(2 * abs(slope), abs=1e-6)
    model.add_text("Żółć", height=2, rotation=10).set_placement((*B, 5))
    model.add_mtext("a", {"insert": B, "char_height": 2, "rotation": 10})
    model.doc.blocks.new("S").add_circle((0, 0), 1)
    model.add_blockref("S", B, {"rotation": 10, "xscale": 2, "yscale": 2}).add_attrib(
        "NR", "007", B
    )
    model.add_circle(B, 2)
    model.add_wipeout([B, at(902, 102)])
    builder = model.add_multileader_mtext("Standard")
    builder.set_content("opis")
    builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(B)])
    builder.build(Vec2(at(910, 110)))
    text, mtext, symbol, circle, wipeout, leader = through(model.doc)
    assert (text.dxf.text, text.dxf.rotation % 360, text.dxf.height) == ("Żółć", angle, size)
    assert (mtext.get_rotation() % 360, mtext.dxf.char_height) == (angle, size)
    assert (symbol.dxf.rotation % 360, symbol.dxf.xscale, circle.dxf.radius) == (angle, size, size)
    assert (symbol.get_attrib_text("NR"), text.dxf.insert.z) == ("007", 5)
    assert symbol.block()[0].dxf.center == (0, 0)
    for entity in (text, mtext, symbol, symbol.attribs[0]):
        assert tuple(entity.dxf.insert.vec2) == near(B)
    assert tuple(leader.context.leaders[0].lines[0].vertices[0].vec2) == near(B)
    assert min(math.dist(p.vec2, there(B)) for p in wipeout.boundary_path_wcs()) < 1e-4


@pytest.mark.parametrize("up", [1, -1])
def test_arcs_keep_meeting_their_neighbours(model, up):
    seen, centre = {"extrusion": (0, 0, up)}, (up * E, N)
    arc = model.add_arc(centre, 500, 20, 130, dxfattribs=seen)
    ellipse = model.add_ellipse(A, (500, 0), 0.5, 0.2, 2, dxfattribs=seen)
    hatch = model.add_hatch(dxfattribs=seen)
    hatch.set_pattern_fill("ANSI31")
    path = hatch.paths.add_edge_path()
    path.add_arc(centre, 500, 20, 130, ccw=False)
    path.add_ellipse(centre, (500, 0), 0.5, 10, 100)
    path.add_arc(centre, 5)
    path.add_line(centre, (up * B[0], B[1]))
    path.add_spline(control_points=[(up * x, y) for x, y in (A, B, C, B)])
    *curves, filled = through(model.doc)
    for old, new in zip((arc, ellipse), curves, strict=True):
        assert tuple(new.start_point) == near(old.start_point)
        assert tuple(new.end_point) == near(old.end_point)
    edges = filled.paths[0].edges
    for index in (0, 1, 3, 4):
        for end in ("start_point", "end_point"):
            old, new = (getattr(e[index], end) for e in (path.edges, edges))
            assert (up * new.x, new.y) == near((up * old.x, old.y))
    assert edges[2].end_angle - edges[2].start_angle == 360
    assert filled.dxf.pattern_angle % 360 == pytest.approx(-up * 17.19 % 360, abs=0.1)


@pytest.mark.parametrize("full", [math.tau, 6.28318530718, 6.283185, 6.2832])
def test_a_closed_ellipse_stays_closed_however_its_end_was_rounded(model, full):
    model.add_ellipse(A, (10, 0), 0.5).dxf.end_param = full
    (ellipse,) = through(model.doc)
    assert (ellipse.dxf.start_param, ellipse.dxf.end_param) == (0, full)
    assert tuple(ellipse.dxf.center)[:2] == near(A)
    assert tuple(ellipse.start_point)[:2] == near(at(10, 0), 1e-3)


def test_a_dimension_moves_with_its_picture(model):
    model.add_linear_dim(at(0, 3), A, at(10, 0)).render()
    model[0].dxf.insert = (0, 0, 0)
    before = [e.dxf.start for e in model[0].virtual_entities() if e.dxftype() == "LINE"]
    (dimension,) = through(model.doc)
    after = [e.dxf.start for e in dimension.virtual_entities() if e.dxftype() == "LINE"]
    assert before
    assert [tuple(p) for p in after] == [near(p, 1e-3) for p in before]
    assert tuple(dimension.dxf.defpoint3.vec2) == near(at(10, 0))
    assert dimension.get_measurement() == pytest.approx(10.01, abs=1e-3)


def large_block(model):
    model.doc.blocks.new("B").add_line((0, 0), (900, 900))
    model.add_blockref("B", A)


@pytest.mark.parametrize(
    ("add", "expected"),
    [
        (lambda m: m.add_xline(A, (1, 0), {"layer": "Osie"}), r"XLINE #\w+ \(Osie\): XLINE cannot"),
        (lambda m: m.add_image(m.doc.add_image_def("a.png", (1, 1)), A, (1, 1)), "IMAGE cannot"),
        (lambda m: m.add_circle(A, 1, {"extrusion": (1, 0, 1)}), r"CIRCLE \(3D\) cannot"),
        (lambda m: m.add_blockref("nowhere", A), "XREF nowhere"),
        (lambda m: m.add_line(A, at(9000, 0)), r"LINE #.*east 4762000, north 5401000 lies outside"),
        (lambda m: m.add_point((N, E)), "POINT #.*swapped"),
        (large_block, r"INSERT #.*1\.62 m off"),
    ],
)
def test_what_cannot_be_moved_refuses_the_drawing(model, add, expected):
    model.add_point(A)
    add(model)
    with pytest.raises(Refusal, match=expected):
        run(saved(model.doc))


def bare_dxf(entities):
    return f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n".encode("cp1250")


def test_a_dxf_without_a_header_keeps_its_letters_and_newer_entities():
    text = f"0\nTEXT\n8\nA\n10\n{E}\n20\n{N}\n40\n1\n1\nŁąka Źdźbło\n"
    line = f"0\nLWPOLYLINE\n100\nAcDbEntity\n8\nA\n100\nAcDbPolyline\n90\n2\n10\n{E}\n20\n{N}\n10\n{E + 1}\n20\n{N}\n"
    written = result(bare_dxf(text + line))
    assert "Łąka Źdźbło".encode("cp1250") in written
    assert b"\nLWPOLYLINE" in written
    with pytest.raises(Refusal, match="STRANGE cannot"):
        run(bare_dxf(text + "0\nSTRANGE\n100\nAcDbEntity\n8\nA\n"))
    with pytest.raises(Refusal, match="STRANGE cannot"):
        run(bare_dxf(text + "0\nSTRANGE\n8\nA\n"))


def test_the_outcome_counts_and_points_to_stale_viewports(model):
    model.add_line(A, B, {"layer": "L"})
    binary = io.BytesIO()
    model.doc.write(binary, fmt="bin")
    outcome = run(binary.getvalue())
    assert (outcome.passed, [*outcome.files]) == (True, ["mapa_2000-24.dxf"])
    assert outcome.blocks[-1].rows == [["L", "LINE", "1"]]
    sheet = model.doc.paperspace()
    sheet.reset_main_viewport()
    sheet.add_viewport((5, 5), (5, 5), A, 100)
    outcome = run(saved(model.doc))
    assert not outcome.passed
    assert "Layout1" in outcome.verdict.text()


def geojson(coordinates=(A, (*B, 7, 8)), crs="urn:ogc:def:crs:EPSG::3120"):
    line = {"type": "LineString", "coordinates": coordinates}
    features = [
        {"type": "Feature", "geometry": None, "properties": {}},
        {"type": "Feature", "geometry": line, "properties": {"nr": "007", "coordinates": A}},
    ]
    crs = crs and {"type": "name", "properties": {"name": crs}}
    collection = {"type": "FeatureCollection", "crs": crs, "bbox": [0] * 4, "features": features}
    return json.dumps(collection).encode()


def test_geojson():
    written = json.loads(result(geojson()))
    feature = written["features"][1]
    assert feature["geometry"]["coordinates"] == [near(A, 1e-4), near((*B, 7, 8), 1e-4)]
    assert feature["properties"] == {"nr": "007", "coordinates": [*A]}
    assert written["crs"]["properties"]["name"].endswith("::2179")
    box = shapely.LineString([there(A), there(B)]).bounds
    assert written["bbox"] == pytest.approx(box, abs=1e-4, rel=0)


def test_a_local_system_has_no_code():
    local = local_system(read_parlok(PARLOK.encode(), "p"), "p")
    assert json.loads(result(geojson(crs=None), source=local, target=local))["crs"] is None
    with pytest.raises(Refusal, match="declares.*3120"):
        run(geojson(), source=local)
    with pytest.raises(Refusal, match="plane system"):
        run(geojson(), target=SYSTEMS["BL-GRS80"])


def shapefile_parts():
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, shapeType=shapefile.POLYLINEZ, encoding="cp1250") as writer:
        writer.field("NAZWA", "C")
        writer.null()
        writer.linez([[(*A, 1, 2), (*B, 3, 4)], [(*B, 5, 6), (*C, 7, 8)]])
        writer.record("pusty")
        writer.record("Łąka")
    prj = pyproj.CRS(3120).to_wkt("WKT1_ESRI").encode()
    return {k: v.getvalue() for k, v in parts.items()} | {"cpg": b"1250", "prj": prj, "qix": b"old"}


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for suffix, data in parts.items():
            if data is not None:
                archive.writestr(f"d/sieć.{suffix.upper()}", data)
    return buffer.getvalue()


def test_shapefile():
    parts = shapefile_parts()
    archive = zipfile.ZipFile(io.BytesIO(result(zipped(parts))))
    written = {name[-3:]: archive.read(name) for name in archive.namelist()}
    assert set(written) == {"shp", "shx", "dbf", "cpg", "prj"}
    assert (written["dbf"], written["cpg"]) == (parts["dbf"], parts["cpg"])
    assert pyproj.CRS(written["prj"].decode()).to_epsg(20) == 2179
    reader = shapefile.Reader(shp=io.BytesIO(written["shp"]), shx=io.BytesIO(written["shx"]))
    shape = reader.shape(1)
    assert shape.points == [near(p) for p in (A, B, B, C)]
    assert ([*shape.z], [*shape.m], [*shape.parts]) == ([1, 3, 5, 7], [2, 4, 6, 8], [0, 2])
    assert tuple(reader.bbox) == tuple(shape.bbox) == shapely.MultiPoint(shape.points).bounds
    outcome = run(zipped(parts | {"tif": b"raster"}))
    assert (outcome.passed, outcome.figures["left_out"]) == (False, ["d/sieć.TIF"])


@pytest.mark.parametrize("number", [n for n, code in EPSG.items() if not SYSTEMS[code].angular])
def test_a_prj_is_recognised_in_every_dialect_and_for_its_system_alone(number):
    planes = {code: drawings._crs(SYSTEMS[code]) for code in EPSG.values() if code[:2] != "BL"}
    texts = [pyproj.CRS(number).to_wkt(form) for form in ("WKT1_ESRI", "WKT1_GDAL", "WKT2_2019")]
    for text in (*texts, planes[EPSG[number]].wkt()):
        assert [code for code, crs in planes.items() if crs.agrees_with(text)] == [EPSG[number]]


def opened(data):
    db = sqlite3.connect(":memory:")
    db.deserialize(data)
    return db


def geopackage(script="", system="1965/1", far=B):
    rows = [(shapely.LineString([A, far]), ["007"]), (None, ["b"]), (None, ["c"])]
    db = opened(to_geopackage([Layer("sieć", ["nr"], rows)], system))
    point = struct.pack(">2sBBiBI4d", b"GP", 0, 0, 3120, 0, 3001, *C, 7, 8)
    db.execute("UPDATE sieć SET geom = ? WHERE fid = 3", (point,))
    db.executescript(f"""
        CREATE VIRTUAL TABLE rtree_sieć_geom USING rtree(id, minx, maxx, miny, maxy);
        INSERT INTO rtree_sieć_geom VALUES (1, 0, 0, 0, 0);
        CREATE TRIGGER upkeep AFTER UPDATE ON sieć BEGIN SELECT ST_MinX(NEW.geom); END; {script}""")
    return db.serialize()


def test_geopackage():
    data = geopackage()
    db = opened(result(data[:18] + b"\x02\x02" + data[20:]))
    (line, number), (none, _), (point, _) = db.execute("SELECT geom, nr FROM sieć")
    assert (number, none) == ("007", None)
    shape = shapely.from_wkb(line[40:])
    assert [*shape.coords] == [near(A), near(B)]
    west, south, east, north = shape.bounds
    assert struct.unpack_from("<i4d", line, 4) == (2179, west, east, south, north)
    assert struct.unpack_from(">4d", point, 13) == near((*C, 7, 8))
    extent = db.execute("SELECT min_x, min_y, max_x, max_y, srs_id FROM gpkg_contents").fetchone()
    box = shapely.MultiPoint([there(p) for p in (A, B, C)]).bounds
    assert extent == pytest.approx((*box, 2179), abs=1e-6, rel=0)
    query = (
        "SELECT id FROM rtree_sieć_geom WHERE ? BETWEEN minx AND maxx AND ? BETWEEN miny AND maxy"
    )
    assert [db.execute(query, there(p)).fetchall() for p in (B, C)] == [[(1,)], [(3,)]]
    assert db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall() == [
        ("upkeep",)
    ]
    query = "SELECT srs_name FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id)"
    assert db.execute(query).fetchall() == [("2000/24",)]


@settings(max_examples=50, derandomize=True)
@given(st.floats(0, 6.3), st.floats(0.1, 6.2), st.sampled_from([1, -1]))
def test_the_bounds_of_an_arc_hold_its_bulge(start, sweep, sense):
    arc = complex(*A) + 10 * np.exp(1j * (start + sense * np.linspace(0, sweep, 2001)))
    outline = Shape(bytearray(struct.pack("<BII", 1, 8, 3) + arc[::1000].tobytes()), 0).outline()
    for direction in (1, 1j, -1, -1j):
        assert abs((outline * direction).real.max() - (arc * direction).real.max()) < 1e-4


RASTER = "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('orto', 'tiles')"


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: b"", "not DXF, GeoJSON"),
        (lambda: b"AC1032\0\0", "DWG"),
        (lambda: bare_dxf(""), "no points"),
        (lambda: bare_dxf("0\nPOINT\n10\nx\n20\n1\n"), "not valid DXF"),
        (lambda: saved(ezdxf.new())[:5000], "not valid DXF"),
        (lambda: geojson()[:-5], "line 1: this is not valid GeoJSON"),
        (lambda: geojson([A, ["1", "2"]]), "Feature 2: this is not valid"),
        (lambda: geojson([A, (math.nan, N)]), "Feature 2.*outside"),
        (lambda: geojson([(N, E), (N, E)]), "Feature 2.*swapped"),
        (lambda: geojson(crs="EPSG:2171"), "declares.*2171.*1965/1"),
        (lambda: geojson(crs="urn:ogc:def:crs:OGC:1.3:CRS84"), "declares"),
        (lambda: zipped({"txt": b"a"}), r"\*.shp is missing"),
        (lambda: zipped(shapefile_parts() | {"dbf": None}), "sieć.dbf is missing"),
        (lambda: zipped(shapefile_parts() | {"dbf": bytes(40)}), "not valid Shapefile"),
        (lambda: zipped(shapefile_parts() | {"prj": pyproj.CRS(2171).to_wkt()}), "prj.*declares"),
        (lambda: geopackage(RASTER), "orto: Raster"),
        (lambda: geopackage(system="1992"), "sieć.*declares.*2180"),
        (lambda: geopackage(far=at(9000, 0)), "sieć, FID 1.*outside"),
        (
            lambda: geopackage("DROP TRIGGER upkeep; UPDATE sieć SET geom = x'4750'"),
            "FID 1.*not valid",
        ),
        (lambda: geopackage()[:9000], "not valid GeoPackage"),
    ],
)
def test_bad_input(make, expected):
    with pytest.raises(Refusal, match=f"^mapa.x.*{expected}"):
        run(make())


def test_the_size_limit(monkeypatch):
    monkeypatch.setattr(drawings, "MAX_BYTES", 100)
    with pytest.raises(Refusal, match="over the limit"):
        run(geojson())


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.sampled_from(["shp", "shx", "json", "dxf", "gpkg"]), st.floats(0, 0.999), st.integers(0, 255)
)
def test_a_damaged_byte_ends_in_a_result_or_a_refusal(kind, place, value):
    parts = shapefile_parts()
    line = bare_dxf(f"0\nLINE\n8\nA\n10\n{E}\n20\n{N}\n11\n{E}\n21\n{N + 1}\n")
    data = bytearray((parts | {"json": geojson(), "dxf": line, "gpkg": geopackage()})[kind])
    data[int(place * len(data))] = value
    try:
        outcome = run(zipped(parts | {kind: bytes(data)}) if kind in parts else bytes(data))
    except Refusal as refusal:
        assert str(refusal).startswith("mapa.x")
    else:
        assert outcome.figures["objects"] in (1, 2)

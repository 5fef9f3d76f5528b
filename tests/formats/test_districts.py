import io
import math
import struct
import tempfile
from pathlib import Path

import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from formats import confined, gis
from formats.districts import Extract, extract, extraction, from_geojson, interpret, shapes, systems
from formats.districts.curves import polygons_of
from formats.gis.systems import crs_of
from formats.messages import Refusal
from tests.districts import (
    CODES,
    NAMES,
    OWNER,
    geojson,
    gml,
    obreby,
    register,
    shapefile_parts,
    square,
    zipped,
)

ONE = "180404_2.0001"


def extracted(data, name="plik", county="", known=None):
    with tempfile.TemporaryDirectory() as folder:
        return extraction.read(io.BytesIO(data), name, county, known or {}, Path(folder)).to_bytes()


def read(data, name="plik", county="", known=None, **options):
    return interpret(Extract.from_bytes(extracted(data, name, county, known)), **options)


def said(territory):
    return " ".join(note.text() for note in territory.notes)


def assert_whole(territory, system="2000/24"):
    assert {found.teryt: found.name for found in territory.districts} == NAMES
    assert (territory.county, territory.system) == ("1804", system)
    for n, found in enumerate(territory.districts):
        expected = square(n, system)
        assert found.geometry.hausdorff_distance(expected) < 0.001 * shapes.metre(expected)
        assert shapes.hectares(found.geometry, system) == pytest.approx(100, rel=0.003)
    assert territory.outline.geom_type == "Polygon"
    assert shapes.hectares(territory.outline, system) == pytest.approx(300, rel=0.003)


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("system", ["2000/24", "2000/21", "1992", "1965/1", "BL-GRS80"])
def test_the_system_and_the_order_of_axes_are_told_from_the_coordinates(system, swap):
    rows = [(values, shapes.swapped(shape) if swap else shape) for values, shape in obreby(system)]
    territory = read(geojson(rows))
    assert_whole(territory, system)
    assert ("have been swapped" in said(territory)) == swap


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250", "iso-8859-2", "cp852"])
def test_names_are_read_in_any_polish_code_page(encoding):
    assert_whole(read(geojson(obreby(), encoding=encoding)))
    assert_whole(read(zipped(shapefile_parts(obreby(), encoding))))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_geojson_as_windows_saves_it(encoding):
    assert_whole(read(geojson(obreby(), encoding=encoding)))


def test_a_doubtful_code_page_is_named_unless_the_file_or_the_user_settles_it():
    parts = shapefile_parts([({"teryt": ONE, "nazwa": "ľx"}, square(0))], "cp1250", "a")
    parts["a.dbf"] = parts["a.dbf"].replace(b"\xbex", b"\xa5x")  # Ą in one page, ą in another.
    assert "code page is uncertain" in said(read(zipped(parts)))
    assert read(zipped(parts), encoding="cp852").districts[0].name == "ąx"
    declared = read(zipped(parts | {"a.cpg": "852"}))
    assert (declared.districts[0].name, declared.notes) == ("ąx", [])


def test_a_geopackage_gives_the_names_of_units_and_of_the_county_from_its_other_layers():
    fields = ["JPT_KOD_JE", "JPT_NAZWA_"]
    larger = [("1804", "powiat zmyślony"), ("1804042", "Półwieś"), ("1805", "powiat inny")]
    layers = [
        gis.Layer("gminy", fields, [(square(0, size=9000), row) for row in larger]),
        gis.Layer("obręby", fields, [(shape, [*values.values()]) for values, shape in obreby()]),
    ]
    territory = read(gis.to_geopackage(layers, "2000/24"), known={"180404_2.0009": "Półwieś"})
    assert_whole(territory)
    assert territory.county_name == "zmyślony"
    assert territory.units == {"180404_2": "Półwieś", "180405_2": ""}


@pytest.mark.parametrize(
    "namespace",
    ["ewidencjaGruntowIBudynkow:1.0", "urn:gugik:specyfikacje:gmlas:ewidencjaGruntowBudynkow:1.0"],
)
def test_the_registers_gml_gives_current_obreby_and_no_owner(namespace):
    ended = {"idObrebu": ONE, "nazwaWlasna": "Dawna", "koniecWersjaObiekt": "2020-01-01"}
    members = [
        ("EGB_ObrebEwidencyjny", ended, square(7)),
        ("EGB_Instytucja", {"nazwa": OWNER, "teryt": ONE}, None),
        *(
            ("EGB_ObrebEwidencyjny", {"idObrebu": code, "nazwaWlasna": name}, square(n))
            for n, (code, name) in enumerate(NAMES.items())
        ),
    ]
    assert_whole(read(gml(members, namespace)))
    assert b"Tajne" not in extracted(gml(members, namespace))


def test_gml_of_a_wfs_has_the_order_of_axes_that_its_srs_name_implies():
    for srs, turn in (("urn:ogc:def:crs:EPSG::2180", lambda s: s), ("EPSG:2180", shapes.swapped)):
        members = [("A06", values, turn(shape)) for values, shape in obreby("1992")]
        territory = read(gml(members, "urn:wfs", srs))
        assert_whole(territory, "1992")
        assert territory.notes == []


def test_swde_gives_outlines_or_else_joined_parcels_and_no_owner():
    territory = read(register())
    first, second = territory.districts
    assert (first.name, first.parcels, first.geometry.area) == ("Żółć Śląska", 0, 1e6)
    assert (second.name, second.parcels, second.geometry.area) == ("", 2, pytest.approx(2e6))
    assert territory.units == {"180404_2": "Gmina Zmyślona"}
    assert territory.is_partial
    assert "partial if the file lacks any parcel: 180404_2.0002." in said(territory)
    assert b"Tajne" not in extracted(register())


def test_a_layer_of_parcels_never_lends_a_name_of_its_own():
    rows = [
        ({"ID": f"{ONE}.12/1", "NAZWA": OWNER}, square(0)),
        ({"ID_OBREBU": "180404_2.0002", "NR_DZIALKI": "5", "NAZWA": OWNER}, square(1)),
        ({"ID": f"{ONE}.12/1.1_BUD", "NAZWA": OWNER}, square(5)),
        ({"NAZWA": OWNER}, square(6)),
    ]
    assert b"Tajne" not in extracted(geojson(rows))
    assert [(d.parcels, round(d.geometry.area)) for d in read(geojson(rows)).districts] == [
        (1, 1e6)
    ] * 2


@pytest.mark.parametrize(
    "values",
    [
        {"Nazwa obrębu": "ŻÓŁĆ  ŚLĄSKA"},
        {"NUMER": 1.0, "name": "Zolc Slaska"},
        {"teryt_gminy": "1804042", "nr_obrebu": "1"},
        {"cokolwiek": " 180404_2.1 "},
    ],
)
def test_an_obreb_without_its_full_code_is_matched_by_what_it_has(values):
    territory = read(geojson([(values, square(0))]), county="1804", known=NAMES)
    assert [found.teryt for found in territory.districts] == [ONE]


def test_a_number_that_two_units_have_matches_neither():
    with pytest.raises(Refusal, match="no obręb was found"):
        read(geojson([({"nr": 1}, square(0))]), county="1804", known=NAMES)


def test_one_county_is_taken_from_a_voivodeships_file():
    data = geojson([({"teryt": "180501_1.0003"}, square(9)), *obreby()])
    territory = read(data, county="1804")
    assert_whole(territory)
    assert said(territory) == "Obręby of other counties were passed over: 1 (TERYT 1805)."
    with pytest.raises(Refusal, match="several counties: 1804, 1805"):
        read(data)
    with pytest.raises(Refusal, match="no obręb of the county 0413, only those of 1804, 1805"):
        read(data, county="0413")


def test_faulty_polygons_are_mended_joined_or_passed_over_and_each_is_named():
    a, b, c, d = square(0).exterior.coords[:4]
    rows = [
        ({"teryt": ONE}, shapely.Polygon([a, c, b, d])),
        *(({"teryt": "180404_2.0002"}, square(n)) for n in (2, 4)),
        ({"teryt": "180404_2.0003"}, shapely.box(0, 0, 1, 1)),
        ({"teryt": "180404_2.0004"}, shapely.Polygon([a, b, a, a])),
    ]
    territory = read(geojson(rows))
    areas = [found.geometry and found.geometry.area for found in territory.districts]
    assert areas == [5e5, 2e6, None, None]
    for text in (
        f"was mended: {ONE}.",
        "into one boundary: 180404_2.0002.",
        "local system, was passed over: 180404_2.0003.",
        "damaged polygon was passed over: 180404_2.0004.",
    ):
        assert text in said(territory)


def test_a_shapefiles_holes_and_islands_survive_swapped_axes():
    hole, island = square(0).buffer(-100), square(0).buffer(-400)
    shape = shapely.union_all([square(0) - hole, island, square(3)])
    territory = read(zipped(shapefile_parts([({"teryt": ONE}, shapes.swapped(shape))])))
    assert territory.districts[0].geometry.equals(shape)


def test_a_multisurface_with_an_arc_and_heights_keeps_its_area():
    def part(kind, count, *points):
        figures = [figure for point in points for figure in (*point, 200)]
        return struct.pack(f"<BII{len(figures)}d", 1, 1000 + kind, count, *figures)

    half_disc = part(8, 3, (-100, 0), (0, 100), (100, 0)) + part(2, 2, (100, 0), (-100, 0))
    wkb = part(12, 1) + part(10, 1) + part(9, 2) + half_disc
    assert polygons_of(wkb).area == pytest.approx(math.pi * 5000)
    with pytest.raises(ValueError, match="buffer"):
        polygons_of(wkb[:-1])


def test_where_1992_fits_either_way_round_the_user_is_asked_to_look():
    shape = shapely.box(500_000, 450_000, 501_000, 451_000)
    data = geojson([({"teryt": "100601_2.0001"}, shape)], 2180)
    assert read(data).districts[0].geometry.equals(shape)
    assert "mirror image" in said(read(data))
    turned = read(data, axes="swapped")
    assert (turned.districts[0].geometry.equals(shapes.swapped(shape)), turned.notes) == (True, [])
    with pytest.raises(Refusal, match="lie outside Poland"):
        read(data, system="2000/18")


def test_a_wrongly_declared_system_gives_way_to_the_coordinates():
    parts = shapefile_parts(obreby(), stem="a") | {"a.prj": crs_of("2000/21").wkt()}
    territory = read(zipped(parts))
    assert_whole(territory)
    assert "names the system 2000/21, but its coordinates are in 2000/24" in said(territory)


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (b"", "a", "a: this is not GeoJSON, a GeoPackage"),
        (b"<kml/>", "a.kml", "a.kml: this is not GeoJSON, a GeoPackage"),
        (b'{"a": 1}', "a", "a: this is JSON, but not GeoJSON"),
        (b'{"features": [\n\n{"type": }]}', "a", "a, line 3: this is not valid GeoJSON"),
        (geojson(obreby())[:-3], "a", "this is not valid GeoJSON"),
        (geojson(obreby(), 3857), "a", "EPSG::3857” is not read here"),
        (geojson(obreby()[:1] + obreby("1992")[1:]), "a", "in different systems"),
        (b"SQLite format 3\0" + bytes(200), "a", "this is not valid GeoPackage"),
        (b"\0\0\x27\x0a", "a.shp", "a.shp: its .shx file is missing"),
        (zipped(dict.fromkeys(["a.shp", "a.shx", "a.dbf"], b"x")), "z", "z/a.shp: this is not"),
        (register()[:-20], "a", "cut short"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_its_cause(data, name, cause):
    with pytest.raises(Refusal, match=cause):
        read(data, name)


@settings(max_examples=8)
@given(st.integers(64, 700))
def test_geojson_is_read_alike_in_pieces_of_any_size(size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(from_geojson, "_CHUNK", size)
        assert_whole(read(geojson(obreby(), 2179)))


@pytest.mark.parametrize("system", ["1992", "2000/24", "1965/1"])
def test_rough_degrees_are_within_two_kilometres(system):
    east, north = pyproj.Transformer.from_crs(4326, CODES[system], always_xy=True).transform(23, 50)
    assert systems.rough_degrees(east, north, system) == pytest.approx((23, 50), abs=0.018)


@pytest.mark.slow
def test_a_file_that_needs_too_much_memory_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(confined, "MAX_MEMORY", 200_000_000)
    (path := tmp_path / "a").write_bytes(b'{"features": [[' + b"[]," * 5_000_000 + b"[]]]}")
    with path.open("rb") as file, pytest.raises(Refusal, match="a: the file is too large"):
        extract(file, "a")


@pytest.mark.parametrize(
    ("path", "system", "zones", "first", "hectares"),
    [
        ("gml2021/egib_zsk.gml", "2000/21", (2, 7), ("143204_2.0007", "Grądy"), 130.08),
        # The register gives its area as 847.9927 ha.
        ("swde/stare.swd", "1965/3", (3, 6), ("041301_5.0001", "Dabrowa"), 847.04),
    ],
)
@pytest.mark.slow
def test_real_registers(shared, path, system, zones, first, hectares):
    territory = read((shared / "formats/samples" / path).read_bytes())
    assert (territory.system, territory.districts[0][:2], territory.notes) == (system, first, [])
    assert shapes.hectares(territory.districts[0].geometry, system) == hectares
    assert systems.zones(territory.county, system, territory.outline.bounds) == zones

import json
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from config.demo.cadastre import made_up_cadastre, seeded_cadastre
from formats.gml import build_geometry
from formats.gml.wkb import pack_geometry
from formats.messages import Refusal
from maps.drawing.objects import Label
from maps.drawing.renderer import is_known
from maps.index import MapIndex, Summary, older_models, picture_of, privacy
from maps.index.symbols import kind_attribute, sort_of
from tests import gml
from tests.gml import feature, link, pipe, point, tags, tree
from tests.maps.index.made import HERE, box, keys, label, label_2015, notes

XS = "{http://www.w3.org/2001/XMLSchema}"


def test_an_object_is_kept_as_written(indexed):
    index = indexed(tree(numerOperatu="P.1.2020.7", zrodlo="O", startWersjaObiekt="2020-01-02"))
    (record,) = index.records()
    assert (record.type, record.kind) == ("OT_ZagospodarowanieTerenu", "l")
    assert (record.urn, record.began, record.current) == ("urn:pzgik:id:PL.X:t", "2020-01-02", True)
    assert (record.file, record.line, record.operaty) == ("a.gml", 3, ["P.1.2020.7"])
    assert record.geometry == shapely.Point(gml.EAST, gml.NORTH)
    assert (index.summary.system, index.summary.layers) == ("2000/18", {"topography": 1})
    assert Summary.from_json(json.loads(json.dumps(index.summary.to_json()))) == index.summary


def test_only_the_current_version_is_drawn(indexed):
    old = tree(version="0", koniecWersjaObiekt="2021-01-01")
    index = indexed(tree(), old, tree("gone", koniecObiekt="2021-01-01"))
    assert len(index.objects(box(), 500)) == index.summary.count == 1
    versions = index.versions(index.by_gml_id("t_1"))
    assert [(each.gml_id, each.ended) for each in versions] == [("t_0", "2021-01-01"), ("t_1", "")]


@pytest.mark.parametrize("href", ["t_1", "#t_1", "a.gml#t_1", "urn:pzgik:id:PL.X:t:1"])
def test_labels_find_their_object_from_anywhere(indexed, href):
    first = label(href, 300, 0, justyfikacja=7, katObrotu=0.5, odnosnik=point(0, -300))
    files = {
        "labels.gml": gml.collection(first),
        "a.gml": gml.collection(tree(), label(href, turn=1.5), label(href)),
    }
    index = indexed(files=files)
    for around_label_or_leader in (box(299, -1, 301, 1), box(-1, -301, 1, -299)):
        (found,) = index.objects(around_label_or_leader, 500)
        assert found.presentation.angle == 1.5
        assert found.presentation.labels == (
            Label(HERE + 300, 7, 0.5, HERE - 300j),
            Label(HERE + 1 + 1j),
        )


def test_files_that_share_a_gml_id_keep_their_own_labels(indexed):
    files = {f"{x}.gml": gml.collection(label("t_1", x), tree("t", point(x))) for x in (10, 20)}
    found = indexed(files=files).objects(box(), 500)
    assert [[at.at - HERE for at in o.presentation.labels] for o in found] == [[10 + 1j], [20 + 1j]]


def test_a_label_in_another_county_is_left_out(indexed):
    (found,) = indexed(tree(), label("t_1", 90_000)).objects(box(), 500)
    assert found.presentation.labels == ()


def test_a_2015_object_takes_the_2021_symbol_and_its_own_labels(indexed):
    def road(**more):
        material = tags("bt", pierwszyCzlon="P", drugiCzlon=1, trzeciCzlon=2015, czwartyCzlon=9)
        more |= {"idMaterialu": tags("bt", BT_IdMaterialu=material), "geometria": gml.rectangle()}
        return feature("bdz15:BDZ_Jezdnia", "r", materialNaw="bruk", zrodlo="fotogrametria", **more)

    index = indexed(
        label_2015("r", "j.br.", angle=60, turn=120),
        label_2015("r", "j.mb.", scale=1000),
        label_2015("r", "j.gr.", version="0"),
        road(),
        road(version="0", koniecObiekt="2016-01-01"),
    )
    (found,) = index.objects(box(), 500)
    assert (found.type, found.kind) == ("OT_Komunikacja", "j")
    assert (found.values["rodzajNawierzchni"], found.values["zrodlo"]) == ("kb", "F")
    (placed,) = found.presentation.labels
    assert placed.text == "j.br."
    assert placed.angle == found.presentation.angle == pytest.approx(math.radians(30))
    (record,) = index.citing(["p.1.2015.9"])
    assert (record.type, record.attributes["materialNaw"]) == ("BDZ_Jezdnia", "bruk")


@pytest.mark.parametrize(
    ("kind", "network", "symbol"),
    [
        ("zasuwaLubZawor", "gazowy", ("GES_UrzadzeniaSiecGazowa", "w")),
        ("studzienka", "kanalizacyjny", ("GES_UrzadzeniaSiecKanalizacyjna", "s")),
        ("studzienka", "telekomunikacyjny", ("GES_InneUrzadzeniaTowarzyszace", "w")),
        ("inne", "cieplowniczy", ("GES_UrzadzeniaSiecCieplownicza", "u")),
        ("inne", "", ("GES_UrzadzenieNiezidentyfikowane", "")),
    ],
)
def test_a_2015_device_goes_to_its_network(kind, network, symbol):
    name = "GES_UrzadzenieTechniczneZwiazaneZSiecia"
    sort = sort_of("GESUT", 2015, name, kind, {"rodzajSieci": network}, 0)
    assert (sort.symbol, sort.symbol_kind) == symbol


def test_every_class_and_code_of_2015_has_a_symbol(shared):
    folder = shared / "formats/xsd/2015"
    roots = [etree.parse(path).getroot() for path in folder.glob("[BGE]*/*.xsd")]
    codes = {
        found.get("name"): [code.get("value") for code in found.iter(XS + "enumeration")]
        for root in roots
        for found in root.iter(XS + "simpleType")
    }
    unknown, seen = set(), 0
    for definition in (found for root in roots for found in root.findall(XS + "complexType")):
        name = definition.get("name").removesuffix("Type")
        types = {e.get("name"): e.get("type", "") for e in definition.iter(XS + "element")}
        if not (name in older_models.CLASSES_2015 or "geometria" in types or "_Przewod" in name):
            continue
        if name.endswith("Property") or name == "GES_Przewod":
            continue
        for old in types.keys() & older_models.ATTRIBUTES_2015.keys():
            if table := older_models.ATTRIBUTES_2015[old][1]:
                assert set(codes.get(types[old].partition(":")[2], ())) <= table.keys(), old
        attribute = kind_attribute(2015, name)
        assert not attribute or attribute in privacy.rules_for(
            name[:3].replace("EGB", "EGiB"), name, True
        )
        for kind in codes[types[attribute].partition(":")[2]] if attribute else [""]:
            sort = sort_of("", 2015, name, kind, {"rodzajSieci": "wodociagowy"}, 0)
            seen += 1
            if not is_known(sort.symbol, sort.symbol_kind):
                unknown.add(name)
    assert seen > 180
    assert unknown == {"GES_KorytarzPrzesylowy", "EGB_ArkuszEwidencyjny"}


def test_a_slope_has_its_guides_in_either_model(indexed):
    ends = {"poczatekGorySkarpy": point(0, 0), "koniecGorySkarpy": point(10, 0)}
    bare = {name: f"{gml.NORTH} {gml.EAST + x}" for name, x in zip(ends, (0, 10), strict=True)}
    index = indexed(
        feature("ot:OT_Skarpa", "a", geometria=gml.rectangle(), **ends),
        feature("bdz15:BDZ_BudowlaZiemna", "b", geometria=gml.rectangle(), **bare),
    )
    expected = {"poczatekGorySkarpy": [HERE], "koniecGorySkarpy": [HERE + 10]}
    assert [found.guides for found in index.objects(box(), 500)] == [expected, expected]


def test_a_height_takes_its_owners_network(indexed):
    heights = [feature("ges:GES_Rzedna", key, geometria=point(), rzedna=1) for key in "hi"]
    index = indexed(*heights, pipe("p", (0, 0), (9, 0), body=link("ges:rzednaObiektu", "#h_1")))
    assert index.summary.layers == {"w": 2, "x": 1}
    assert index.objects(box(), 500, ["w"])[0].values["rodzajSieci"] == "w"


def test_the_register_cites_operaty_by_links(indexed):
    index = indexed(
        gml.parcel("a", "1", gml.rectangle()).replace(
            "</egb:idIIP>", "</egb:idIIP>" + link("egb:operatTechniczny2", "urn:pzgik:id:PL.X:o")
        ),
        feature("egb:EGB_Budynek", "b", link("egb:podstawaUtworzeniaWersjiObiektu", "z_1")),
        feature("egb:EGB_PunktGraniczny", "c", numerOperatuTechnicznego="P.1.2020.5; P.1.2020.6"),
        feature("egb:EGB_Zmiana", "z", link("egb:operatTechniczny1", "o_1")),
        feature("egb:EGB_OperatTechniczny", "o", identyfikatorOperatuWgPZGIK="P.1.2020.5"),
    )
    assert keys(index.citing(["p.1. 2020.5"])) == ["a", "b", "c"]
    assert index.by_gml_id("a_1").operaty == ["P.1.2020.5"]


def test_a_broken_geometry_costs_only_its_object(indexed):
    index = indexed(tree("bad", point().replace("5800000", "5800000,1")), tree())
    assert len(index.objects(box(), 500)) == 1
    assert index.by_gml_id("bad_1").fault.text() == "a coordinate is not a number."
    assert "geometry is broken: 1" in notes(index)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(["1", "2.5", "-3e2", "1", "2.5", "nan", "1e12", "x"]), max_size=9),
    st.booleans(),
    st.sampled_from(["", ' srsDimension="2"', ' srsDimension="3"']),
    st.sampled_from(
        [
            "Point/pos",
            "LineString/posList",
            "Curve/segments/LineStringSegment/posList",
            "Polygon/exterior/LinearRing/posList",
            "Polygon/interior/LinearRing/posList",
            "Surface/patches/PolygonPatch/exterior/LinearRing/posList",
            "Surface/patches/LineString/posList",
            "Curve/segments/Polygon/exterior/LinearRing/posList",
        ]
    ),
)
def test_the_quick_way_to_a_geometry_agrees_with_the_full_one(words, closed, dimension, path):
    text = " ".join(words + words[:2] * closed)
    for name in reversed(path.split("/")):
        text = f"<{name}>{text}</{name}>"
    element = etree.fromstring(text.replace(">", f' srsName="EPSG:2177"{dimension}>', 1))
    quick, full = pack_geometry(element), build_geometry(element)
    assert (shapely.from_wkb(quick.wkb), quick.fault) == (full.geometry, full.fault)
    assert full.geometry is None or quick.bounds == full.geometry.bounds


def test_strays_do_not_spoil_the_extent(indexed):
    swapped = point(gml.NORTH - gml.EAST, gml.EAST - gml.NORTH)
    strays = [swapped, point(1_000_000, 0, 2178), point(0, 40_000), point(-gml.EAST, -gml.NORTH)]
    index = indexed(
        *(tree(f"t{n}", point(n * 10, n)) for n in range(60)),
        *(tree(f"s{n}", at) for n, at in enumerate(strays)),
        pipe("p", (0, 0), (0, -5_000_000)),
    )
    assert index.summary.extent == box(0, 0, 590, 59)
    assert index.summary.bounds.west == 0
    assert "Objects in 2000/21" in notes(index)
    assert "far from the others" in notes(index)


@pytest.mark.parametrize(("old", "new"), [("srsName=", "name="), ("::2177", "::2180")])
def test_the_coordinates_tell_a_missing_or_wrong_system(indexed, old, new):
    index = indexed(tree().replace(old, new))
    assert index.summary.system == "2000/18"
    assert "2000/18" in notes(index)


def test_a_map_in_no_known_system_is_drawn_with_a_note(indexed):
    index = indexed(tree("t", point(-gml.EAST, -gml.NORTH, epsg=4326)))
    assert (index.summary.system, index.summary.extent) == ("", (0, 0, 0, 0))
    assert "could not be told" in notes(index)


def test_objects_are_moved_with_their_labels_and_guides(indexed):
    def move(system):
        return "2000/21", lambda z: (z - HERE) * 1j + HERE + 1_000_000

    stairs = feature(
        "ot:OT_Komunikacja", "s", geometria=point(5), poliliniaKierunkowa=gml.line((0, 0), (2, 0))
    )
    there = tree("there", point(1_000_000, 0, 2178))
    index = indexed(stairs, label("s_1", 7, 0, turn=2), tree(), there, move=move)
    found, *others = index.objects(box(999_900, -9, 1_000_100, 9), 500)
    centre = HERE + 1_000_000
    assert (index.summary.system, len(others), notes(index)) == ("2000/21", 2, "")
    assert found.geometry == shapely.Point(centre.real, centre.imag + 5)
    assert found.guides == {"poliliniaKierunkowa": [centre, centre + 2j]}
    assert found.presentation.labels == (Label(centre + 7j, angle=math.pi / 2),)
    assert found.presentation.angle == 2 - math.pi / 2


def test_a_map_that_cannot_be_moved_whole_stays_where_it_is(indexed):
    def move(system):
        return "2000/21", lambda z: np.where(z == HERE, np.nan, z + 1_000_000)

    index = indexed(tree(), tree("u", point(5)), move=move)
    assert (index.summary.system, index.summary.bounds) == ("2000/18", box(0, 0, 5, 0))
    assert "could not be transformed to 2000/21" in notes(index)


def test_a_zip_is_read_whatever_its_files_are_called(indexed):
    files = {
        "map.xml": gml.collection(tree(), encoding="utf-16"),
        "inner.zip": gml.zipped({"b.GML": gml.collection(tree("u"))}),
        "report.xml": b"<?xml version='1.0'?><report>FeatureCollection</report>",
    }
    told = []
    index = indexed(files={"a.zip": gml.zipped(files)}, progress=told.append)
    assert [record.file for record in index.records()] == ["a.zip/map.xml", "a.zip/inner.zip/b.GML"]
    assert "not drawn: a.zip/report.xml" in notes(index)
    assert told == sorted(told)
    assert told[-1] == 1


@pytest.mark.parametrize("data", [gml.collection(tree()), made_up_cadastre(parcels=4)])
def test_a_cut_file_is_refused_and_leaves_nothing(indexed, tmp_path, data):
    with pytest.raises(Refusal, match="cut"):
        indexed(files={"a": data[: data.rindex(b"\n", 0, -30) + 1]})
    assert list(tmp_path.iterdir()) == []


def test_what_is_not_an_index_is_refused(tmp_path):
    (tmp_path / "a").write_bytes(b"x" * 5000)
    for name in ("a", "missing"):
        with pytest.raises(Refusal, match="made again"):
            MapIndex(tmp_path / name)


def test_swde_gives_parcels_buildings_and_contours(indexed):
    index = indexed(files={"a.swd": seeded_cadastre((), parcels=6)})
    assert index.summary.layers.keys() == {"parcels", "buildings", "uses", "classes"}
    parcels = [r for r in index.records() if r.type == "EGB_DzialkaEwidencyjna"]
    assert len(parcels) == 6
    for parcel in parcels:
        hectares = float(parcel.attributes["poleEwidencyjne"])
        assert hectares == pytest.approx(parcel.geometry.area / 10_000, abs=0.01)
        assert index.search(parcel.name) == [parcel]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "system", "layers"),
    [
        ("gml2021/egib_zsk.gml", "2000/21", {"uses": 89, "relief": 100, "e": 35}),
        ("swde/nowe.swd", "1965/3", {"parcels": 408 + 1788 + 2, "buildings": 278, "uses": 899}),
    ],
)
def test_real_files(indexed, shared, name, system, layers):
    index = indexed(files={name: (shared / "formats/samples" / name).read_bytes()})
    assert (index.summary.system, notes(index)) == (system, "")
    assert index.summary.layers.items() >= layers.items()
    assert all(is_known(*symbol[:2]) for symbol in index.summary.symbols)


def test_an_extract_opens_on_what_was_surveyed_and_covers_its_parcels(indexed):
    index = indexed(
        *(tree(f"t{n}", point(n, n)) for n in range(10)),
        gml.parcel("road", "1", gml.rectangle(0, 0, 300, 10)),
        gml.use_contour("near", gml.rectangle(0, 0, 20, 50), "R"),
        feature("egb:EGB_ObrebEwidencyjny", "o", geometria=gml.rectangle(-900, -900, 1800, 1800)),
    )
    assert (index.summary.extent, index.summary.covered) == (box(0, 0, 9, 9), box(0, 0, 300, 50))


def test_a_register_opens_on_its_parcels_and_not_on_its_districts_points(indexed):
    corner = feature("egb:EGB_PunktGraniczny", "p", geometria=point(900, 900))
    assert indexed(gml.parcel("d", "1", gml.rectangle()), corner).summary.extent == box(
        0, 0, 10, 10
    )


def test_an_unknown_class_or_kind_shows_at_every_scale(indexed):
    index = indexed(
        gml.parcel("d", "1", gml.rectangle()),
        feature("ot:OT_Budowle", "kind", geometria=point(), rodzajBudowli="q"),
        feature("ges:GES_PrzewodLokalny", "class", geometria=point()),
    )
    assert len(index.objects(box(), 5000)) == 3


def test_a_street_of_2015_is_only_its_name(indexed):
    axis = gml.line((0, 0), (50, 0))
    index = indexed(feature("bdz15:BDZ_Ulica", "u", geometria=axis, nazwa="ul. Polna"))
    picture = picture_of([index], box(), 500)
    assert (picture.shapes, [text.text for text in picture.texts]) == ([], ["ul. Polna"])

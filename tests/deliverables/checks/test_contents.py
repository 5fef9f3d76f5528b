"""The figures of what GML files contain."""

import io
import json
import math
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deliverables.checks import output
from deliverables.checks.contents import collecting
from deliverables.checks.contents.tables import Comparison, Value
from tests.gml import check, feature, line, link, parcel, pipe, point, rectangle, tags, tree

WATER = "GES_PrzewodWodociagowy"
TEN = (0, 0), (6, 8)


def contents(*features, **settings):
    return check(*features, **settings).contents


def lawn(key, geometry):
    return feature("ot:OT_ZagospodarowanieTerenu", key, geometria=geometry, rodzajObiektu="t")


def casing(key, *networks):
    body = "".join(tags("ges", rodzajSieci=each) for each in networks)
    return feature("ges:GES_UrzadzeniaTowarzyszczaceLiniowe", key, body, geometria=line(*TEN))


def test_only_current_objects_count_and_an_outline_is_no_length():
    found = contents(
        pipe("a", *TEN),
        pipe("old", *TEN, koniecWersjaObiekt="2020-01-01T00:00:00"),
        pipe("gone", *TEN, koniecObiekt="2020-01-01T00:00:00"),
        lawn("l", rectangle(width=4, height=5)),
        tree(),
        feature("ot:PrezentacjaGraficzna", "label"),
    )
    assert (found["objects"], found["ended"], found["length"], found["area"]) == (3, 2, 10, 20)
    assert found["classes"]["OT_ZagospodarowanieTerenu"] == {"count": 2, "length": 0, "area": 20}


def test_a_casing_belongs_to_its_network_but_does_not_lengthen_it():
    found = contents(pipe("a", *TEN), casing("b", "w"), casing("c", "w", "g"), casing("d"))
    assert found["networks"]["w"] == {"count": 2, "length": 10, "area": 0}
    assert found["networks"].keys() == {"w", "several", "not_given"}


BOW = rectangle().replace("5800010 6500010 5800010 6500000", "5800010 6500000 5800013 6500010")


@pytest.mark.parametrize(
    "bad",
    [
        pipe("mistyped vertex", (0, 0), (30_000, 0), (5, 5)),
        pipe("off the map", (0, 0), (9e6, 0)),
        pipe("unreadable", *TEN).replace("5800008", "x"),
        lawn("crossing itself", BOW),
        lawn("another zone", rectangle(1_000_000, epsg=2178)),
    ],
    ids=lambda gml: re.search('id="(.*?)_', gml)[1],
)
def test_bad_geometry_is_counted_but_not_measured(bad):
    long = pipe("long", *((x, 0) for x in range(0, 3001, 500)))
    found = contents(long, bad, system="2000/18")
    assert [found[key] for key in ("objects", "unmeasured", "length", "area")] == [2, 1, 3000, 0]


def test_a_share_is_among_the_objects_to_which_it_applies():
    found = contents(
        pipe("a", *TEN, status="i", eksploatacja="c", wladajacy="Gmina", numerOperatu="P.1"),
        pipe("b", *TEN, status="i", wladajacy=" ", numerOperatu=""),
        pipe("planned", *TEN, status="p"),
        feature("ges:GES_Rzedna", "h", geometria=point(), numerOperatu="P.1"),
        feature("ot:OT_Komunikacja", "road", rodzajObiektu="j", rodzajNawierzchni="mb"),
        feature("ot:OT_Komunikacja", "kerb", rodzajObiektu="k"),
    )
    shares = {name: (each["filled"], each["of"]) for name, each in found["attributes"].items()}
    assert shares["wladajacy"] == (1, 3)
    assert shares["eksploatacja"] == (1, 2)
    assert shares["rodzajNawierzchni"] == (1, 1)
    assert shares["numerOperatu"] == (2, 6)
    assert found["operaty"][WATER] == {"filled": 1, "of": 3}


def test_the_2015_model_and_egib_count_under_the_same_keys():
    body = link("ges15:wladajacy", "urn:x") + '<ges15:idMaterialu nilReason="unknown"/>'
    found = contents(
        feature(f"ges15:{WATER}", "a", body, geometria=line(*TEN), zrodlo="pomiarNaOsnowe"),
        feature("ges15:GES_SlupIMaszt", "b", geometria=point(), rodzajSieci="wodociagowy"),
        parcel("p", "1", rectangle()).replace(
            "<egb:idD", link("egb:operatTechniczny2", "o") + "<egb:idD"
        ),
    )
    assert found["networks"] == {"w": {"count": 2, "length": 10, "area": 0}}
    assert found["sources"] == {"not_given": 1, "pomiarNaOsnowe": 1}
    assert found["attributes"]["wladajacy"] == {"filled": 1, "of": 2}
    assert found["attributes"]["numerOperatu"] == {"filled": 1, "of": 3}


def test_no_word_of_a_file_becomes_a_key():
    found = contents(
        pipe("a", *TEN, zrodlo="Zmyslony", wladajacy="Zmyslony", Zmyslony="1"),
        casing("b", "Zmyslony"),
        feature("egb:EGB_Zmyslony", "c"),
    )
    assert "Zmyslony" not in json.dumps(found)
    assert [("unknown" in found[key]) for key in ("classes", "networks", "sources")] == [True] * 3


corner = st.tuples(st.integers(0, 900), st.integers(0, 900))


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.lists(corner, min_size=2, max_size=4, unique=True), min_size=1, max_size=6))
def test_lengths_add_up_across_batches(lines):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(collecting, "BATCH", 5)
        found = contents(*(pipe(f"p{n}", *points) for n, points in enumerate(lines)))
    expected = sum(sum(map(math.dist, points, points[1:])) for points in lines)
    assert found["length"] == pytest.approx(expected, abs=0.006)


def test_what_was_lost_keeps_its_row_beside_the_round_before():
    before = contents(pipe("a", *TEN, zrodlo="O"), tree(zrodlo="D", numerOperatu="P.1"))
    comparison = Comparison(contents(tree(zrodlo="D", numerOperatu="P.1")), before, str)
    tables = {
        section.title: [
            [" ".join(cell.split()) for cell in comparison.cells(row)] for row in section.rows
        ]
        for section in (comparison.headline(), *comparison.sections())
    }
    assert tables["Length by class"] == [["Przewód wodociągowy", "0.0 m", "10.0 m", "\u221210.0 m"]]
    assert ["Objects with an operat", "100% (1/1)", "50% (1/2)", "+50.0 pp"] in tables["In all"]
    assert ["Objects with an operator", "–", "0% (0/1)", "–"] in tables["In all"]
    assert tables["Objects by source of data"][0][:2] == ["Pomiar bezpośredni", "0% (0/1)"]
    assert comparison.shown(Value(99_999, 100_000), "%", short=True) == "99.9%"


def test_the_reports_carry_the_figures():
    report = check(pipe("a", *TEN))
    assert output.to_json(report, str)["contents"]["length"] == 10
    assert "Length of conduits by network" in str(output.to_document(report, str).to_json())
    book = zipfile.ZipFile(io.BytesIO(output.to_workbook(report, str)))
    assert "Przewód wodociągowy" in book.read("xl/worksheets/sheet2.xml").decode()

import re
from pathlib import Path

import pytest
import shapely

from deliverables.checks import findings
from deliverables.checks.result import Operat, Settings
from deliverables.checks.rules import RULES
from deliverables.checks.run import check_files
from tests import gml
from tests.gml import (
    EAST,
    NORTH,
    building,
    class_contour,
    collection,
    feature,
    line,
    link,
    parcel,
    pipe,
    point,
    pos_list,
    rectangle,
    source,
    tags,
    tree,
)

ID = "180404_2.0001.5"
EARLY, MIDDLE, LATE = (f"{year}-01-01T10:00:00" for year in (2020, 2021, 2022))
AREA = shapely.box(EAST, NORTH, EAST + 100, NORTH + 100)
GROVE = [tree(f"g{n}", point(n, 5)) for n in range(5)]
MAIN = pipe("m", (0, 0), (20, 0))
BOW = line((0, 0), (9, 9), (9, 0), (0, 9), (0, 0)).replace("LineString", "LinearRing")
BOW = tags("gml", Polygon=tags("gml", exterior=BOW))
UNREADABLE = line((0, 0))
ARC = tags("gml", Arc=pos_list((EAST, NORTH), (EAST + 1, NORTH + 1), (EAST + 2, NORTH)))
ARC = tags("gml", Curve=tags("gml", segments=ARC))
EARLIER = {"previous": [source(collection(tree("a"), tree("b", point(5))), "old.gml")]}
INVENTORY = {
    "operaty": [
        Operat("P.1804.2001.1", "10/2001", "usable", True),
        Operat("P.1804.2001.2", "", "unusable", False),
        Operat("P.1804.2001.3", "", "usable", False),
    ]
}
CITING = tree("c", point(9), numerOperatu="P.1804.2001.1")
MATERIAL = tags("bt", pierwszyCzlon="P", drugiCzlon="1804", trzeciCzlon=2001, czwartyCzlon=2)


def thing(tag, **values):
    return feature(tag, "x", **values)


def shed(geometry, key="s", **more):
    return feature("ot:OT_Budowle", key, geometria=geometry, rodzajBudowli="a", **more)


def device(geometry, **more):
    return thing("ges:GES_UrzadzeniaSiecGazowa", geometria=geometry, ksztaltUrzadzenia="o", **more)


def unit(key, east):
    return feature("egb:EGB_JednostkaEwidencyjna", key, geometria=rectangle(east))


def with_use(*use):
    return parcel("p", ID, uses=[(*use, "0.1")])


def version(number, start, end=None):
    return tree(version=number, startWersjaObiekt=start, koniecWersjaObiekt=end)


#: The rule, objects that break it, nearly the same ones that do not, and the settings.
CASES = [
    ("base-absent", [tree()], [MAIN], {"base": "GESUT"}),
    ("base-absent", [], [MAIN], {}),
    ("foreign-object", [tree(), '<x:Tree xmlns:x="other"/>'], [tree()], {}),
    ("duplicate-id", [tree(), tree()], [tree(), tree("u", point(1))], {}),
    ("duplicate-id", [version(1, EARLY), version(2, LATE)], [version(1, EARLY, LATE), version(2, LATE)], {}),
    ("duplicate-id", [parcel("a", ID), parcel("b", ID)], [parcel("a", ID, koniecObiekt=LATE), parcel("b", ID)], {}),
    ("id-pattern", [parcel("p", "0001.5")], [parcel("p", "041301_5.0001.AR_2.253/1")], {}),
    ("id-pattern", [building("b", ID)], [building("b", "281101_2.0006.35/2.1_BUD")], {}),
    ("id-pattern", [thing("egb:EGB_LokalSamodzielny", idLokalu=ID + ".2_LOK")], [thing("egb:EGB_LokalSamodzielny", idLokalu=ID + "_BUD.2_LOK")], {}),
    (
        "dangling-link",
        [building("b", ID + "_BUD", hrefs=["q_1"]), parcel("p", ID)],
        [building("b", ID + "_BUD", hrefs=["p_1", "#p_1", "urn:pzgik:id:PL.X:p"]), parcel("p", ID)],
        {},
    ),
    ("empty-link", [parcel("p", ID, JRG2="")], [feature("egb:EGB_Adres", "p", link("egb:JRG2", "p_1"))], {}),
    ("empty-link", [thing("egb:EGB_JednostkaRejestrowaBudynkow", JRGZwiazanaZJRB="")], [thing("egb:EGB_Budynek", idBudynku=ID + "_BUD", JRBdlaBudynku="")], {}),
    ("version-dates", [version(1, LATE, EARLY)], [version(1, "2020-01-01T11:00:00+02:00", "2020-01-01T10:30:00")], {}),
    ("version-dates", [version(1, EARLY, LATE), version(2, MIDDLE)], [version(2, MIDDLE), version(1, EARLY, MIDDLE)], {}),
    ("required-attribute", [device(point(), rodzajUrzadzenia="u")], [device(point(), rodzajUrzadzenia="u", informacjaDodatkowa="x")], {}),
    ("dimensions", [pipe("p", (0, 0), (1, 1), wymiarPoziomy=5)], [pipe("p", (0, 0), (1, 1), wymiarPoziomy=5, wymiarPionowy=5)], {}),
    ("land-use", [with_use("Ba", "R", "IVa")], [with_use("Br", "R", "IVa")], {}),
    ("land-use", [class_contour("c", rectangle(), "Ps", "IVa")], [class_contour("c", rectangle(), "Ps", "IV")], {}),
    ("owner-status", [thing("egb:EGB_Malzenstwo", status=1)], [thing("egb:EGB_Malzenstwo", status=34)], {}),
    ("owner-status", [thing("egb:EGB_Instytucja", status=1)], [thing("egb:EGB_Instytucja", status=3)], {}),
    ("invalid-geometry", [shed(BOW)], [shed(BOW, koniecObiekt=LATE)], {}),
    ("invalid-geometry", [shed(UNREADABLE)], [shed(rectangle())], {}),
    ("invalid-geometry", [shed("")], [building("b", ID + "_BUD", "")], {}),
    ("old-geometry", [shed(UNREADABLE, koniecObiekt=LATE)], [shed(rectangle(), koniecObiekt=LATE)], {}),
    ("geometry-type", [tree(geometry=rectangle())], [tree()], {}),
    ("arc-segment", [thing("ges:GES_PrzewodGazowy", geometria=ARC)], [MAIN], {}),
    ("duplicate-geometry", [MAIN, pipe("n", (20, 0), (0, 0))], [MAIN, pipe("n", (20, 0), (0, 0), srednica=50)], {}),
    ("unit-borders", [unit("a", 0), unit("b", 9)], [unit("a", 0), unit("b", 10)], {}),
    ("wrong-zone", [tree()], [tree(geometry=point(1_000_000, epsg=2178))], {"system": "2000/21"}),
    ("wrong-zone", [tree(geometry=point(epsg=2178))], [tree()], {}),
    ("wrong-zone", [tree(geometry=point(1_000_000, epsg=2178)), *GROVE], [tree(), *GROVE], {}),
    ("swapped-axes", [tree(geometry=point(NORTH - EAST, EAST - NORTH))], [tree()], {}),
    ("outside-area", [tree(geometry=point(160))], [tree(geometry=point(140))], {"area": AREA, "system": "2000/18"}),
    ("outside-area", [*GROVE, tree(geometry=point(30_000))], [*GROVE, tree(geometry=point(1_500))], {}),
    ("network-gap", [MAIN, pipe("b", (5, 9), (5, 0.2))], [MAIN, pipe("b", (5, 9), (5, 0))], {}),
    ("network-gap", [MAIN, pipe("b", (20.2, 0), (30, 0))], [MAIN, pipe("b", (0, 0.2), (20, 0.2))], {}),
    ("network-gap", [MAIN, pipe("b", (5, 0.3), (5, 9))], [MAIN, pipe("b", (5, 0.3), (5, 9)), device(point(5))], {}),
    ("vanished", [tree("a")], [tree("a"), tree("b", point(5), koniecObiekt=LATE)], EARLIER),
    ("changed-without-version", [tree("a"), tree("b", point(6))], [tree("a"), tree("b", point(6), version="2")], EARLIER),
    ("operat-unusable", [CITING, tree(numerOperatu="P.1804.2001.2")], [CITING, tree(numerOperatu="P.1804.2001.3")], INVENTORY),
    ("operat-unusable", [CITING, thing("bdz15:BDZ_Plac", idMaterialu=tags("bt", BT_IdMaterialu=MATERIAL))], [CITING], INVENTORY),
    ("operat-unknown", [CITING, tree(numerOperatu="P.1804.2001.9")], [CITING, tree(numerOperatu="p.1804.2001.03")], INVENTORY),
    ("operat-uncited", [tree()], [tree(numerOperatu="10/2001")], INVENTORY),
]  # fmt: skip


ROOT = Path(__file__).parents[3]
#: These objects are too bare for the rules that are tested elsewhere.
OTHERS_OFF = dict.fromkeys(RULES.keys() - {case[0] for case in CASES}, "off")


def check(*features, severities=None, **settings):
    return gml.check(*features, severities=OTHERS_OFF | (severities or {}), **settings)


def check_sources(*sources):
    return check_files(sources, Settings(severities=OTHERS_OFF))


@pytest.mark.parametrize(("rule", "bad", "good", "settings"), CASES, ids=[c[0] for c in CASES])
def test_a_rule_finds_its_fault_and_only_that(rule, bad, good, settings):
    report = check(*bad, **settings)
    assert report.totals == {rule: 1}
    assert "%(" not in report.findings[0].message.text()
    assert check(*good, **settings).totals == {}


def test_every_rule_is_named_by_a_test():
    tests = "".join(file.read_text("utf-8") for file in ROOT.glob("tests/deliverables/**/*.py"))
    assert [rule for rule in RULES if f'"{rule}"' not in tests] == []


def test_the_docs_list_every_rule_once_with_its_severity():
    text = "".join(file.read_text("utf-8") for file in ROOT.glob("docs/gml-*.md"))
    listed = re.findall(r"^\| `([\w-]+)` \| (error|warning) \|", text, re.MULTILINE)
    assert sorted(listed) == sorted((name, rule.severity) for name, rule in RULES.items())


def test_a_finding_names_its_object_line_and_place():
    [found] = check(tree(), shed(BOW)).findings
    assert (found.file, found.line, found.gml_id, found.type) == ("a.gml", 4, "s_1", "OT_Budowle")
    assert found.place == (NORTH + 4.5, EAST + 4.5)


def test_a_swapped_object_is_shown_where_it_belongs():
    [found] = check(tree(geometry=point(NORTH - EAST, EAST - NORTH))).findings
    assert found.place == (NORTH, EAST)


def test_a_project_sets_severities():
    report = check(
        shed(BOW), tree(), tree(), severities={"duplicate-id": "off", "invalid-geometry": "warning"}
    )
    assert (report.errors, report.warnings, report.totals) == (0, 1, {"invalid-geometry": 1})


@pytest.mark.parametrize(
    "features",
    [
        [with_use("W", "Ls", "IV")],
        [*GROVE, tree(geometry=point(5_000))],
        [building("b", ID + "_BUD", hrefs=["urn:pzgik:id:PL.X:held-by-the-county"])],
    ],
)
def test_doubtful_faults_are_only_warnings(features):
    report = check(*features)
    assert (report.errors, report.warnings) == (0, 1)


def test_totals_stay_exact_past_the_limit(monkeypatch):
    monkeypatch.setattr(findings, "MAX_LISTED", 2)
    report = check(*(shed(UNREADABLE, f"s{n}") for n in range(5)))
    assert (len(report.findings), report.errors, report.totals) == (2, 5, {"invalid-geometry": 5})
    assert "first 2 of 5" in report.notes[-1].text()


def test_a_key_outlasts_a_new_line_version_and_file_name():
    first = check(shed(BOW), shed(UNREADABLE, "other")).findings
    second = check_sources(source(collection(tree(), shed(BOW, version="2")), "b.gml")).findings
    assert first[0].key == second[0].key != first[1].key


def test_changes_are_counted_within_the_delivered_base():
    old = [
        tree("same", informacjaDodatkowa="1.50"),
        tree("moved", point(1)),
        tree("gone", point(2)),
        MAIN,
    ]
    new = [
        tree("same", informacjaDodatkowa="1.5"),
        tree("moved", point(3), version="2"),
        tree("new", point(4)),
    ]
    report = check(*new, previous=[source(collection(*old))])
    assert report.changes == {"added": 1, "changed": 1, "removed": 1, "unchanged": 1}


def test_files_may_share_an_object_and_link_to_each_other():
    first = collection(tree(), building("b", ID + "_BUD", hrefs=["p_1"]))
    second = collection(tree(), parcel("p", ID))
    assert check_sources(source(first), source(second, "b.gml")).totals == {}


def test_an_empty_citation_cites_no_operat():
    empty = thing("bdz15:BDZ_Plac", idMaterialu=tags("bt", BT_IdMaterialu=""))
    operaty = [Operat("P.1804.2001.1", "", "usable", True)]
    assert check(empty, operaty=operaty).totals == {"operat-uncited": 1}


@pytest.mark.parametrize("cited", ["15/2012", "KERG 15/2012", "19/2012"])
def test_an_operat_is_cited_by_any_of_its_job_numbers(cited):
    operaty = [Operat("P.1804.2012.1", "KERG 15/2012; 19/2012", "usable", True)]
    assert check(tree(numerOperatu=cited), operaty=operaty).totals == {}

"""The rules beyond GUGiK's validator: each finds its fault, and leaves a near miss alone."""

import pytest

from deliverables.checks.beyond import RULE_NAMES
from deliverables.checks.help import HELP
from deliverables.checks.result import Settings
from deliverables.checks.run import check_files
from tests.beyond import check, fence, gas, height, only, polygon, spot, valve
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
    rectangle,
    source,
    tags,
    tree,
    use_contour,
)

EARLY, MIDDLE, LATE = (f"{year}-01-01T10:00:00" for year in (2020, 2021, 2022))
MAIN = pipe("m", (0, 0), (20, 0))
OLD_MAIN = feature("ges15:GES_PrzewodGazowy", "m", geometria=line((0, 0), (20, 0)))
PLOT, HOUSE = parcel("p", "1", rectangle()), building("b", "1", rectangle())
FIELD = [height(100 + n / 10, 4 * n, 5, f"f{n}") for n in range(4)]
SOIL = class_contour("k", rectangle(), "R", "V")


def road(key, geometry, kind="j", **more):
    return feature("ot:OT_Komunikacja", key, geometria=geometry, rodzajObiektu=kind, **more)


def lawn(geometry):
    return feature("ot:OT_ZagospodarowanieTerenu", "l", geometria=geometry, rodzajObiektu="t")


def old(name, geometry, key="o", **more):
    return feature(f"bdz15:BDZ_{name}", key, geometria=geometry, **more)


def unlisted(geometry):
    return feature("ot:OT_BudynekNiewykazanyWEGIB", "u", geometria=geometry)


def block(x):
    to_house = link("egb:budynekZBlokiemBud", "#b_1")
    return feature("egb:EGB_BlokBudynku", "k", to_house, geometria=rectangle(x, 0, 2, 2))


def slope(end, tag="ot:OT_Skarpa", **more):
    top = {"poczatekGorySkarpy": point(), "koniecGorySkarpy": end}
    return feature(tag, "s", geometria=rectangle(), **top, **more)


def old_slope(x):
    ends = {"poczatekGorySkarpy": f"{NORTH} {EAST}", "koniecGorySkarpy": f"{NORTH} {EAST + x}"}
    return old("BudowlaZiemna", rectangle(), **ends)


def wall(geometry, **more):
    return feature("ot:OT_Budowle", "w", geometria=geometry, rodzajBudowli="n", **more)


def old_valve(y):
    tag, kind = "ges15:GES_UrzadzenieTechniczneZwiazaneZSiecia", "zasuwaLubZawor"
    return feature(tag, "v", geometria=point(5, y), rodzajSieci="gazowy", rodzajUrzadz=kind)


def depth(y=0, tag="ges:GES_Rzedna", **values):
    return feature(tag, "z", geometria=point(5, y), **values)


def owner(href="#z_1"):
    return pipe("m", (0, 0), (20, 0), body=link("ges:rzednaObiektu", href))


def label(href):
    body = link("ot:obiektPrzedstawiany", href) + tags("ot", geometria=point(3, 4))
    return f"<ot:PrezentacjaGraficzna>{body}</ot:PrezentacjaGraficzna>"


def old_label(key):
    identity = tags("bt", BT_Identyfikator=tags("bt", lokalnyId=key, przestrzenNazw="PL.X"))
    shown = tags("bt", BT_ReferencjaDoObiektu=tags("bt", idIIP=identity))
    return tags("bt", KR_ObiektKarto=tags("bt", obiektPrzedstawiany=shown))


def version(number, start, end=None, created=EARLY, **more):
    dates = {"startObiekt": created, "startWersjaObiekt": start, "koniecWersjaObiekt": end}
    return parcel("p", "1", version=number, **dates, **more)


def old_version(number, start, end=None, **more):
    life = tags("bt", poczatekWersjiObiektu=start, koniecWersjiObiektu=end)
    life = tags("bt", BT_CyklZyciaInfo=life)
    return old("Plac", None, version=number, cyklZyciaObiektu=life, **more)


def change(body=None, accepted=MIDDLE):
    body = link("egb:dokument1", "#d") if body is None else body
    return feature("egb:EGB_Zmiana", "c", body, dataAkceptacjiZmiany=accepted)


def made(start):
    body = link("egb:podstawaUtworzeniaWersjiObiektu", "#c_1")
    return feature("egb:EGB_Budynek", "b", body, startWersjaObiekt=start)


def group(*members, name="osobaFizyczna4"):
    return feature("egb:EGB_PodmiotGrupowy", "g", "".join(link(f"egb:{name}", m) for m in members))


def stone(x, y):
    return feature("egb:EGB_PunktGraniczny", "s", geometria=point(x, y))


def with_kw(number):
    return parcel("p", "1", numerKW=number)


OLD_POINT = "ges15:GES_PunktOOkreslonejWysokosci"
OLD_OWNER = feature("ges15:GES_PrzewodGazowy", "m", link("ges15:rodzajPunkt", "urn:pzgik:id:PL.X:z:1"), geometria=line((0, 0), (9, 0)))  # fmt: skip
OBREB = feature("egb:EGB_ObrebEwidencyjny", "o", geometria=rectangle(0, 0, 50, 50))
FIRST = version(1, EARLY, MIDDLE)

#: The rule, objects that break it, nearly the same ones that do not, and the fault's place.
CASES = [
    ("network-gap", [MAIN, pipe("b", (5, 9), (5, 0.2))], [MAIN, gas("b", (5, 9), (5, 0.2))], (5, 0.2)),
    ("overshoot", [MAIN, pipe("b", (5, 9), (5, -0.2))], [MAIN, pipe("b", (5, 9), (5, -0.01))], (5, -0.2)),
    ("overshoot", [MAIN, pipe("b", (5, -0.4), (5, 9))], [MAIN, pipe("b", (5, -0.6), (5, 9))], (5, -0.4)),
    ("overshoot", [MAIN, pipe("b", (5, 9), (5, -0.3))], [MAIN, pipe("b", (5, 0), (5, -0.3))], (5, -0.3)),
    ("overshoot", [OLD_MAIN, gas("b", (5, 9), (5, -0.3))], [MAIN, pipe("b", (5, 9), (5, -0.3)), valve(5, -0.3)], (5, -0.3)),
    ("line-overlap", [MAIN, pipe("b", (16, 0), (30, 0))], [MAIN, pipe("b", (19.1, 0), (30, 0))], (18, 0)),
    ("line-overlap", [MAIN, pipe("b", (4, 0), (8, 0))], [MAIN, pipe("b", (4, 0), (8, 0), srednica=90)], (6, 0)),
    ("line-overlap", [fence("a", (0, 0), (30, 10)), fence("b", (10, 3.33), (20, 6.67))], [fence("a", (0, 0), (30, 10)), fence("b", (10, 3.4), (20, 6.7))], (15, 5)),
    ("device-off-line", [MAIN, valve(5, 0.06)], [MAIN, valve(5, 0.04)], (5, 0.06)),
    ("device-off-line", [MAIN, valve(5, 0, "Gazowa")], [MAIN, valve(5, 0)], (5, 0)),
    ("device-off-line", [OLD_MAIN, old_valve(1)], [OLD_MAIN, old_valve(0)], (5, 1)),
    ("repeated-vertex", [fence("f", (0, 0), (5, 0), (5, 0), (9, 0))], [fence("f", (0, 0), (5, 0), (5.01, 0), (9, 0))], (5, 0)),
    ("repeated-vertex", [pipe("p", (1, 1), (1.002, 1))], [pipe("p", (1, 1), (1.02, 1))], (1, 1)),
    ("repeated-vertex", [lawn(polygon((0, 0), (9, 0), (9, 0.003), (0, 9)))], [lawn(rectangle())], (9, 0)),
    ("self-crossing", [fence("f", (0, 0), (8, 8), (8, 0), (0, 8))], [fence("f", (0, 0), (8, 8), (8, 0), (4, 4))], (4, 4)),
    ("self-crossing", [pipe("p", (0, 0), (4, 4), (8, 8), (8, 0), (4, 4), (0, 8))], [pipe("p", (0, 0), (8, 8), (8, 0), (0, 0))], (4, 4)),
    ("spike", [fence("f", (0, 0), (30, 0), (0, 0.9))], [fence("f", (0, 0), (30, 0), (0, 1.2))], (30, 0)),
    ("spike", [lawn(polygon((19, 0), (9, 0.2), (9, 9), (0, 0)))], [parcel("p", "1", polygon((19, 0), (9, 0.2), (9, 9), (0, 0)))], (19, 0)),
    ("area-overlap", [PLOT, parcel("q", "2", rectangle(9))], [PLOT, parcel("q", "2", rectangle(9.99))], (9.5, 5)),
    ("area-overlap", [HOUSE, building("c", "2", rectangle(8))], [HOUSE, building("c", "2", rectangle(8), liczbaKondygnacjiNadziemnych=0), PLOT], (9, 5)),
    ("building-in-egib", [HOUSE, unlisted(rectangle(4))], [HOUSE, unlisted(rectangle(6))], (7, 5)),
    ("surface-overlap", [road("r", rectangle()), lawn(rectangle(8))], [road("r", rectangle(), polozenie=1), lawn(rectangle(8))], (9, 5)),
    ("surface-overlap", [old("Jezdnia", rectangle()), old("Plac", rectangle(8), "p")], [old("Jezdnia", rectangle()), old("Plac", rectangle(9.92), "p")], (9, 5)),
    ("class-contour", [SOIL, use_contour("u", rectangle(6), "dr")], [SOIL, use_contour("u", rectangle(6), "Br")], (8, 5)),
    ("block-apart", [HOUSE, block(11)], [HOUSE, block(10)], None),
    ("slope-top", [slope(point(5, 0))], [slope(point(10, 0.01))], (5, 0)),
    ("slope-top", [old_slope(10.3)], [old_slope(10)], (10.3, 0)),
    ("slope-top", [slope(None, "ot:OT_Wody", rodzajObiektu="w")], [slope(None, "ot:OT_Wody", rodzajObiektu="s")], None),
    ("wall-direction", [wall(rectangle())], [wall(rectangle(), poliliniaKierunkowa=line((0, 0), (9, 0)))], None),
    ("wall-direction", [old("UmocnienieDrogoweKolejoweLubWodne", rectangle(), rodzajUmocn="scianaOporowa")], [wall(line((0, 0), (9, 0)))], None),
    ("height-value", [owner(), depth(rzednaGory=99, rzednaDolu=100)], [owner(), depth(rzednaGory=99, rzednaDolu=99)], (5, 0)),
    ("height-value", [owner(), depth()], [owner(), depth(rzednaDolu=0)], (5, 0)),
    ("height-value", [height(9999)], [height(2499)], (0, 0)),
    ("height-value", [height("NaN")], [height(-2)], (0, 0)),
    ("height-outlier", [*FIELD, height(110.2)], [*FIELD, height(93)], (0, 0)),
    ("height-outlier", [*FIELD, height(0)], [*FIELD, height(0, 200)], (0, 0)),
    ("height-detached", [MAIN, depth(rzedna=99)], [owner("urn:pzgik:id:PL.X:z"), depth(rzedna=99)], (5, 0)),
    ("height-detached", [owner(), depth(0.06, rzedna=99)], [owner(), depth(0.04, rzedna=99)], (5, 0.06)),
    ("height-detached", [OLD_OWNER, depth(2, OLD_POINT, rzednaGory=99)], [OLD_OWNER, depth(0, OLD_POINT, rzednaGory=99)], (5, 2)),
    ("size-range", [gas("g", (0, 0), (9, 0), srednica=-5)], [gas("g", (0, 0), (9, 0), srednica=0)], None),
    ("size-range", [gas("g", (0, 0), (9, 0), srednica=50_000)], [gas("g", (0, 0), (9, 0), srednica=5_000)], None),
    ("planned-in-use", [gas("g", (0, 0), (9, 0), status="p", eksploatacja="c")], [gas("g", (0, 0), (9, 0), status="p")], None),
    ("planned-in-use", [feature("ges15:GES_PrzewodGazowy", "g", istnienie="projektowany", eksploatacja="czynny")], [gas("g", (0, 0), (9, 0), status="i", eksploatacja="c")], None),
    ("label-orphan", [label("#gone"), tree()], [label("#t_1"), tree()], (3, 4)),
    ("label-orphan", [old("Plac", rectangle()), old_label("gone")], [old("Plac", rectangle()), old_label("o")], None),
    ("version-chain", [FIRST, version(2, LATE)], [FIRST, version(2, MIDDLE)], None),
    ("version-chain", [FIRST, version(2, MIDDLE, created=MIDDLE)], [FIRST, FIRST, version(2, "2021-01-01T09:00:00Z")], None),
    ("version-chain", [version(1, EARLY, MIDDLE, koniecObiekt=LATE)], [version(1, EARLY, LATE, koniecObiekt=LATE)], None),
    ("version-chain", [old_version(1, EARLY, MIDDLE, koniecObiekt="2021-01-02")], [old_version(1, EARLY, MIDDLE, koniecObiekt="2021-01-01")], None),
    ("future-date", [tree(startObiekt="2999-01-01T00:00:00")], [tree(startObiekt=LATE)], None),
    ("future-date", [old("Plac", None, dataPomiaru="2999-01-01")], [old("Plac", None, dataPomiaru="2022-01-01")], None),
    ("change-date", [made(LATE), change()], [made(MIDDLE), change()], None),
    ("change-date", [made(LATE), change(accepted="2021-01-01")], [made(MIDDLE), change(accepted="2021-01-01")], None),
    ("change-basis", [change(link("egb:dokument1", ""))], [change(link("egb:operatTechniczny1", "#o"))], None),
    ("kw-number", [with_kw("PR1J/12345/6")], [with_kw("PR1J/00012345/6")], None),
    ("kw-number", [with_kw("pr1j 00012345 6")], [with_kw("KW 12345")], None),
    ("kw-number", [with_kw("PRIJ/00012345/6")], [with_kw("LWH 12/345")], None),
    ("group-members", [group("#a", "#a")], [group("#a", "#b")], None),
    ("boundary-point", [PLOT, stone(5, 0.03)], [PLOT, stone(5, 0.01)], (5, 0.03)),
    ("boundary-point", [PLOT, OBREB, stone(40, 40)], [PLOT, OBREB, stone(50, 50)], (40, 40)),
]  # fmt: skip


@pytest.mark.parametrize(("rule", "bad", "good", "place"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_finds_its_fault_and_only_that(rule, bad, good, place):
    [found] = check(*bad).findings
    assert found.rule == rule and "%(" not in found.message.text()
    assert place is None or spot(found) == place
    assert [each.key for each in check(*reversed(bad), tree("new", point(7))).findings] == [
        found.key
    ]
    assert rule not in check(*good).totals
    assert not check(*bad, rules=RULE_NAMES - {rule, "no-operat"}).findings


@pytest.mark.parametrize(
    ("rest", "rules"),
    [
        ([(5, 0), (5, 5)], {"spike"}),
        ([(5, 0.05), (5, -5)], {"spike"}),
        ([(8, 0), (2, 0), (2, 5)], {"spike"}),
        ([(5, 0), (5, 5), (2, 5), (2, -5)], {"spike", "self-crossing"}),
    ],
)
def test_a_line_that_doubles_back_is_reported_once(rest, rules):
    drawn = fence("f", (0, 0), (8, 0), (10, 0), *rest)
    assert sorted(each.rule for each in check(drawn).findings) == sorted(rules)
    assert "self-crossing" in check(drawn, rules={"self-crossing"}).totals


def test_every_rule_has_a_case_and_its_help():
    """The neighbours' rule is in test_neighbours.py."""
    assert {case[0] for case in CASES} | {"no-operat", "neighbour-gap"} >= RULE_NAMES
    assert HELP.keys() >= RULE_NAMES


def test_objects_without_an_operat_are_one_finding_for_each_class():
    trees = [tree("a"), tree("b"), tree("c", numerOperatu="P.1"), tree("d", koniecObiekt=LATE)]
    first, second = check(*trees, MAIN, PLOT, rules=["no-operat"]).findings
    assert (first.type, second.type) == ("OT_ZagospodarowanieTerenu", "GES_PrzewodWodociagowy")
    assert "2 of 3" in first.message.text()
    assert check(tree("b"), rules=["no-operat"]).findings[0].key == first.key
    assert not check(trees[2], rules=["no-operat"]).findings


def test_a_fault_keeps_its_key_when_another_of_the_object_is_mended():
    both = check(fence("f", (0, 0), (2, 0), (2, 0), (5, 0), (5, 0), (9, 0))).findings
    [left] = check(fence("f", (9, 0), (5, 0), (5, 0), (0, 0), version="2")).findings
    assert [each.key == left.key for each in both] == [False, True]


@pytest.mark.parametrize(
    ("objects", "severity"),
    [
        ([FIRST, version(2, MIDDLE, created=MIDDLE)], "error"),
        ([FIRST, version(2, LATE)], "warning"),
        ([tree(startWersjaObiekt=EARLY, koniecObiekt=LATE)], "warning"),
        ([with_kw("PR1J/12345/6")], "error"),
        ([feature("egb15:EGB_Budynek", "b", numerElektronicznejKW="12345")], "warning"),
        ([group("#a")], "error"),
        ([group("#a", name="malzenstwo3")], "warning"),
    ],
)
def test_only_a_sure_breach_of_an_act_in_force_is_an_error(objects, severity):
    [found] = check(*objects).findings
    assert found.severity == severity and "12345/6" not in str(found.message.values)


def test_changes_alone_may_rest_on_what_the_county_holds():
    objects = valve(5, 0), depth(rzedna=99), PLOT, stone(30, 30), label("#t_1")
    assert len(check(*objects).findings) == 4
    assert not check(*objects, changes_only=True).findings
    assert not check(label("#t_1"), previous=[source(collection(tree()))]).findings


def test_a_building_is_found_in_the_projects_register_by_its_extent():
    register = {"buildings": [(EAST, NORTH, EAST + 10, NORTH + 10)]}
    assert check(unlisted(rectangle(0.5, 0.5)), **register).totals == {"building-in-egib": 1}
    assert not check(unlisted(rectangle(2, 2, 6, 6)), **register).totals
    assert not check(tree(), **register).totals


def test_a_copy_of_an_object_in_another_file_is_no_overlap():
    file = collection(MAIN, PLOT, road("r", rectangle()))
    sources = [source(file), source(file, "b.gml")]
    assert not check_files(sources, Settings(severities=only(*RULE_NAMES - {"no-operat"}))).findings


#: docs/gml-topology.md says what each of these is.
@pytest.mark.parametrize(
    ("pattern", "totals"),
    [
        ("gml2021/egib_zsk.gml", {"planned-in-use": 3, "future-date": 1, "change-date": 26, "change-basis": 48}),
        ("gml2021/cgeo_GESUT.gml", {"no-operat": 11, "height-outlier": 2, "height-detached": 1}),
        ("gml2021/*mixed.gml", {"no-operat": 17, "class-contour": 1}),
        ("gml2015/GK*.gml", {"line-overlap": 1, "repeated-vertex": 1, "surface-overlap": 1, "height-outlier": 1}),
    ],
)  # fmt: skip
def test_the_real_files_gain_a_few_warnings_and_no_error(shared, pattern, totals):
    [file] = (shared / "formats/samples").glob(pattern)
    report = check_files([source(file.read_bytes())], Settings(severities=only(*RULE_NAMES)))
    assert (report.errors, report.totals) == (0, totals)

"""Each of the validator's 109 rules: every way to break it, and the nearest things that do not.

The cases spell out the validator's demands again, apart from the tables that the check reads.
"""

import re
from pathlib import Path

import pytest

from deliverables.checks import gugik
from deliverables.checks.result import Settings
from deliverables.checks.rules import RULES
from deliverables.checks.run import check_files
from formats.datamodel import CLASSES
from tests.gml import (
    EAST,
    NORTH,
    collection,
    feature,
    line,
    link,
    point,
    pos_list,
    rectangle,
    source,
    tags,
)

PREFIXES = {"OT": "ot", "GES": "ges", "EGB": "egb"}
ID, EARLY, LATE = "180404_2.0001", "2020-01-01T10:00:00", "2020-01-01T10:00:01"


def several(name, member, *parts):
    return tags("gml", **{name: "".join(tags("gml", **{member: part}) for part in parts)})


def curve(segment):
    corners = (EAST, NORTH), (EAST + 1, NORTH + 1), (EAST + 2, NORTH)
    return tags("gml", Curve=tags("gml", segments=tags("gml", **{segment: pos_list(*corners)})))


def bounded_by(*curves):
    ring = several("Ring", "curveMember", *curves)
    return tags("gml", Polygon=tags("gml", exterior=ring))


#: A capital is one point, line or area; a small letter is several.
SHAPES = {
    "P": point(),
    "p": several("MultiPoint", "pointMember", point(), point(1)),
    "L": line((0, 0), (5, 0)),
    "l": several("MultiCurve", "curveMember", line((0, 0), (5, 0)), line((0, 1), (5, 1))),
    "A": rectangle(),
    "1": several("MultiSurface", "surfaceMember", rectangle()),
    "a": several("MultiSurface", "surfaceMember", rectangle(), rectangle(20)),
}
P, L, A = "Pp", "Ll", "A1a"
#: All that any rule asks of any class. A case takes away what it is about.
COMPLETE = {
    "rodzajNawierzchni": "mb",
    "polozenie": 0,
    "ksztaltUrzadzenia": "o",
    "informacjaDodatkowa": "x",
    "srednica": 100,
    "poliliniaKierunkowa": SHAPES["L"],
}


def made(name, kind=None, shape="A", body="", **values):
    """An object that still lacks its key."""
    attribute = CLASSES[name].kind_attribute if kind else "rodzaj"
    values = {attribute: kind, "geometria": SHAPES.get(shape, shape), **COMPLETE, **values}
    tag = f"{PREFIXES[name.partition('_')[0]]}:{name}"
    return lambda key: feature(tag, key, body, **values)


def geometry(name, kinds, allowed, untested=""):
    def drawn(shapes):
        return [made(name, kind, shape) for kind in kinds.split() for shape in shapes]

    return drawn([each for each in SHAPES if each not in allowed + untested]), drawn(allowed)


def needs(attribute, name, kinds, shapes, other_kind):
    cases = [(kind, shape) for kind in kinds.split() for shape in shapes]
    bad = [made(name, *case, **{attribute: value}) for case in cases for value in (None, " ")]
    good = [made(name, *case) for case in cases]
    return bad, good + ([made(name, other_kind, "L", **{attribute: None})] if other_kind else [])


def described(name, other_kind=None):
    return needs("informacjaDodatkowa", name, "u", "PA", other_kind)


def sizes(name, *faults):
    def sized(rows):
        return [
            made(name, None, "L", srednica=d, wymiarPoziomy=w, wymiarPionowy=h) for d, w, h in rows
        ]

    none = [(None, None, None), (0, None, None), (None, 0, 0), ("0.0", 0, "00")]
    good = [(100, None, None), (None, 10, 20), (0, 10, 20), (100, 0, 0)]
    return sized([*none, *faults]), sized(good)


def arcs(name):
    shapes = [curve("Arc"), curve("ArcString"), bounded_by(curve("Circle"))]
    shapes.append(bounded_by(curve("Arc"), line((2, 0), (0, 0))))
    bad = [made(name, None, shape) for shape in shapes]
    bad.append(made(name, None, "P", poliliniaKierunkowa=curve("Arc")))
    return bad, [made(name, None, curve("LineStringSegment")), made(name)]


def values(name, attribute, bad, good):
    return tuple([made(name, **{attribute: each}) for each in row.split()] for row in (bad, good))


def numbers(name, attribute, ending, bad, good):
    wrong = "990404_2 190404_2 000404_2 340404_2 180404_0 18040_2"
    right = "020101_1 101010_9 320404_5"
    bad = [
        *(f"{each}.0001.{ending}" for each in wrong.split()),
        *(f"{ID}.{n}" for n in bad.split()),
    ]
    good = [
        *(f"{each}.0001.{ending}" for each in right.split()),
        *(f"{ID}.{n}" for n in good.split()),
    ]
    return values(name, attribute, " ".join(bad), " ".join(good))


def uses(bad, good):
    def parcel(label):
        codes = dict(zip(("OFU", "OZU", "OZK"), label.split("-"), strict=False))
        use = tags("egb", klasouzytek=tags("egb", EGB_Klasouzytek=tags("egb", **codes)))
        return made(PARCEL, body=use)

    return tuple([parcel(label) for label in row.split()] for row in (bad, good))


def contours(soils, classes):
    name = "EGB_KonturKlasyfikacyjny"
    return [made(name, idKonturu="k", OZU=a, OZK=b) for a in soils.split() for b in classes.split()]


def corners(*hrefs):
    return made(PARCEL, body="".join(link("egb:punktGranicyDzialki", href) for href in hrefs))


def change(start):
    return made("EGB_Zmiana", startWersjaObiekt=start, dataAkceptacjiZmiany=EARLY)


def unit(*box):
    return made("EGB_JednostkaEwidencyjna", None, rectangle(*box))


def numbered(group, first, cases):
    return {f"{group}_k{number}": case for number, case in enumerate(cases, first)}


ROAD, WORKS, COVER = "OT_Komunikacja", "OT_Budowle", "OT_ZagospodarowanieTerenu"
SPORT, WATERS = "OT_SportIRekreacja", "OT_Wody"
ATTACHED, EGIB_ATTACHED = "OT_ObiektTrwaleZwiazanyZBudynkami", "EGB_ObiektTrwaleZwiazanyZBudynkiem"
CASING, OTHER = "GES_UrzadzeniaTowarzyszczaceLiniowe", "GES_InneUrzadzeniaTowarzyszace"
NETWORKS = "Wodociagowa Kanalizacyjna Elektroenergetyczna Cieplownicza Telekomunikacyjna Gazowa"
WATER, SEWER, POWER, HEAT, TELECOM, GAS = (f"GES_UrzadzeniaSiec{each}" for each in NETWORKS.split())
SPECIAL, UNKNOWN = "GES_UrzadzeniaTechniczneSieciSpecjalnej", "GES_UrzadzenieNiezidentyfikowane"
DEVICES = WATER, SEWER, POWER, HEAT, TELECOM, SPECIAL, UNKNOWN, GAS
LINES = "Kanalizacyjny Elektroenergetyczny Gazowy Cieplowniczy Telekomunikacyjny Specjalny Niezidentyfikowany"
PARCEL = "EGB_DzialkaEwidencyjna"
HALF_SIZED = (None, 10, None), (0, None, 10), (None, 10, 0)
NO_COORDINATES = tags("gml", LineString=tags("gml", posList=" "))
#: What the parcels' links name.
TARGETS = [feature("egb:EGB_PunktGraniczny", key) for key in "pqr"] + [
    feature("egb:EGB_Adres", "s")
]

#: By id: the objects that break it, and those that do not.
CASES = {
    **numbered("bdot500_b1", 1, [
        needs("rodzajNawierzchni", ROAD, "j c", "LA", "g"),
        needs("polozenie", ROAD, "j", "LA", "c"),
        geometry(ATTACHED, "t w i s r j d", A),
        geometry(WORKS, "f", P),
        geometry(WORKS, "d", P + "A1"),
        geometry(WORKS, "n", L + A),
        geometry(WORKS, "t p", P + A),
        geometry(WORKS, "r", A),
        geometry(WORKS, "k o c z s w b a m", A),
        geometry(ROAD, "k b y t l", L),
        geometry(ROAD, "z i", L + A),
        geometry(ROAD, "j c g u r s m z w e n a", L + "A1", untested="a"),
        geometry(ROAD, "m", L + "A1", untested="a"),
        geometry(COVER, "z k c t", A),
        geometry(SPORT, "w", L),
        geometry(SPORT, "b p z i", A),
        geometry(WATERS, "p s j l z t o", A),
        geometry(WATERS, "w g", A),
        geometry(WATERS, "m", L + "A1", untested="a"),
        geometry(ATTACHED, "o", P + A),
        geometry(COVER, "l g", P),
    ]),
    **numbered("bdot500_b2", 1, map(arcs, [
        ROAD, "OT_BudynekNiewykazanyWEGIB", "OT_BlokBudynku", ATTACHED, "OT_Ogrodzenia", SPORT, COVER, WATERS, "OT_Skarpa",
    ])),
    **numbered("gesut_g1", 1, [
        sizes(CASING, *HALF_SIZED),
        sizes(CASING),
        geometry(CASING, "l o", L),
        needs("ksztaltUrzadzenia", OTHER, "k w", "PA", "n"),
        geometry(OTHER, "p", P),
        geometry(OTHER, "b", A),
        sizes("GES_PrzewodKanalizacyjny", *HALF_SIZED),
        sizes("GES_PrzewodKanalizacyjny"),
        geometry(WATER, "w h d s g", P),
        geometry(WATER, "r", A),
        described(WATER, "h"),
        geometry(SEWER, "w e", P),
        geometry(SEWER, "l", L),
        geometry(SEWER, "d n", A),
        geometry(SEWER, "s k", P + A),
        described(SEWER, "l"),
        geometry(POWER, "t l", P),
        geometry(POWER, "o m", P),
        geometry(POWER, "s a", P + A),
        described(POWER, "s"),
        geometry(GAS, "w", P),
        geometry(GAS, "n v", A),
        geometry(GAS, "s", P + A),
        described(GAS, "s"),
        geometry(HEAT, "w", P),
        described(HEAT, "w"),
        geometry(TELECOM, "k", P),
        geometry(TELECOM, "s w", P + A),
        described(TELECOM, "s"),
        described(SPECIAL),
        geometry(OTHER, "k w", P + A),
    ]),
    "gesut_g2_k1": (
        [made(name, None, shape, ksztaltUrzadzenia=None) for name in DEVICES for shape in P],
        [made(name, None, "A", ksztaltUrzadzenia=None) for name in DEVICES] + [made(GAS, "w", "P")],
    ),
    **numbered("gesut_g2", 2, map(arcs, [
        "GES_PrzewodWodociagowy", "GES_Przewod", CASING, OTHER, *(f"GES_Przewod{each}" for each in LINES.split()), *DEVICES,
    ])),
    **numbered("egib_e1", 1, [
        numbers(PARCEL, "idDzialki", "5", "5/ a5", "10/2 AR_2.253/1"),
        ([change(LATE)], [change(EARLY), change("2020-01-01T09:00:00Z"), change(None)]),
        geometry(EGIB_ATTACHED, "o", P + A),
        (contours("Ł Ps Ls Lz", "IIIa IIIb IVa IVb"), contours("Ł Ps Ls Lz", "III IV") + contours("R", "IVa")),
        values("EGB_OsobaFizyczna", "status", "40 3", "1"),
        geometry(EGIB_ATTACHED, "t w i s r j d", A),
        values("EGB_Instytucja", "status", "1 2 32 33 34 35 48", "3 31 36 40 47"),
        values("EGB_Malzenstwo", "status", "1 33 36", "34 35"),
        values("EGB_PodmiotGrupowy", "status", "31 34", "32 33"),
        values("EGB_WspolnotaGruntowa", "status", "40 42", "41"),
    ]),
    **numbered("egib_e1", 12, [
        uses("R-R Br-R R-R-III S-R-IV", "R R-R-IIIa Br-R-VIz"),
        uses("Ł-Ł W-Ł Ł-Ł-IVa Ł-Ł-VIz", "Ł Ł-Ł-IV W-Ł-I"),
        uses("Ps-Ps Lzr-Ps Ps-Ps-IIIb", "Ps Ps-Ps-III Lzr-Ps-VI"),
        uses("Ls-Ls-IVa W-Ls-IIIb", "Ls Ls-Ls Ls-Ls-IV"),
        uses("Lz-Lz-IVb W-Lz-IIIa", "Lz Lz-Lz Lz-Lz-IV"),
        (
            [corners("p_1", "q_1", last) for last in ("", "absent", "s_1", "urn:pzgik:id:PL.X:s")] + [corners("p_1", "q_1")],
            [corners("p_1", "#q_1", "urn:pzgik:id:PL.X:r")],
        ),
        numbers("EGB_Budynek", "idBudynku", "5_BUD", "0_BUD 05_BUD 05.1_BUD 5/2.0_BUD 5", "10_BUD 30/2.10_BUD AR_01.5.1_BUD"),
        numbers("EGB_LokalSamodzielny", "idLokalu", "5_BUD.1_LOK", "5_BUD.0_LOK 0_BUD.1_LOK 5_BUD.01_LOK 5.1_LOK", "10_BUD.10_LOK"),
        (
            [made(EGIB_ATTACHED, "s", shape, poliliniaKierunkowa=guide) for shape in "AL" for guide in (None, NO_COORDINATES)],
            [made(EGIB_ATTACHED, "s"), made(EGIB_ATTACHED, "t", poliliniaKierunkowa=None)],
        ),
    ]),
    "egib_e2_k1": ([unit(9.999, 0)], [unit(0, 0), unit(-10, 0), unit(0, 10), unit(50, 50)]),
    **numbered("egib_e2", 2, map(arcs, [
        "EGB_JednostkaEwidencyjna", "EGB_ObrebEwidencyjny", PARCEL, "EGB_KonturUzytkuGruntowego",
        "EGB_KonturKlasyfikacyjny", "EGB_Budynek", "EGB_BlokBudynku", EGIB_ATTACHED,
    ])),
}  # fmt: skip
#: The validator's own test is broken, or real files break it.
LENIENT = {f"bdot500_b1_k{n}" for n in (1, 3, 5, 20)} | {"gesut_g2_k1"}
LENIENT |= {f"gesut_g1_k{n}" for n in (1, 2, 4, 5, 7, 8, 18)}


def findings_of(objects, *rules, location="", **settings):
    """With those rules alone. The objects' gml:ids are 0_1, 1_1 and so on."""
    data = collection(*(each(str(number)) for number, each in enumerate(objects)), *TARGETS)
    declared = (
        f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="{location}"'
    )
    data = data.replace(b" xmlns:", f" {declared} xmlns:".encode(), 1)
    off = {rule: "off" for rule in RULES if rule not in rules}
    severities = off | settings.pop("severities", {})
    return check_files([source(data)], Settings(severities=severities, **settings)).findings


def test_there_are_109_and_each_has_its_case():
    assert list(CASES) == list(gugik.TESTS) and len(CASES) == 109


@pytest.mark.parametrize("name", CASES)
def test_each_fault_is_found_and_each_near_miss_is_left_alone(name):
    (bad, good), rule = CASES[name], gugik.TESTS[name].rule
    assert bad and good
    faulty = [f"{number}_1" for number in range(len(good), len(good) + len(bad))]
    for strict in (False, True):
        found = findings_of(good + bad, rule, "empty-link", strict=strict)
        assert [each.gml_id for each in sorted(found, key=lambda each: each.line)] == faulty
        grave = name not in LENIENT and (strict or RULES[rule].severity == "error")
        assert {each.severity for each in found} == {"error" if grave else "warning"}
        assert all(name in each.gugik and name in each.message.text() for each in found)


@pytest.mark.parametrize(
    ("rule", "fault", "ids"),
    [
        ("geometry-type", made(ROAD, "m", "a"), ("bdot500_b1_k13",)),
        ("geometry-type", made(WATERS, "m", "a"), ("bdot500_b1_k19",)),
        ("arc-segment", made(WORKS, "n", curve("Arc")), ()),
        ("arc-segment", lambda key: feature("ges15:GES_PrzewodGazowy", key, geometria=curve("Arc")), ()),
        ("required-attribute", made(ROAD, "s", poliliniaKierunkowa=NO_COORDINATES), ()),
        ("required-attribute", made("OT_Skarpa", "u"), ()),
        ("dimensions", made(CASING, wymiarPoziomy=1, wymiarPionowy=1), ()),
        ("dangling-link", made("EGB_Budynek", body=link("egb:dzialkaZabudowana", "p_1")), ()),
    ],
)  # fmt: skip
def test_what_the_validator_lets_through_stays_a_warning(rule, fault, ids):
    [found] = findings_of([fault], rule, strict=True)
    assert (found.severity, found.gugik) == ("warning", ids)


def test_only_a_bridge_must_be_one_area():
    assert not findings_of([made(ROAD, kind, "a") for kind in "jcgurszwena"], "geometry-type")


def test_a_mixed_collection_is_held_part_by_part():
    mixed = several("MultiGeometry", "geometryMember", point(), rectangle())
    [found] = findings_of([made(WORKS, "t", mixed), made(WORKS, "a", mixed)], "geometry-type")
    assert found.gml_id == "1_1" and "is a point" in found.message.text()


@pytest.mark.parametrize(
    ("chosen", "strict", "severities"),
    [
        (None, True, ["warning", "error"]),
        (None, False, ["warning", "warning"]),
        ("warning", True, ["warning", "warning"]),
        ("error", False, ["error", "error"]),
        ("off", True, []),
    ],
)
def test_severity_goes_by_finding_unless_the_rule_has_been_given_one(chosen, strict, severities):
    rule, road = "required-attribute", made(ROAD, "j", rodzajNawierzchni=None, polozenie=None)
    found = findings_of([road], rule, strict=strict, severities={rule: chosen} if chosen else {})
    assert [each.severity for each in found] == severities
    assert len({each.key for each in found}) == len(found)


@pytest.mark.parametrize("target", ["urn:pzgik:id:PL.X:elsewhere", "https://example.org/p"])
@pytest.mark.parametrize(("strict", "severity"), [(False, "warning"), (True, "error")])
def test_a_boundary_point_held_elsewhere_fails_only_a_strict_check(target, strict, severity):
    [found] = findings_of([corners("p_1", "q_1", target)], "dangling-link", strict=strict)
    assert found.severity == severity


@pytest.mark.parametrize(("version", "count"), [("1.8", 1), ("1.9", 0), ("1.10", 0)])
def test_a_changes_date_is_compared_up_to_schema_1_8(version, count):
    found = findings_of([change(LATE)], "version-dates", location=f"x EGIB_{version}.XSD")
    assert len(found) == count


def test_a_hole_between_units_is_found_where_it_is():
    around = [unit(0, 0, 30, 10), unit(0, 10), unit(20, 10), unit(0, 20, 30, 10)]
    [found] = findings_of(around, "unit-borders", strict=True)
    assert (found.severity, found.place) == ("error", (NORTH + 15, EAST + 15))
    assert "100 m²" in found.message.text()
    assert not findings_of([*around, unit(10, 10)], "unit-borders")


def test_a_hole_within_one_unit_only_warns():
    hole = tags(
        "gml", interior=re.search("<gml:LinearRing>.*</gml:LinearRing>", rectangle(4, 4, 1, 1))[0]
    )
    holed = rectangle().replace("</gml:Polygon>", f"{hole}</gml:Polygon>")
    objects = [made("EGB_JednostkaEwidencyjna", None, holed), unit(10, 0)]
    [found] = findings_of(objects, "unit-borders", strict=True)
    assert (found.severity, found.gugik) == ("warning", ("egib_e2_k1",))


def test_a_gml_id_may_name_another_class_in_another_file():
    first = collection(feature("egb:EGB_Adres", "p"))
    second = collection(corners("p_1", "q_1", "r_1")("d"), *TARGETS)
    assert "dangling-link" not in check_files([source(first), source(second, "b.gml")]).totals


def test_the_docs_map_every_id():
    text = (Path(__file__).parents[3] / "docs/gugik-rules.md").read_text(encoding="utf-8")
    rows = re.findall(
        r"^\| (\w+_k)(\d+)(?:–k(\d+))? \|.*\| `([\w-]+)` \| (\w+)", text, re.MULTILINE
    )
    listed = [
        (f"{group}{number}", rule, severity)
        for group, first, last, rule, severity in rows
        for number in range(int(first), int(last or first) + 1)
    ]
    assert listed == [(each.id, each.rule, each.severity) for each in gugik.TESTS.values()]

import math
from pathlib import Path

import pytest
import shapely

from formats.datamodel import CLASSES
from maps.drawing import legend, specimens
from maps.drawing.colours import NO_SOURCE, SOURCE_COLOURS, UNKNOWN
from maps.drawing.layers import NETWORKS
from maps.drawing.objects import Presentation
from maps.drawing.renderer import is_known
from maps.drawing.symbols import SYMBOLS
from tests.drawings import AREA, LINE, POINT, circles, colours, drawn, length, paths, thing, words

KINDS = [
    (name, kind)
    for name, described in CLASSES.items()
    if described.attribute("geometria")
    for kind in described.kinds or [""]
]
NETWORK = {
    "w": "#0000ff",
    "k": "#803300",
    "e": "#ff0000",
    "g": "#bfbf00",
    "c": "#d200d2",
    "t": "#ff9100",
}
OTHERWISE = {
    "#000000": "GES_UrzadzeniaSiecWodociagowa/d GES_UrzadzeniaSiecWodociagowa/g GES_UrzadzeniaSiecTelekomunikacyjna/w "
    "GES_UrzadzeniaSiecElektroenergetyczna/o GES_UrzadzeniaSiecElektroenergetyczna/m GES_UrzadzeniaSiecElektroenergetyczna/a",
    "#008000": "EGB_KonturUzytkuGruntowego/ OT_ZagospodarowanieTerenu/l OT_ZagospodarowanieTerenu/g",
    "#24bc24": "EGB_KonturKlasyfikacyjny/",
    "#59d9ff": "OT_Wody/p OT_Wody/s",
}


def pens(picture):
    """Each line's width and dashes, in millimetres."""
    mm = picture.scale / 1000
    return [
        (round(shape.pen.width / mm, 2), *(round(dash / mm, 2) for dash in shape.pen.dashes))
        for shape in picture.shapes
        if shape.pen.colour not in ("", "#ffffff")
    ]


@pytest.mark.parametrize("geometry", [POINT, LINE, AREA], ids=lambda each: each.geom_type)
def test_every_kind_of_the_model_shows_in_its_own_colour_in_any_geometry(geometry, caplog):
    assert len(KINDS) > 140
    for name, kind in KINDS:
        own = [colour for colour, names in OTHERWISE.items() if f"{name}/{kind}" in names.split()]
        expected = own[0] if own else NETWORK.get(NETWORKS.get(name), "#000000")
        picture = drawn(thing(f"{name}/{kind}", geometry, numerPorzadkowy="7"))
        assert is_known(name, kind)
        assert colours(picture) == {expected}, (name, kind)
    assert not caplog.records


def test_the_tables_hold_no_kind_that_the_model_lacks():
    for name, kinds in SYMBOLS.items():
        assert set(kinds) == {""} or set(kinds) == set(CLASSES[name].kinds), name
    assert SYMBOLS.keys() - CLASSES.keys() == {"BDZ_Ulica"}


@pytest.mark.parametrize("name", ["XYZ_Cos", "OT_Komunikacja/q", "OT_Komunikacja"])
@pytest.mark.parametrize("scale", [500, 5000, 100_000])
def test_the_unknown_is_turquoise_at_every_scale(name, scale):
    for geometry in (POINT, LINE, AREA):
        picture = drawn(thing(name, geometry, zrodlo="O"), scale=scale, by_source=True)
        assert picture.shapes and colours(picture) == {UNKNOWN}
    assert not is_known(*name.partition("/")[::2])


@pytest.mark.parametrize(
    ("name", "values", "scale", "expected"),
    [
        ("EGB_DzialkaEwidencyjna", {}, 500, [(0.18,)]),
        ("EGB_DzialkaEwidencyjna", {}, 2000, [(0.18,)]),
        ("EGB_Budynek", {}, 125, [(0.5,)]),
        ("EGB_Budynek", {}, 1000, [(0.35,)]),
        ("EGB_Budynek", {"liczbaKondygnacjiPodziemnych": "1"}, 500, [(0.5, 2, 1)]),
        ("OT_BudynekNiewykazanyWEGIB", {"status": "b"}, 500, [(0.18, 2, 1), (0.5,)]),
        ("EGB_ObrebEwidencyjny", {}, 500, [(0.35, 3, 2)]),
        ("EGB_BlokBudynku/a", {}, 500, [(0.5, 4, 1)]),
        ("OT_Komunikacja/j", {}, 500, [(0.18, 3, 1)]),
        ("OT_Komunikacja/j", {}, 1000, [(0.18, 2.25, 0.75)]),
        ("GES_PrzewodGazowy", {"status": "p"}, 500, [(0.18, 3, 1)]),
        ("GES_UrzadzeniaTowarzyszczaceLiniowe/o", {}, 500, [(0.35,)]),
    ],
)
def test_widths_and_dashes_are_sizes_on_paper(name, values, scale, expected):
    assert pens(drawn(thing(name, AREA, **values), scale=scale)) == expected


@pytest.mark.parametrize(
    ("angle", "tip"), [(0, 1j), (math.pi / 2, 1), (-math.pi / 2, -1), (math.nan, 1j)]
)
@pytest.mark.parametrize("size", [1, 2])
def test_a_symbol_turns_clockwise_from_north_and_scales(angle, tip, size):
    hydrant = thing(
        "GES_UrzadzeniaSiecWodociagowa/h", POINT, presentation=Presentation(angle, size)
    )
    picture = drawn(hydrant)
    assert max((at for path in paths(picture) for at in path), key=abs) == pytest.approx(tip * size)
    assert circles(picture) == [(0, 0.5 * size)]


@pytest.mark.parametrize(
    ("name", "values", "sides"),
    [
        ("GES_PrzewodKanalizacyjny", {"srednica": "750"}, [0]),
        ("GES_PrzewodKanalizacyjny", {"srednica": "1200"}, [-0.6, 0.6]),
        ("GES_PrzewodKanalizacyjny", {"wymiarPionowy": "900", "wymiarPoziomy": "600"}, [-0.3, 0.3]),
        ("GES_PrzewodKanalizacyjny", {"srednica": "999999"}, [0]),
        ("GES_PrzewodTelekomunikacyjny", {"srednica": "1200"}, [0]),
    ],
)
def test_a_wide_pipe_is_two_lines_at_its_true_width(name, values, sides):
    lines = paths(drawn(thing(name, LINE, **values)))
    assert sorted(path[0].imag for path in lines) == pytest.approx(sides)


def test_a_fence_has_dots_at_its_ends_and_every_15_mm():
    fence = thing("OT_Ogrodzenia/o", shapely.LineString([(0, 0), (20, 0)]))
    assert circles(drawn(fence)) == [(at, 0.175) for at in (0, 7.5, 15, 20)]


def test_a_gate_opens_to_the_right_of_its_line():
    tips = {path[-1] for path in paths(drawn(thing("OT_Ogrodzenia/b", LINE)))}
    assert tips == {30, 0.75 - 1.3j, -0.75 - 1.3j}


def test_an_overhead_lines_arrows_point_from_both_poles_to_the_middle():
    wire = thing("GES_PrzewodElektroenergetyczny", LINE, przebieg="n", typPrzewodu="n")
    arrows = [path for path in paths(drawn(wire)) if len(path) == 3]
    assert sorted(tip.real for _, tip, _ in arrows) == [-25, -15, -5, 5, 15, 25]
    assert all(abs(tail.real) > abs(tip.real) for tail, tip, _ in arrows)


def test_a_pole_joins_its_legs_and_a_lamp_has_one_sign():
    legs = shapely.MultiPoint([(0, 0), (4, 0), (0, 3)])
    assert length(drawn(thing("GES_InneUrzadzeniaTowarzyszace/p", legs))) == pytest.approx(12)
    lamp = drawn(thing("GES_UrzadzeniaSiecElektroenergetyczna/o", legs))
    assert circles(lamp) == [(pytest.approx(4 / 3 + 1j), 0.25)]


@pytest.mark.parametrize(
    ("name", "values", "colour"),
    [
        ("GES_InneUrzadzeniaTowarzyszace/k", {"rodzajSieci": "c"}, "#d200d2"),
        ("GES_InneUrzadzeniaTowarzyszace/k", {"rodzajSieci": "c,w"}, "#000000"),
        ("GES_InneUrzadzeniaTowarzyszace/p", {"rodzajSieci": "e"}, "#000000"),
        ("GES_InneUrzadzeniaTowarzyszace/p", {"rodzajSieci": "e", "status": "p"}, "#ff0000"),
        ("GES_Rzedna", {"rodzajSieci": "k", "rzedna": "1"}, "#803300"),
    ],
)
def test_shared_objects_borrow_a_networks_colour(name, values, colour):
    assert colours(drawn(thing(name, POINT, **values))) == {colour}


def test_by_source_the_colour_tells_how_an_object_was_measured():
    pipe, parcel = thing("GES_PrzewodGazowy", LINE, zrodlo="D"), thing("EGB_Budynek", AREA)
    assert colours(drawn(pipe, parcel, by_source=True)) == {SOURCE_COLOURS["D"], NO_SOURCE}


def test_points_lie_over_boundaries_over_networks_over_contours_on_white():
    names = [
        "EGB_KonturUzytkuGruntowego",
        "GES_PrzewodGazowy",
        "GES_PrzewodWodociagowy",
        "EGB_DzialkaEwidencyjna",
    ]
    picture = drawn(thing("OT_Rzedna/n", POINT), *(thing(name, AREA) for name in reversed(names)))
    assert [shape.type for shape in picture.shapes] == [names[0], *names, "OT_Rzedna"]
    white, green = (shape.pen for shape in picture.shapes[:2])
    assert (white.colour, white.dashes) == ("#ffffff", ()) and white.width > green.width


def test_an_edge_between_two_dashed_areas_is_dashed_once():
    road = thing("OT_Komunikacja/j", shapely.box(0, 0, 40, 6))
    pavement = thing("OT_Komunikacja/c", shapely.box(0, 6, 40, 8))
    assert length(drawn(pavement, road)) == pytest.approx(92 + 44, abs=1)


def test_a_pattern_keeps_out_of_holes_and_off_the_outline():
    wood = shapely.box(-40, -40, 40, 40) - shapely.box(-15, -15, 15, 15)
    trees = circles(drawn(thing("OT_ZagospodarowanieTerenu/z", wood)))
    assert len(trees) > 100
    assert all(wood.contains(shapely.Point(at.real, at.imag).buffer(r)) for at, r in trees)


def test_a_lawn_between_the_patterns_rows_still_has_its_sign():
    lawn = thing("OT_ZagospodarowanieTerenu/t", shapely.box(0, 0.5, 10, 2))
    assert len(paths(drawn(lawn))) == 3


def test_a_chimney_is_filled_but_for_its_hole():
    chimney = POINT.buffer(3) - POINT.buffer(2)
    (fill,) = (shape for shape in drawn(thing("OT_Budowle/o", chimney)).shapes if shape.pen.fill)
    rings = [shapely.LinearRing([(at.real, at.imag) for at in path]) for path in fill.paths]
    assert [ring.is_ccw for ring in rings] == [True, False]


def test_the_legend_names_what_is_present_layer_by_layer():
    present = [
        ("XYZ_Cos", "", 0),
        ("GES_PrzewodGazowy", "", 1),
        ("OT_Budowle", "t", 0),
        ("OT_Budowle", "t", 2),
    ]
    entries = legend.entries(present * 2)
    assert [entry.layer for entry in entries] == ["topography", "topography", "g", "unknown"]
    assert [entry.title for entry in entries[:3]] == [
        "Fontanna (punkt)",
        "Fontanna (obszar)",
        "Przewód gazowy",
    ]
    assert words(entries[2].picture) == ["gn63"]
    assert colours(entries[3].picture) == {UNKNOWN}


def test_the_sheet_in_the_docs_is_up_to_date():
    kept = (Path(__file__).parents[3] / "docs" / "symbols.svg").read_text(encoding="utf-8")
    up_to_date = kept == specimens.sheet()
    assert up_to_date, "run: python -m maps.drawing.specimens > docs/symbols.svg"

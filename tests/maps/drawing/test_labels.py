import cmath
import math
import random
from itertools import combinations

import pytest
import shapely

from maps.drawing.lettering import width_of
from maps.drawing.objects import Box, Label, Presentation
from maps.drawing.renderer import draw
from tests.drawings import AREA, LINE, POINT, drawn, paths, thing, words


def outline(text):
    width = width_of(text.text) * text.height
    left = -width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    corners = (left, left + width, left + width + text.height * 1j, left + text.height * 1j)
    places = (text.at + corner * cmath.rect(1, text.angle) for corner in corners)
    return shapely.Polygon([(at.real, at.imag) for at in places])


def placed(*labels):
    return Presentation(labels=labels)


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("GES_PrzewodWodociagowy", "typPrzewodu=o zrodlo=D srednica=160", "woD160"),
        ("GES_PrzewodWodociagowy", "zrodlo=O srednica=40.0 eksploatacja=n", "w40-niecz."),
        ("GES_PrzewodWodociagowy", "srednica=NaN", "w"),
        ("GES_PrzewodKanalizacyjny", "typPrzewodu=l zrodlo=A", "klA"),
        ("GES_PrzewodKanalizacyjny", "typPrzewodu=o wymiarPoziomy=600 wymiarPionowy=900", "ko900/600"),
        ("GES_PrzewodTelekomunikacyjny", "typPrzewodu=i zrodlo=D", "tD"),
        ("GES_PrzewodGazowy", "status=p typPrzewodu=n srednica=63 zrodlo=K", "proj.g"),
        ("EGB_DzialkaEwidencyjna", "idDzialki=999901_2.0001.AR_3.12/4", "12/4"),
        ("EGB_ObrebEwidencyjny", "idObrebu=0001 nazwaWlasna=Wola", "0001 Wola"),
        ("EGB_KonturKlasyfikacyjny", "OZU=R OZK=IVb", "RIVb"),
        ("EGB_Budynek", "rodzajWgKST=m liczbaKondygnacjiNadziemnych=2 liczbaKondygnacjiPodziemnych=1", "m2"),
        ("OT_BudynekNiewykazanyWEGIB", "rodzajKST=g liczbaKondygnacjiNadziemnych=0 liczbaKondygnacjiPodziemnych=1", "g-1"),
        ("EGB_BlokBudynku/p", "numerNajnizszejKondygnacji=2", "-2"),
        ("EGB_BlokBudynku/y", "numerNajnizszejKondygnacji=-1", "-1"),
        ("OT_BlokBudynku/l", "numerNajnizszejKondygnacji=2 numerNajwyzszejKondygnacji=3", "2/3"),
        ("OT_Komunikacja/j", "rodzajNawierzchni=mb", "j.mb."),
        ("OT_Komunikacja/c", "", "ch."),
        ("OT_Wody/s", "", "w."),
        ("OT_Wody/p", "", None),
        ("OT_Rzedna/n", "rzedna=123.45", "123.4"),
        ("OT_Rzedna/n", "rzedna=123.35", "123.4"),
        ("OT_Rzedna/n", "rzedna=-0.04", "0.0"),
        ("OT_Rzedna/s", "rzedna=98,5", "98.50"),
        ("OT_Rzedna/s", "rzedna=1.2345E2", "123.45"),
        ("OT_Rzedna/s", "rzedna=INF", None),
        ("GES_InneUrzadzeniaTowarzyszace/w", "rodzajSieci=w,k", "wk"),
    ],
)  # fmt: skip
def test_a_label_is_built_from_the_attributes(name, values, expected):
    item = thing(
        name,
        LINE if "Przewod" in name else AREA,
        **dict(pair.split("=") for pair in values.split()),
    )
    assert words(drawn(item)) == ([expected] if expected else [])


@pytest.mark.parametrize("justification", range(1, 10))
def test_justification_is_a_number_pad_and_the_angle_runs_anticlockwise_from_east(justification):
    label = Label(10 + 5j, justification, math.pi / 2, size=2)
    (text,) = drawn(thing("GES_PrzewodGazowy", LINE, presentation=placed(label))).texts
    row, column = divmod(justification - 1, 3)
    assert (text.height, text.angle) == pytest.approx((1.5, math.pi / 2))
    assert text.anchor == ("start", "middle", "end")[column]
    # The text runs north, so its baseline is east of its top.
    assert text.at == pytest.approx(10 + 5j + 0.75 * row)


def test_the_files_own_text_wins():
    parcel = thing(
        "EGB_DzialkaEwidencyjna", AREA, idDzialki="1.5", presentation=placed(Label(0, text="5 a"))
    )
    assert words(drawn(parcel)) == ["5 a"]


def test_two_heights_stand_on_a_rule_that_the_leader_meets():
    label = Label(5 + 5j, 4, leader=0j)
    picture = drawn(
        thing("GES_Rzedna", POINT, rzednaGory="101.2", rzednaDolu="99", presentation=placed(label))
    )
    top, bottom = picture.texts
    leader, rule = paths(picture)
    assert (top.text, bottom.text) == ("101.20", "99.00")
    assert leader == [0, rule[0]] and rule[0] == pytest.approx(5 + 5j, abs=0.1)
    assert top.at.imag > rule[1].imag > bottom.at.imag + bottom.height


def test_a_presentation_without_a_label_means_none_except_where_one_is_needed():
    def shown(name, geometry, **values):
        return words(drawn(thing(name, geometry, presentation=Presentation(), **values)))

    assert shown("GES_PrzewodGazowy", LINE) == shown("OT_Komunikacja/j", AREA) == []
    assert shown("EGB_DzialkaEwidencyjna", AREA, idDzialki="1.5") == ["5"]
    assert shown("EGB_Budynek", AREA, rodzajWgKST="m") == ["m"]
    assert shown("OT_Rzedna/n", POINT, rzedna="5") == ["5.0"]


@pytest.mark.parametrize("degrees", range(0, 360, 45))
def test_a_lines_label_lies_along_it_the_right_way_up(degrees):
    end = cmath.rect(30, math.radians(degrees))
    pipe = shapely.LineString([(0, 0), (end.real, end.imag)])
    (text,) = drawn(thing("GES_PrzewodGazowy", pipe, srednica="63")).texts
    assert -90 < round(math.degrees(text.angle)) <= 90
    assert round(math.degrees(text.angle) - degrees) % 180 == 0
    assert 0.1 < outline(text).distance(pipe) < 0.5


@pytest.mark.parametrize(("metres", "labels"), [(2, 0), (20, 1), (550, 10)])
def test_a_long_line_repeats_its_label_and_a_short_one_has_none(metres, labels):
    pipe = thing("GES_PrzewodGazowy", shapely.LineString([(0, 0), (metres, 0)]), srednica="63")
    assert len(drawn(pipe, box=Box(0, -9, 600, 9)).texts) == labels


@pytest.mark.parametrize(
    "parcel",
    [
        shapely.box(0, 0, 30, 30) - shapely.box(5, 5, 30, 25),
        shapely.LineString([(0, 0), (20, 45)]).buffer(1, cap_style="flat"),
    ],
    ids=["horseshoe", "strip"],
)
def test_a_parcels_number_is_inside_it(parcel):
    (text,) = drawn(thing("EGB_DzialkaEwidencyjna", parcel, idDzialki="1.123/4")).texts
    assert parcel.contains(outline(text))


def test_a_parcels_number_leaves_the_house_in_its_middle():
    house = shapely.box(-5, -4, 5, 4)
    (text,) = drawn(
        thing("EGB_DzialkaEwidencyjna", AREA, idDzialki="1.12"), thing("EGB_Budynek", house)
    ).texts
    assert (AREA - house).contains(outline(text))


def test_smaller_scales_have_smaller_and_fewer_labels():
    objects = (
        thing("EGB_DzialkaEwidencyjna", AREA, idDzialki="1.12"),
        thing("GES_PrzewodGazowy", LINE),
    )

    def heights(scale):
        return {
            text.text: round(text.height / scale * 1000, 3)
            for text in drawn(*objects, scale=scale).texts
        }

    assert heights(100) == heights(500) == {"12": 2, "g": 1.5}
    assert heights(1000) == {"12": 1.5, "g": 1.125}
    assert heights(5000) == {"12": 1.5}
    assert heights(25_000) == {}


@pytest.mark.parametrize(("scale", "by_file"), [(500, False), (1000, False), (1000, True)])
def test_crowded_labels_do_not_overlap(scale, by_file):
    dice = random.Random(1)
    places = [complex(dice.uniform(-20, 20), dice.uniform(-20, 20)) for _ in range(150)]
    heights = [
        thing(
            "OT_Rzedna/s",
            shapely.Point(at.real, at.imag),
            rzedna="123.45",
            presentation=placed(Label(at, 1)) if by_file else None,
        )
        for at in places
    ]
    frames = [outline(text) for text in drawn(*heights, scale=scale).texts]
    assert len(frames) > len(places) / (2 if scale == 500 else 5)
    assert not any(one.intersects(other) for one, other in combinations(frames, 2))


@pytest.mark.parametrize(("anchor", "overlap"), [(0.2 - 0.2j, False), (3 - 3j, True)])
def test_labels_heaped_by_default_are_parted_but_an_editors_are_shown_as_they_are(anchor, overlap):
    presentation = placed(Label(anchor, 7))
    valve = thing("GES_UrzadzeniaSiecWodociagowa/w", POINT, presentation=presentation)
    height = thing("GES_Rzedna", POINT, rzedna="155.8", presentation=presentation)
    letter, figures = drawn(valve, height).texts
    assert letter.at == pytest.approx(anchor - 0.75j)
    assert outline(letter).intersects(outline(figures)) == overlap


@pytest.mark.parametrize(
    ("label", "broken"), [(Label(5), True), (Label(5, angle=1.5), False), (Label(5 + 1j), False)]
)
def test_a_pipe_is_broken_for_a_label_that_lies_along_it(label, broken):
    picture = drawn(thing("GES_PrzewodGazowy", LINE, srednica="63", presentation=placed(label)))
    assert [shape.pen.colour for shape in picture.shapes] == ["#bfbf00", *["#ffffff"] * broken]
    if broken:
        ((start, end),) = picture.shapes[1].paths
        west, _, east, _ = outline(picture.texts[0]).bounds
        assert (start, end) == pytest.approx((west, east), abs=0.1)


def test_a_parcel_and_its_contours_stack_their_labels():
    picture = drawn(
        thing("EGB_KonturKlasyfikacyjny", AREA, OZU="R", OZK="V"),
        thing("EGB_KonturUzytkuGruntowego", AREA, OFU="Br"),
        thing("EGB_DzialkaEwidencyjna", AREA, idDzialki="1.12"),
    )
    assert [text.text for text in sorted(picture.texts, key=lambda text: -text.at.imag)] == [
        "12",
        "Br",
        "RV",
    ]


@pytest.mark.parametrize(("scale", "expected"), [(500, ["12"]), (5000, [])])
def test_a_built_over_parcel_keeps_its_number_only_where_it_can_be_read(scale, expected):
    parcel = thing("EGB_DzialkaEwidencyjna", AREA, idDzialki="1.12")
    assert words(drawn(parcel, thing("EGB_Budynek", AREA), scale=scale)) == expected


@pytest.mark.parametrize("anticlockwise", [True, False])
def test_districts_are_named_along_their_border_and_not_across_their_village(anticlockwise):
    area = shapely.box(-900, -500, 900, 500, ccw=anticlockwise)
    obreb = thing("EGB_ObrebEwidencyjny", area, idObrebu="0001", nazwaWlasna="Wola")
    unit = thing("EGB_JednostkaEwidencyjna", area, idJednostkiEwid="999999_9")
    first, second = map(outline, draw([obreb, unit], Box(*area.bounds), 2000).texts)
    assert not first.intersects(second)
    assert area.difference(area.buffer(-25)).covers(first.union(second))


def test_a_label_keeps_clear_of_a_curved_line():
    bend = shapely.LineString(
        [(9 * math.sin(n / 20), 9 * math.cos(n / 20)) for n in range(-20, 21)]
    )
    pipe = thing("GES_PrzewodKanalizacyjny", bend, typPrzewodu="d", srednica="300")
    (text,) = draw([pipe], Box(-20, -20, 20, 20), 500).texts
    assert outline(text).distance(bend) > 0.2

"""The geometric rules on turned, broken, huge and piled-up geometry."""

import cmath
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from deliverables.checks import nearby
from deliverables.checks.beyond import RULE_NAMES
from tests.beyond import check, fence, height, polygon, spot, valve
from tests.gml import (
    EAST,
    NORTH,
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
)

FAULTS = {
    "network-gap": 1, "overshoot": 1, "line-overlap": 1, "device-off-line": 1, "spike": 1,
    "repeated-vertex": 1, "self-crossing": 1, "area-overlap": 1, "height-outlier": 1,
}  # fmt: skip


def scene(move, order):
    def through(*places):
        return [move(place) for place in places][::order]

    return [
        pipe("main", *through(0, 20, 40)),
        pipe("short", *through(5 + 9j, 5 + 0.2j)),
        pipe("long", *through(10 + 9j, 10 - 0.3j)),
        pipe("joined", *through(15 + 9j, 15)),
        pipe("along", *through(18, 25, 25 + 9j)),
        valve(*move(30 + 1j)),
        valve(*move(35), key="on"),
        fence("spike", *through(20j, 20 + 20j, 20.3j)),
        fence("twice", *through(30j, 5 + 30j, 5 + 30j, 9 + 30j)),
        fence("loop", *through(40j, 8 + 48j, 8 + 40j, 48j)),
        parcel("a", "1", polygon(*through(60j, 10 + 60j, 10 + 70j, 70j))),
        parcel("b", "2", polygon(*through(9 + 60j, 20 + 60j, 20 + 70j, 9 + 70j))),
        parcel("c", "3", polygon(*through(70j, 5 + 70j, 5 + 80j, 80j))),
        *(height(150 if n == 2 else 100, *move(5 * n - 9j), f"h{n}") for n in range(6)),
    ][::order]


@settings(max_examples=15)
@given(st.complex_numbers(max_magnitude=9_000), st.floats(0, math.tau), st.sampled_from([1, -1]))
def test_moving_turning_and_reversing_change_nothing(shift, angle, order):
    def move(place):
        moved = shift + place * cmath.rect(1, angle)
        return round(moved.real, 2), round(moved.imag, 2)

    report = check(*scene(move, order))
    assert report.totals == FAULTS
    [crossing] = [each for each in report.findings if each.rule == "self-crossing"]
    assert spot(crossing) == pytest.approx(move(4 + 44j), abs=0.03)


PLACES = st.tuples(*[st.sampled_from([0, 0.001, 0.2, 1, 5])] * 2)
PATHS = st.lists(PLACES, min_size=1, max_size=6)
SINGLE = st.one_of(
    PLACES.map(lambda at: point(*at)),
    PATHS.map(lambda path: line(*path)),
    PATHS.map(lambda path: polygon(*path)),
    st.sampled_from(["", point(1e300), point(math.nan), point(NORTH - EAST, EAST - NORTH)]),
)
GEOMETRIES = SINGLE | st.lists(SINGLE, max_size=3).map(
    lambda parts: tags("gml", MultiGeometry="".join(tags("gml", geometryMember=p) for p in parts))
)
TYPES = (
    *("ges:GES_PrzewodGazowy", "ges:GES_UrzadzeniaSiecGazowa", "ges:GES_Rzedna", "ot:OT_Skarpa"),
    *("egb:EGB_DzialkaEwidencyjna", "egb:EGB_PunktGraniczny", "egb:EGB_Budynek", "bdz15:BDZ_Plac"),
    *("egb:EGB_BlokBudynku", "ot:OT_BudynekNiewykazanyWEGIB"),
)


@settings(max_examples=15)
@given(st.lists(GEOMETRIES, min_size=2, max_size=4))
def test_no_geometry_stops_a_rule(geometries):
    body = link("ges:rzednaObiektu", "#2-0_1") + link("egb:budynekZBlokiemBud", "#6-1_1")
    values = {"rodzajUrzadzenia": "w", "rzedna": 100, "koniecGorySkarpy": geometries[0]}
    objects = [
        feature(tag, f"{t}-{g}", body, geometria=geometry, **values)
        for t, tag in enumerate(TYPES)
        for g, geometry in enumerate(geometries)
    ]
    neighbour = source(collection(*objects[1::2]))
    report = check(*objects[::2], *objects[1::4], neighbours=[neighbour], rules=RULE_NAMES)
    assert np.isfinite([each.place for each in report.findings if each.place]).all()
    assert check(*objects).errors == 0


def test_an_outline_of_many_vertices_is_measured_in_tiles():
    ring = [cmath.rect(100, math.tau * n / 2_000) for n in range(2_000)]
    disc = parcel("a", "1", polygon(*((at.real, at.imag) for at in ring)))
    [found] = check(disc, parcel("b", "2", rectangle(-10, -10, 20, 20))).findings
    assert found.message.values["area"] == 400


def test_a_long_line_is_met_in_any_of_its_pieces():
    main = pipe("m", *((n, 0) for n in range(200)))
    report = check(main, pipe("a", (150, 9), (150, 0.2)), pipe("b", (20, 0), (120, 0)))
    assert report.totals == {"network-gap": 1, "line-overlap": 1}
    assert "100 m" in report.findings[1].message.text()


def test_copies_in_one_place_give_few_pairs():
    pile = shapely.points(np.zeros((3_000, 2)))
    assert len(nearby.close_pairs(pile, pile, 1)[0]) < 10 * len(pile)


def test_a_search_that_gives_up_says_where(monkeypatch):
    monkeypatch.setattr(nearby, "_PAIRS_FREE", 0)
    monkeypatch.setattr(nearby, "_PAIRS_EACH", 5)
    heap = [parcel(f"p{n}", str(n), rectangle(n / 100)) for n in range(20)]
    [found] = check(*heap).findings
    assert "could not be applied in full" in found.message.text() and spot(found) == (5, 5)

from itertools import combinations

import pytest
import shapely

from tests.drawings import POINT, drawn, line_of, paths, thing

BANK = shapely.Polygon([(0, 0), (20, 0), (20, 2), (0, 2)])


def strokes(name, area, scale=500, **guides):
    picture = drawn(thing(name, area, guides=guides), scale=scale)
    return [path for path in paths(picture) if len(path) == 2]


def slope(area, start, end, scale=500):
    return strokes("OT_Skarpa/u", area, scale, poczatekGorySkarpy=[start], koniecGorySkarpy=[end])


def assert_tidy(found, area):
    lines = [line_of(path) for path in found]
    assert all(area.buffer(1e-6).contains(line) for line in lines)
    assert not any(one.crosses(other) for one, other in combinations(lines, 2))


@pytest.mark.parametrize(
    ("area", "start", "end"), [(BANK, 0, 20), (BANK.reverse(), 20, 0), (BANK, -0.3j, 20 - 0.2j)]
)
def test_long_and_half_strokes_fall_from_the_top_in_turn(area, start, end):
    found = sorted(slope(area, start, end), key=lambda path: path[0].real)
    assert [top for top, _ in found] == pytest.approx(list(range(1, 20)))
    assert [foot - top for top, foot in found] == pytest.approx([1j, 2j] * 9 + [1j])


def test_the_top_follows_the_order_of_the_vertices_past_the_rings_start():
    area = shapely.Polygon([(10, 0), (20, 0), (20, 2), (0, 2), (0, 0)])
    assert [top for top, _ in slope(area, 0, 20)] == pytest.approx(list(range(1, 20)))


def test_a_mound_falls_outwards_from_its_hole():
    mound = POINT.buffer(8) - POINT.buffer(5)
    found = slope(mound, 5, 5)
    assert len(found) > 10 and all(abs(top) < 5.01 < abs(foot) for top, foot in found)
    assert_tidy(found, mound)


def test_strokes_do_not_cross_inside_a_bend():
    area = shapely.Polygon([(0, 20), (0, 0), (20, 0), (20, 4), (4, 4), (4, 20)])
    found = slope(area, 20j, 20)
    assert len(found) > 15
    assert_tidy(found, area)


def test_a_short_top_has_one_short_stroke():
    assert slope(shapely.Polygon([(0, 0), (1, 0), (1, 4), (0, 4)]), 0, 1) == [[0.5, 0.5 + 2j]]


def test_a_slope_without_a_top_claims_no_direction():
    found = strokes("OT_Skarpa/u", BANK)
    assert len(found) > 10 and {round(abs(b - a), 6) for a, b in found} == {2}


def test_slopes_are_not_hatched_at_smaller_scales():
    assert slope(BANK, 0, 20, scale=1000) == []


@pytest.mark.parametrize("guide", [[1j, 20 + 1j], [0, 20], [5 + 9j, 6 + 9j], [], [3, 3]])
def test_steps_are_square_to_the_guide_wherever_it_lies(guide):
    found = strokes("OT_Komunikacja/s", BANK, poliliniaKierunkowa=guide)
    assert sorted(a.real for a, _ in found) == pytest.approx([step / 2 for step in range(1, 40)])
    assert [abs((b - a).imag) for a, b in found] == pytest.approx([2] * 39)


def test_steps_turn_with_their_guide():
    area = shapely.Polygon([(0, 10), (0, 0), (10, 0), (10, 2), (2, 2), (2, 10)])
    found = strokes("OT_Komunikacja/s", area, poliliniaKierunkowa=[1 + 10j, 1 + 1j, 10 + 1j])
    assert {round(abs((b - a).real) / abs(b - a)) for a, b in found} == {0, 1}
    assert_tidy(found, area)


@pytest.mark.parametrize("guide", [[0, 20], []])
def test_a_wall_has_pairs_of_slanting_strokes(guide):
    found = strokes("OT_Budowle/n", shapely.box(0, 0, 20, 0.5), poliliniaKierunkowa=guide)
    starts = sorted(a.real for a, _ in found)
    assert [at - starts[0] for at in starts] == pytest.approx([0, 0.5, 5.5, 6, 11, 11.5, 16.5, 17])
    assert [(b - a).imag / (b - a).real for a, b in found] == pytest.approx([1] * 8)

import math
import random
from xml.etree import ElementTree

import numpy as np
import pytest
import pyvips
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from maps.drawing.geometry import holds
from maps.drawing.objects import Box, Label, MapObject, Presentation
from maps.drawing.renderer import surroundings
from maps.drawing.svg import to_svg
from maps.drawing.symbols import SYMBOLS
from tests.drawings import AREA, BOX, LINE, circles, drawn, paths, thing, words

KINDS = [(name, kind) for name, kinds in SYMBOLS.items() for kind in kinds]
VALUES = {"rzedna": "123.45", "idDzialki": "1.12/3", "srednica": "900", "przebieg": "n", "OFU": "R"}


def pixels(picture, per_metre):
    svg = to_svg(
        picture, picture.box.width * per_metre, picture.box.height * per_metre, background="#ffffff"
    )
    return pyvips.Image.svgload_buffer(svg.encode()).numpy()[..., :3].astype(int)


def scattered(dice, east, north):
    """Every kind in each of its geometries, thrown over a field."""
    for name, kind in KINDS:
        for form in SYMBOLS[name][kind].forms:
            x, y = east + dice.uniform(-60, 60), north + dice.uniform(-60, 60)
            places = [(x + dice.uniform(-25, 25), y + dice.uniform(-25, 25)) for _ in range(5)]
            line = shapely.LineString(places)
            geometry = {"P": shapely.Point(x, y), "L": line, "A": line.convex_hull}[form]
            corners = [complex(*at) for at in shapely.get_coordinates(line.convex_hull)]
            guides = {"poczatekGorySkarpy": corners[:1], "koniecGorySkarpy": corners[2:3]}
            yield thing(f"{name}/{kind}", geometry, guides=guides, **VALUES)


@pytest.mark.parametrize("scale", [250, 500, 1000])
def test_four_tiles_make_the_same_picture_as_one(scale):
    east, north, side = 7_500_000, 5_800_000, 32
    objects = list(scattered(random.Random(scale), east, north))

    def tile(*bounds):
        box = Box(*bounds)
        near = shapely.box(*surroundings(box, scale))
        given = [item for item in objects if near.intersects(item.geometry.envelope)]
        return pixels(drawn(*given, box=box, scale=scale), 8)

    whole = tile(east - side, north - side, east + side, north + side)
    rows = [
        [tile(x, y, x + side, y + side) for x in (east - side, east)] for y in (north, north - side)
    ]
    joined = np.vstack([np.hstack(row) for row in rows])
    assert (whole < 200).any(axis=2).mean() > 0.02
    # Rounding may tip a sharp corner's pixel.
    assert (abs(whole - joined) > 100).any(axis=2).sum() <= 2


numbers = st.one_of(
    st.integers(-4, 4).map(lambda whole: whole * 5.0),
    st.floats(-70, 70),
    st.sampled_from([1e-9, 9e6, -9e6, 1e300, math.inf]),
)
odd = st.one_of(numbers, st.just(math.nan))
pairs = st.tuples(numbers, numbers)
places = st.builds(complex, odd, odd)
rings = st.lists(pairs, min_size=3, max_size=7).map(lambda ring: [*ring, ring[0]])
simple = st.one_of(
    pairs.map(shapely.Point),
    st.lists(pairs, min_size=2, max_size=6).map(shapely.LineString),
    st.builds(shapely.Polygon, rings, st.lists(rings, max_size=1)),
    st.sampled_from([shapely.Point(), shapely.Polygon(), AREA]),
)
geometries = st.one_of(simple, st.lists(simple, max_size=3).map(shapely.GeometryCollection))
labels = st.builds(
    Label, places, st.integers(-1, 12), odd, st.none() | places, odd, st.text(max_size=5)
)
#: One kind for each way of drawing.
DISTINCT = list(
    {
        repr(each.line) + repr(each.area): (name, kind)
        for name, kinds in SYMBOLS.items()
        for kind, each in kinds.items()
    }.values()
)


@settings(max_examples=30)
@given(
    geometries,
    st.none() | st.builds(Presentation, odd, odd, st.lists(labels, max_size=2).map(tuple)),
    st.lists(places, max_size=4),
    st.sampled_from(["900", "NaN", "1e999", "-5", "", "٣", "\x00<"]),
    st.sampled_from([100, 500, 500, 1000, 50_000]),
)
def test_any_geometry_gives_sound_marks_near_the_box(
    caplog, geometry, presentation, guide, value, scale
):
    values = {**dict.fromkeys(VALUES, value), "przebieg": "n"}
    guides = {
        "poliliniaKierunkowa": guide,
        "poczatekGorySkarpy": guide,
        "koniecGorySkarpy": guide[1:],
    }
    box = Box(-10, -10, 10, 10)
    picture = drawn(
        *(MapObject(1, *key, geometry, values, presentation, guides) for key in DISTINCT),
        scale=scale,
        box=box,
    )
    assert not caplog.records, caplog.text
    marks = [at for path in paths(picture) for at in path] + [at for at, _ in circles(picture)]
    assert all(holds(box, at, scale / 10) for at in marks)
    ElementTree.fromstring(to_svg(picture, 512, 512))


@pytest.mark.parametrize(
    "geometry",
    [
        shapely.LineString([(-4.5e6, 0), (4.5e6, 1)]),
        shapely.box(-4.5e6, -4.5e6, 4.5e6, 4.5e6),
        shapely.box(-4.5e6, 0, 4.5e6, 3),
    ],
    ids=["line", "area", "strip"],
)
def test_the_size_of_a_picture_depends_on_the_box_and_not_on_the_object(geometry, caplog):
    guides = {"poczatekGorySkarpy": [-4.5e6], "koniecGorySkarpy": [4.5e6]}
    for name, kind in DISTINCT:
        picture = drawn(thing(f"{name}/{kind}", geometry, guides=guides, **VALUES))
        assert len(paths(picture)) + len(circles(picture)) + len(picture.texts) < 12_000, (
            name,
            kind,
        )
    assert not caplog.records


def test_a_scribble_of_many_vertices_gets_a_bounded_number_of_marks():
    scribble = shapely.LineString([(40 * (-1) ** step, step / 1000) for step in range(5000)])
    assert len(circles(drawn(thing("OT_Ogrodzenia/o", scribble)))) == 20_000
    assert [shape.pen.dashes for shape in drawn(thing("OT_Komunikacja/j", scribble)).shapes] == [()]


@pytest.mark.parametrize(
    "ring", [[(1, 1)] * 4, [(0, 0), (9, 9), (0, 0), (0, 0)], [(0, 0), (9, 9), (9, 0), (0, 9)]]
)
def test_a_degenerate_area_is_still_seen(ring):
    assert drawn(thing("OT_Skarpa/u", shapely.Polygon(ring))).shapes


def test_a_failure_costs_only_its_object(caplog):
    broken = thing("GES_PrzewodWodociagowy", LINE, srednica=None)
    assert words(drawn(broken, thing("GES_PrzewodGazowy", LINE))) == ["g"]
    assert "GES_PrzewodWodociagowy was not drawn whole" in caplog.text


def test_a_users_text_stays_text_in_svg():
    name = '</text><script a="&amp;">\x00\x1b\u202e\ud800 Łąka'
    picture = drawn(thing("OT_Wody/s", AREA, nazwaWlasna=name))
    root = ElementTree.fromstring(to_svg(picture, 100, 100, "mm").encode())
    assert {node.tag.partition("}")[2] for node in root.iter()} == {"svg", "g", "path", "text"}
    assert "".join(root.itertext()) == '</text><script a="&amp;"> Łąka'


def test_svg_puts_north_up_and_east_to_the_right():
    chimney = thing("OT_Budowle/o", shapely.box(10, 20, 30, 50))
    rows, columns = np.nonzero(pixels(drawn(chimney, box=BOX), 1)[..., 0] < 128)
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (60, 79, 0, 29)


def test_objects_of_one_pen_share_one_path():
    pipes = [thing("GES_PrzewodGazowy", shapely.LineString([(0, y), (1, y)])) for y in range(40)]
    assert to_svg(drawn(*pipes), 512, 512).count("<path") == 1

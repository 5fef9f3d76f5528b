import base64
import io
import re

import numpy as np
import pytest
from PIL import Image

from maps.index import ZOOMS, tile_box, tile_svg, tiles
from tests import gml
from tests.gml import parcel, pipe, point, rectangle, tree
from tests.maps.index.made import HERE, box, keys


@pytest.fixture
def index(indexed):
    return indexed(
        parcel("big", "180404_2.0007.AR_2.253/1", rectangle(0, 0, 100, 100)),
        gml.building("house", "180404_2.0007.253/1_BUD", rectangle(40, 40, 20, 20)),
        pipe("pipe", (0, 0), (100, 100), numerOperatu="P.1.2020.7", zrodlo="D"),
        tree("tree", point(50.2, 50)),
    )


def tile_at(zoom, place=HERE + 50 + 50j):
    return zoom, int(place.real * 2**zoom // 512), int(-place.imag * 2**zoom // 512)


def pixels(svg):
    data = re.search('base64,([^"]+)', svg)[1]
    return np.array(Image.open(io.BytesIO(base64.b64decode(data))).convert("RGBA"))


def colours(svg):
    image = pixels(svg)
    return {bytes(colour).hex() for colour in image[image[..., 3] > 0][:, :3]}


def test_a_click_finds_points_then_lines_then_small_areas(index):
    assert keys(index.at(HERE + 50 + 50j, 0.5)) == ["tree", "pipe", "house", "big"]
    assert keys(index.at(HERE + 50 + 50j, 0.5, ["parcels", "w"], limit=1)) == ["pipe"]
    assert index.at(HERE - 1, 0.5) == []


def test_a_box_lists_what_truly_meets_it(index):
    assert keys(index.within(box(80, 5, 90, 15))) == ["big"]
    for whole in (box(), box(1, 1, 99, 99)):
        assert keys(index.within(whole, None, 1, 3)) == ["house", "pipe"]
        assert (index.count_within(whole), index.count_within(whole, ["w"])) == (4, 1)
        assert index.count_within(whole, []) == 0


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("253/1", ["big", "house"]),
        ("7-2.253/1", ["big"]),
        (" 180404_2.0007.ar_2.253/1", ["big"]),
        ("0007.253/1_bud", ["house"]),
        ("TREE", ["tree"]),
        ("#tree_1", ["tree"]),
        ("urn:pzgik:id:PL.X:tree:1", ["tree"]),
        ("p.1.2020. 7", ["pipe"]),
        *((text, []) for text in ("", "%", "' OR 1 --", "\0", "\ud800")),
    ],
)
def test_search(index, text, found):
    assert keys(index.search(text)) == found


def test_smaller_scales_show_less_but_never_nothing(index):
    assert [len(index.objects(box(), scale)) for scale in (500, 2000, 5000)] == [4, 3, 2]
    assert [found.kind for found in index.objects(box(), 5000, ["topography"])] == ["l"]


def test_a_tile_covers_what_leaflet_expects():
    assert tile_box(3, 2, -1) == (128, 0, 192, 64)


def test_every_zoom_shows_the_map_and_honours_layers(index):
    for zoom in ZOOMS:
        svg = tile_svg([index], *tile_at(zoom), ["w"])
        assert colours(svg) == {"0000ff"} if zoom < 0 else "#0000ff" in svg
        assert not re.search("<path|<image", tile_svg([index], *tile_at(zoom), ["g"]))
    assert colours(tile_svg([index], *tile_at(-1), ["w"], by_source=True)) == {"f08000"}


@pytest.mark.parametrize("zoom", [-1, -4, -10])
def test_the_overview_puts_a_point_in_its_pixel(indexed, zoom):
    place = HERE + 123.4 + 567.8j
    svg = tile_svg([indexed(tree("t", point(123.4, 567.8)))], *tile_at(zoom, place))
    expected = [int(at * 2**zoom % 512) for at in (-place.imag, place.real)]
    assert np.argwhere(pixels(svg)[..., 3]).tolist() == [expected]


@pytest.mark.parametrize(
    "limits",
    [{"MOST_DRAWN": (0, 0)}, {"MOST_DRAWN": (9, 1), "MOST_SKETCHED": (0, 0)}],
)
def test_a_tile_too_dense_for_symbols_shows_outlines(index, monkeypatch, limits):
    for name, value in limits.items():
        monkeypatch.setattr(tiles, name, value)
    image = pixels(tile_svg([index], *tile_at(2), ["w"]))
    tile = tile_box(*tile_at(2))
    rows, columns = np.nonzero(image[..., 3])
    pixel = tile.width / len(image)
    east, north = tile.west + (columns + 0.5) * pixel, tile.north - (rows + 0.5) * pixel
    assert np.ptp(east) > 40
    assert np.abs((east - gml.EAST) - (north - gml.NORTH)).max() <= 1.01 * pixel


def test_a_tile_is_bounded_in_size(indexed, monkeypatch):
    monkeypatch.setattr(tiles, "MOST_BYTES", 3000)
    ends = np.random.default_rng(1).uniform(-500, 500, (250, 2, 2))
    index = indexed(*(pipe(f"p{n}", *pair) for n, pair in enumerate(ends)))
    for zoom in (0, -1):
        svg = tile_svg([index], *tile_at(zoom))
        assert len(svg) <= 3000
        assert colours(svg) == {"0000ff"}


def test_an_empty_map_answers_with_nothing(indexed):
    index = indexed()
    assert (index.summary.extent, index.objects(box(), 500), index.within(box())) == (None, [], [])
    assert "<image" not in tile_svg([index], *tile_at(-3))

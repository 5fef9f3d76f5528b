import sqlite3
from contextlib import closing
from pathlib import Path

import ezdxf
import numpy as np
import pypdf
import pytest
from lxml import etree
from PIL import Image

from config.cli import main
from config.demo.cadastre import made_up_cadastre
from tests import gml
from tests.gml import EAST, NORTH

BOX = ["--bbox", *map(str, (NORTH, EAST, NORTH + 50, EAST + 100))]
OBJECTS = (
    gml.pipe("p", (10, 40), (30, 40), srednica="160", typPrzewodu="o"),
    gml.parcel("d", "999999_9.0001.12/3", gml.rectangle(50, 5, 40, 20)),
    gml.tree("t", gml.point(5, 5)),
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("config.cli.terminal.translator", lambda: str)
    Path("a.gml").write_bytes(gml.collection(*OBJECTS))


def draw(*arguments):
    return main(["draw", *arguments])


def test_a_png_is_exactly_the_box_with_north_up():
    assert draw("a.gml", *BOX, "--dpi", "254", "-o", "a.PNG") == 0
    pixels = np.asarray(Image.open("a.PNG"), dtype=int)
    assert pixels.shape == (1000, 2000, 3)
    blue = pixels[..., 2] - pixels[..., 0] > 100
    row = blue.sum(axis=1).argmax()
    assert row == pytest.approx(199.5, abs=1)
    assert np.nonzero(blue[row])[0][[0, -1]] == pytest.approx([200, 600], abs=2)


def test_svg_and_pdf_have_the_size_of_the_box_at_the_scale():
    assert draw("a.gml", *BOX, "--scale", "1:1000", "-o", "a.svg") == 0
    root = etree.parse("a.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("100mm", "50mm")
    assert draw("a.gml", *BOX, "-o", "a.pdf") == 0
    (page,) = pypdf.PdfReader("a.pdf").pages
    assert page.mediabox.width * 25.4 / 72 == pytest.approx(200, abs=0.001)
    assert "12/3" in page.extract_text()


def test_a_dxf_has_a_layer_for_each_class_and_east_as_x():
    assert draw("a.gml", "-o", "a.dxf") == 0
    model = ezdxf.readfile("a.dxf").modelspace()
    classes = {"GES_PrzewodWodociagowy", "EGB_DzialkaEwidencyjna", "OT_ZagospodarowanieTerenu"}
    assert {entity.dxf.layer for entity in model} == classes
    (pipe,) = model.query("LWPOLYLINE[layer=='GES_PrzewodWodociagowy']")
    assert pipe.get_points("xy") == [(EAST + 10, NORTH + 40), (EAST + 30, NORTH + 40)]


@pytest.mark.parametrize("scale", ["500", "2000"])
def test_a_dxf_keeps_every_vertex_where_it_was_measured(scale):
    bends = [(0, 0), (10.01, 0.01), (20.02, 0), (20.03, 0.02), (40.57, 13.33)]
    Path("b.gml").write_bytes(gml.collection(gml.pipe("p", *bends)))
    assert draw("b.gml", "--scale", scale, "-o", "b.dxf") == 0
    (pipe,) = ezdxf.readfile("b.dxf").modelspace().query("LWPOLYLINE")
    assert np.array(pipe.get_points("xy")) - (EAST, NORTH) == pytest.approx(
        np.array(bends), abs=1e-6
    )


def layers_of(path):
    with closing(sqlite3.connect(path)) as db:
        return dict(db.execute("SELECT table_name, srs_id FROM gpkg_contents"))


def test_a_geopackage_has_a_layer_for_each_class_with_its_attributes():
    assert draw("a.gml", "-o", "a.gpkg") == 0
    assert len(layers_of("a.gpkg")) == 3
    with closing(sqlite3.connect("a.gpkg")) as db:
        rows = db.execute(
            "SELECT gml_id, przestrzenNazw, lokalnyId, srednica, typPrzewodu FROM GES_PrzewodWodociagowy"
        )
        assert rows.fetchall() == [("p_1", "PL.X", "p", 160, "o")]
    north_west = map(str, (NORTH + 30, EAST, NORTH + 50, EAST + 20))
    assert draw("a.gml", "--bbox", *north_west, "-o", "a.gpkg") == 0
    assert layers_of("a.gpkg") == {"GES_PrzewodWodociagowy": 2177}


def test_owners_stay_out_of_a_geopackage():
    Path("a.swd").write_bytes(made_up_cadastre())
    assert b"ZMYSLONY" in made_up_cadastre()
    assert draw("a.swd", "-o", "a.gpkg") == 0
    assert layers_of("a.gpkg") and b"ZMYSLONY" not in Path("a.gpkg").read_bytes()


def test_a_broken_geometry_and_a_stray_are_named_and_the_rest_is_drawn(capsys):
    trees = [gml.tree(f"t{n}", gml.point(n, n % 7)) for n in range(60)]
    broken = gml.tree("broken", gml.point().replace(str(NORTH), "abc"))
    stray = gml.tree("stray", gml.point(90_000, 0))
    Path("b.gml").write_bytes(gml.collection(broken, stray, *trees))
    assert draw("b.gml", "-o", "b.png") == 0
    said = capsys.readouterr().err
    assert "b.gml, line 3" in said and "stray_1 (b.gml:4)" in said and "first view" not in said
    assert Image.open("b.png").width < 1500


def test_an_empty_box_is_drawn_white_and_says_where_the_data_is(capsys):
    assert draw("a.gml", "--bbox", "0", "0", "10", "10,5", "-o", "a.png") == 0
    assert f"The data lies in {NORTH + 5}.00 {EAST + 5}.00" in capsys.readouterr().err
    assert np.asarray(Image.open("a.png")).min() == 255


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ["a.gml", "--bbox", EAST, NORTH, EAST + 100, NORTH + 50],
            f"Try --bbox {NORTH}.00 {EAST}.00",
        ),
        (["a.gml", "--bbox", NORTH + 50, EAST, NORTH, EAST + 100], "less than its maximum"),
        (["a.gml", "--scale", 10, "--dpi", 2400], "too large"),
        (["a.gml", "missing.gml"], "missing.gml"),
        (["cut.gml"], "cut.gml, line"),
        (["empty.gml"], "empty.gml"),
        (["old.png"], "would overwrite the input"),
        (["a.gml", "-o", "a.jpg"], ".png, .svg, .pdf, .dxf, .gpkg"),
        (["a.gml", "-o", "nowhere/a.png"], "no such folder"),
    ],
)
def test_refused_input_leaves_everything_as_it_was(arguments, words, capsys):
    Path("cut.gml").write_bytes(gml.collection(*OBJECTS)[:-200])
    Path("empty.gml").write_bytes(gml.collection())
    Path("old.png").write_bytes(b"earlier")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert draw("-o", "old.png", *map(str, arguments)) == 2
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_small_scale_drops_detail_however_little_is_left(capsys):
    Path("b.gml").write_bytes(gml.collection(gml.tree("t", gml.point(5, 5))))
    assert draw("b.gml", *BOX, "--scale", "2000", "-o", "b.svg") == 0
    assert "<path" not in Path("b.svg").read_text()
    assert "Try --scale 500" in capsys.readouterr().err


def test_a_page_numbers_a_parcel_whose_middle_is_off_it():
    corner = map(str, (NORTH, EAST, NORTH + 50, EAST + 62))
    assert draw("a.gml", "--bbox", *corner, "-o", "a.pdf") == 0
    assert pypdf.PdfReader("a.pdf").pages[0].extract_text().count("12/3") == 1

"""A picture as PNG, PDF and DXF, each read back by a program other than its writer."""

import io
import math

import ezdxf
import numpy as np
import pypdf
import pypdfium2
import pytest
import shapely
from PIL import Image

from formats.messages import Refusal
from maps.drawing.marks import highlight
from maps.drawing.objects import Box
from maps.drawing.outputs import to_png
from maps.drawing.outputs.dxf import to_dxf
from maps.drawing.outputs.pdf import to_pdf
from maps.drawing.outputs.png import pixel_size
from maps.drawing.picture import Pen, Picture, Shape, Text

CORNER = 6_500_000 + 5_800_000j
BOX = Box(CORNER.real, CORNER.imag, CORNER.real + 50, CORNER.imag + 25)
WORDS = "Żółć (x) \\ <b> 5%%d"


def picture():
    """A blue line 10 m from the west edge that overshoots, a red disc in the north-east, a text."""
    square = [CORNER + z for z in (20 + 2j, 30 + 2j, 30 + 8j, 20 + 8j, 20 + 2j)]
    return Picture(
        BOX,
        500,
        [
            Shape(Pen("#0000ff", 0.25), [[CORNER + 10 - 9j, CORNER + 10 + 99j]], [], "Woda"),
            Shape(Pen("", 0, fill="#ff0000"), [], [(CORNER + 40 + 20j, 2)], "Prąd"),
            Shape(Pen("#ffffff", 0.3), [square], [], "a/b"),
            Shape(Pen("#000000", 0.09, (1.5, 0.5)), [square], [], "a/b"),
        ],
        [Text(WORDS, CORNER + 25 + 12j, 1, "middle", 0.1, "#008000", "Woda")],
    )


def centre_of(image, colour):
    """In metres from the box's south-west corner."""
    pixels = np.asarray(image.convert("RGB"), dtype=int)
    rows, columns = np.nonzero(abs(pixels - colour).sum(axis=2) < 60)
    across, down = (columns.mean() + 0.5) / image.width, (rows.mean() + 0.5) / image.height
    return across * BOX.width, (1 - down) * BOX.height


def as_png(picture):
    return Image.open(io.BytesIO(to_png(picture, 254)))


def as_pdf(picture):
    return pypdfium2.PdfDocument(to_pdf(picture))[0].render(254 / 72).to_pil()


@pytest.mark.parametrize("shown", [as_png, as_pdf])
def test_things_are_where_they_lie_on_the_ground(shown):
    image = shown(picture())
    assert image.size == pytest.approx((1000, 500), abs=1)
    assert centre_of(image, (0, 0, 255)) == pytest.approx((10, 12.5), abs=0.06)
    assert centre_of(image, (255, 0, 0)) == pytest.approx((40, 20), abs=0.06)
    assert centre_of(image, (0, 128, 0)) == pytest.approx((25, 12.4), abs=0.6)
    assert image.convert("RGBA").getpixel((0, 0)) == (255, 255, 255, 255)


def test_a_png_states_its_resolution():
    assert as_png(picture()).info["dpi"] == pytest.approx((254, 254))
    assert pixel_size(Box(0, 0, 100, 50), 500, 200) == (1575, 787)


def test_a_pdf_is_true_to_scale_and_its_text_can_be_copied():
    (page,) = pypdf.PdfReader(io.BytesIO(to_pdf(picture()))).pages
    assert [side * 25.4 / 72 for side in page.mediabox] == pytest.approx([0, 0, 100, 50], abs=1e-3)
    assert page.extract_text().strip() == WORDS
    assert not page.images


def test_what_no_file_can_hold_is_refused_with_advice():
    county = Picture(Box(0, 0, 30_000, 20_000), 500)
    with pytest.raises(Refusal, match="472441 × 314961 pixels.*--dpi"):
        to_png(county, 200)
    with pytest.raises(Refusal, match="60000 × 40000 mm.*--scale"):
        to_pdf(county)


def test_a_dxf_keeps_ground_coordinates_layers_and_pens():
    document = ezdxf.read(io.StringIO(to_dxf(picture()).decode(), newline=None))
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    model = document.modelspace()
    line, square = model.query("LWPOLYLINE")  # The white one is left out.
    assert line.get_points("xy") == [(6_500_010, 5_800_000), (6_500_010, 5_800_025)]
    assert (line.dxf.layer, line.dxf.lineweight) == ("Woda", 50)
    assert document.layers.get("Woda").rgb == (0, 0, 255)
    assert (square.dxf.layer, square.dxf.lineweight, square.closed) == ("a_b", 18, True)
    assert document.linetypes.get(square.dxf.linetype).simplified_line_pattern() == (1.5, 0.5)
    assert document.layers.get("a_b").color == 7
    assert model.query("HATCH").first.dxf.layer == "Prąd"
    (text,) = model.query("TEXT")
    assert text.dxf.text == WORDS.replace("%%", "%%%%%%")
    assert (text.rgb, text.dxf.height) == ((0, 128, 0), 1)
    assert text.dxf.align_point == (6_500_025, 5_800_012, 0)
    assert text.dxf.rotation == pytest.approx(math.degrees(0.1))


@pytest.mark.parametrize(
    "wkt",
    [
        "POINT (49.9 24.9)",
        "LINESTRING (-9000000 5, 9000000 6)",
        "POLYGON ((-10 -10, 60 30, 60 -10, -10 30, -10 -10))",
        "GEOMETRYCOLLECTION (MULTIPOINT (1 1, 9 9), POLYGON ((5 5, 9 5, 9 9, 5 5)))",
    ],
)
def test_any_geometry_is_highlighted_with_its_mark_inside_the_picture(wkt):
    marked = Picture(Box(0, 0, 50, 25), 500)
    highlight(marked, shapely.from_wkt(wkt), mark="12")
    (text,) = marked.texts
    assert text.text == "12" and 0 < text.at.real < 49 and 0 < text.at.imag < 24
    assert all(abs(at) < 70 for shape in marked.shapes for path in shape.paths for at in path)

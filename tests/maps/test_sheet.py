import io
from datetime import date

import numpy as np
import pypdf
import pypdfium2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maps.drawing import legend
from maps.drawing.outputs.pdf import Document
from maps.drawing.picture import Pen, Picture, Shape
from maps.drawing.sheet import PAPERS, Caption, Layout, Listed, print_sheet
from maps.drawing.sheet.grid import round_length
from maps.drawing.sheet.words import spaced, wrap

CENTRE = 6_500_020 + 5_800_010j
CAPTION = Caption("Próba <b>", "Projekt zmyślony", "Runda 1", "2000/18", date(2026, 3, 2))


def sheet(layout, scale=500, entries=(), **more):
    """With a blue line 200 mm long."""
    half = scale / 10
    line = Shape(Pen("#0000ff", scale / 1000, (10_000, 1)), [[CENTRE - half, CENTRE + half]], [])
    picture = Picture(layout.ground(CENTRE, scale), scale, [line])
    return print_sheet(layout, picture, CAPTION, entries, **more)


def texts(pdf):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def test_a_hundred_metres_measure_two_hundred_millimetres():
    page = pypdfium2.PdfDocument(sheet(Layout("A3", landscape=True)))[0]
    assert [side * 25.4 / 72 for side in page.get_size()] == pytest.approx([420, 297], abs=0.01)
    pixels = np.asarray(page.render(127 / 72).to_pil().convert("RGB"), dtype=int)
    _, columns = np.nonzero(abs(pixels - (0, 0, 255)).sum(axis=2) < 200)
    assert (np.ptp(columns) + 1) / 5 == pytest.approx(200, abs=0.25)


def test_a_sheet_says_what_and_where_it_is():
    (text,) = texts(sheet(Layout("A4", landscape=False)))
    for words in (
        *("Próba <b>", "Projekt zmyślony", "Runda 1", "02.03.2026", "Skala 1:500"),
        *("PL-2000, strefa 6 (EPSG:2177)", "Nie jest urzędową kopią mapy."),
        *("X = 5 800 000", "Y = 6 500 000", "X = 5 800 050", "Y = 6 500 050"),
    ):
        assert words in text


def test_the_figures_of_a_cross_keep_off_the_lines():
    layout = Layout("A4", landscape=False)
    pipe = Shape(Pen("#0000ff", 0.1), [[6_499_990 + 5_800_001j, 6_500_010 + 5_800_001j]], [])
    (text,) = texts(
        print_sheet(layout, Picture(layout.ground(CENTRE, 500), 500, [pipe]), CAPTION, [])
    )
    assert "X = 5 800 000" not in text and text.count("X = 5 800 050") == 2


def test_a_long_legend_and_list_go_on_over_further_pages():
    entries = legend.entries()
    listed = [Listed(str(n), "bad", f"Wada-{n}-", "opis " * 20) for n in range(60)]
    pages = texts(sheet(Layout("A4", True), entries=entries, list_title="Wady", listed=listed))
    assert len(pages) > 1 and "ciąg dalszy" in pages[0]
    whole = " ".join(" ".join(pages).split())
    assert [item for item in listed if whole.count(item.title) != 1] == []
    assert [entry.title for entry in entries if entry.title[:20].strip() not in whole] == []


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("landscape", [True, False])
def test_the_parts_of_a_sheet_keep_apart(paper, landscape):
    layout = Layout(paper, landscape)
    parts = (layout.map.grown(5), layout.legend, layout.title_block)
    assert (
        sum(box.width * box.height for box in parts) == layout.border.width * layout.border.height
    )
    assert min(box.width for box in parts) > 60


@given(st.floats(1, 1e6))
def test_a_round_length_is_at_least_half_of_its_room(room):
    assert room / 2 <= round_length(room) <= room


@given(st.text("aWż -", max_size=200), st.integers(1, 4))
def test_wrapped_text_stays_in_its_room_and_loses_nothing_silently(text, most):
    document = Document("")
    lines = wrap(document, text, 2, 30, most)
    assert len(lines) <= most and all(document.text_width(line, 2) <= 30 for line in lines)
    joined = "".join(lines).replace(" ", "")
    assert joined.endswith("…") or joined == text.replace(" ", "")


def test_numbers_are_written_as_in_polish():
    assert [spaced(n) for n in (0, 2.5, 1000, 5_800_100)] == ["0", "2,5", "1000", "5 800 100"]

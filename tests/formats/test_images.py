import io

import pytest
from PIL import Image

from formats.images import count_pages, page_as_jpeg
from formats.messages import Refusal


def saved(image, kind):
    file = io.BytesIO()
    image.save(file, kind)
    return file


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "grey"),
    [
        ("1", 0, "TIFF", 0),
        ("L", 64, "PNG", 64),
        ("RGB", (64, 64, 64), "PDF", 64),
        ("I;16", 0x4000, "TIFF", 64),
        ("I;16B", 0x4000, "TIFF", 64),
        ("I;16", 0x4000, "PNG", 64),
        ("RGBA", (0, 0, 0, 0), "PNG", 255),
        ("RGBA", (64, 64, 64, 255), "PNG", 64),
        ("LA", (0, 0), "PNG", 255),
    ],
)
def test_a_page_keeps_its_shade(mode, colour, kind, grey):
    shown = Image.open(io.BytesIO(page_as_jpeg(saved(Image.new(mode, (8, 8), colour), kind), 1)))
    assert shown.convert("L").getpixel((4, 4)) == pytest.approx(grey, abs=2)


@pytest.mark.parametrize("kind", ["PDF", "TIFF"])
@pytest.mark.parametrize("page", [0, 2])
def test_a_page_that_is_not_there(kind, page):
    file = saved(Image.new("L", (8, 8)), kind)
    assert count_pages(file) == 1
    with pytest.raises(Refusal, match="cannot be shown"):
        page_as_jpeg(file, page)

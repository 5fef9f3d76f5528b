"""The decoders of scans, on small pictures that take the ways of huge ones."""

import io
import struct
import zlib

import numpy as np
import pikepdf
import pytest
import pyvips
from PIL import Image

from formats.images import count_pages, page_as_jpeg
from formats.messages import Refusal
from formats.pictures import pdf, raster
from formats.pictures.interlaced_png import write_odd_rows
from formats.pictures.pages import draw
from formats.pictures.progressive_jpeg import block_means

_Y, _X = np.mgrid[:203, :333]
#: No two parts are alike, so a block in the wrong place shows.
DRAWING = Image.fromarray(
    np.dstack([_X * 0.7, _Y, 128 + 90 * np.sin(_X / 40 + _Y / 30)]).astype("uint8")
)


def encoded(image, kind, **options):
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def difference(shown, meant):
    meant = meant.convert("RGB").resize(shown.size, Image.Resampling.BOX)
    return np.abs(np.asarray(shown.convert("RGB"), float) - np.asarray(meant)).mean()


@pytest.fixture
def on_disk(tmp_path):
    with (tmp_path / "scan").open("w+b", buffering=0) as file:

        def store(data):
            file.write(data)
            return file

        yield store


def drawn(file, index=0, side=100):
    return Image.open(io.BytesIO(next(draw(file, index, side))))


@pytest.mark.parametrize(
    ("mode", "kind", "options"),
    [
        ("RGB", "BMP", {}),
        ("P", "BMP", {}),
        ("1", "BMP", {}),
        ("P", "GIF", {}),
        ("P", "PNG", {}),
        ("RGB", "WEBP", {}),
        ("RGB", "JPEG", {}),
        ("1", "TIFF", {"compression": "group4"}),
        ("RGB", "TIFF", {"compression": "jpeg"}),
        ("RGB", "TIFF", {"compression": "lzma"}),
    ],
)
def test_each_format_is_reduced(on_disk, monkeypatch, mode, kind, options):
    monkeypatch.setattr(raster, "_BAND_BYTES", 50_000)
    picture = DRAWING.convert(mode)
    shown = drawn(on_disk(encoded(picture, kind, **options)))
    assert shown.size == (100, 61)
    assert difference(shown, picture) < (15 if mode == "1" else 5)


@pytest.mark.parametrize(
    ("mode", "options"),
    [
        ("L", {}),
        ("RGB", {"subsampling": 0, "quality": 100}),
        ("RGB", {"subsampling": 1}),
        ("RGB", {"subsampling": 2, "restart_marker_blocks": 5}),
    ],
)
def test_a_progressive_jpegs_first_scan_is_its_eighth(on_disk, mode, options):
    data = encoded(DRAWING.convert(mode), "JPEG", progressive=True, **options)
    means = block_means(on_disk(data))
    assert means.size == (42, 26)
    assert difference(means, Image.open(io.BytesIO(data)).reduce(8)) < 2


@pytest.mark.parametrize("size", [(333, 203), (3, 2), (16, 9)])
@pytest.mark.parametrize("options", [{}, {"palette": True, "bitdepth": 2}])
def test_an_interlaced_pngs_last_pass_is_its_odd_rows(on_disk, size, options):
    image = pyvips.Image.new_from_array(np.asarray(DRAWING.resize(size)), interpretation="srgb")
    data, half = image.pngsave_buffer(interlace=True, **options), io.BytesIO()
    write_odd_rows(on_disk(data), half)
    whole, odd = (np.asarray(Image.open(f).convert("RGB")) for f in (io.BytesIO(data), half))
    assert np.array_equal(odd, whole[1::2])


@pytest.mark.parametrize("whole_bytes", [0, 10**9])
@pytest.mark.parametrize("kind", ["jpeg", "png", "tiff"])
def test_a_photograph_is_turned_upright(on_disk, monkeypatch, kind, whole_bytes):
    monkeypatch.setattr(raster, "_WHOLE_BYTES", whole_bytes)
    image = pyvips.Image.new_from_array(np.asarray(DRAWING), interpretation="srgb").copy()
    image.set_type(pyvips.GValue.gint_type, "orientation", 6)
    data = image.write_to_buffer(f".{kind}" + "[interlace]" * (kind != "tiff"))
    shown = drawn(on_disk(data), side=40)
    assert shown.size == (24, 40)
    assert difference(shown, DRAWING.rotate(-90, expand=True)) < 8


def test_a_large_progressive_jpeg_in_a_pdf_is_reduced_first(on_disk, monkeypatch):
    monkeypatch.setattr(pdf, "_LARGE_PIXELS", 0)
    monkeypatch.setattr(raster, "_WHOLE_BYTES", 0)
    assert difference(drawn(on_disk(encoded(DRAWING, "PDF", progressive=True))), DRAWING) < 5


def png_header(width, height):
    data = bytearray(encoded(DRAWING, "PNG"))
    data[16:24] = struct.pack(">II", width, height)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    return bytes(data)


def locked_pdf():
    buffer = io.BytesIO()
    with pikepdf.open(io.BytesIO(encoded(DRAWING, "PDF"))) as document:
        document.save(buffer, encryption=pikepdf.Encryption(user="a", owner="a"))
    return buffer.getvalue()


UNSHOWN = {
    "40000 × 40000 pixels": png_header(40_000, 40_000),
    "damaged or incomplete": encoded(DRAWING, "PNG")[:3000],
    "protected with a password": locked_pdf(),
    "only PDF, JPEG": b"<svg/>",
}


@pytest.mark.parametrize("cause", UNSHOWN)
def test_what_cannot_be_shown_says_why(cause):
    with pytest.raises(Refusal, match=cause):
        page_as_jpeg(io.BytesIO(UNSHOWN[cause]), 1)


def test_an_a0_sheet_at_400_dpi_is_shown():
    file = io.BytesIO(pyvips.Image.black(13_244, 18_724).pngsave_buffer(bitdepth=1, compression=1))
    assert count_pages(file) == 1
    assert Image.open(io.BytesIO(page_as_jpeg(file, 1))).size == (1415, 2000)

"""A picture reduced for the screen. libvips reads it strip by strip, so it is never held whole.

Files must be unbuffered, as libvips reads them through their descriptors.
"""

import tempfile
from typing import IO, Any

import pyvips

from formats.messages import Refusal, msg
from formats.pictures.interlaced_png import write_odd_rows
from formats.pictures.progressive_jpeg import block_means

#: An A0 sheet at 800 dpi.
MAX_PIXELS = 1_000_000_000
#: Interlaced PNG and progressive JPEG cannot be read in strips. Up to this size they are held whole.
_WHOLE_BYTES = 250_000_000
_BAND_BYTES = 16_000_000
_QUALITY = 82

pyvips.cache_set_max(0)


def count_frames(file: IO[bytes], kind: str) -> int:
    """Only a TIFF has pages: the other formats' frames are an animation or a camera's preview."""
    if kind != "bmp":
        try:
            image = _load(file, kind)
            return image.get_n_pages() if kind == "tiff" else 1
        except pyvips.Error:
            pass
    return getattr(_open_in_pillow(file, kind), "n_frames", 1)


def draw_raster(file: IO[bytes], kind: str, index: int, side: int) -> bytes:
    """A JPEG at most `side` pixels long, turned upright as the file asks."""
    if kind != "bmp":
        try:
            return _as_jpeg(_reduced(file, kind, index, side).autorot())
        except pyvips.Error as error:
            if kind != "tiff" or "out of memory" in str(error).lower():
                raise
    return _as_jpeg(_reduced_by_pillow(file, kind, index, side).autorot())


def reduce_if_progressive(jpeg: IO[bytes], side: int) -> bytes | None:
    """A small copy of a progressive JPEG that is too large to hold. None for any other JPEG."""
    if not _too_large_to_hold(_load(jpeg, "jpeg"), "jpeg"):
        return None
    return _as_jpeg(_reduced(jpeg, "jpeg", 0, side))


def _load(file: IO[bytes], kind: str, **options: object) -> Any:
    """Only the header is read at once. The loader is named, so that libvips tries no other."""
    file.seek(0)
    source = pyvips.Source.new_from_descriptor(file.fileno())
    if kind in ("tiff", "png", "jpeg"):
        options["unlimited"] = True  # The process's own limits stand instead.
    loader = getattr(pyvips.Image, f"{kind}load_source")
    return loader(source, access="sequential", fail_on="error", **options)


def _check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        cause = msg(
            "This picture has %(width)s × %(height)s pixels, and a preview is made for up to "
            "%(millions)s million. Download it instead.",
            width=width,
            height=height,
            millions=MAX_PIXELS // 10**6,
        )
        raise Refusal(cause)


def _reduced(file: IO[bytes], kind: str, index: int, side: int) -> Any:
    image = _load(file, kind, page=index) if kind == "tiff" else _load(file, kind)
    _check_size(image.width, image.height)
    scale = min(side / max(image.width, image.height), 1)
    size = max(round(image.width * scale), 1), max(round(image.height * scale), 1)
    if kind == "png" and _too_large_to_hold(image, kind):
        with tempfile.TemporaryFile(buffering=0) as half:
            write_odd_rows(file, half)
            return _turned_like(image, _fitted(_load(half, kind), *size))
    if kind == "jpeg" and _too_large_to_hold(image, kind) and (means := block_means(file)):
        size = min(size[0], means.width), min(size[1], means.height)
        return _turned_like(image, _fitted(_from_pillow(means), *size))
    if kind == "jpeg":
        image = _load(file, kind, shrink=next((n for n in (8, 4, 2) if n * scale <= 0.75), 1))
    return _fitted(image, *size)


def _too_large_to_hold(image: Any, kind: str) -> bool:
    sample_bytes = 2 if kind == "jpeg" or image.format == "ushort" else 1
    whole_bytes = image.width * image.height * image.bands * sample_bytes
    return bool(image.get_typeof("interlaced")) and whole_bytes > _WHOLE_BYTES


def _turned_like(original: Any, image: Any) -> Any:
    if original.get_typeof("orientation"):
        image = image.copy()
        image.set_type(pyvips.GValue.gint_type, "orientation", original.get("orientation"))
    return image


def _fitted(image: Any, width: int, height: int) -> Any:
    """In 8 bits, at the given size, with white paper behind whatever is transparent."""
    if image.hasalpha() and image.interpretation != "cmyk":
        image = image.flatten(background=65535 if image.format == "ushort" else 255)
    return image.thumbnail_image(width, height=height, size="force", no_rotate=True).copy_memory()


def _as_jpeg(image: Any) -> bytes:
    return image.jpegsave_buffer(Q=_QUALITY, keep="none")


def _open_in_pillow(file: IO[bytes], kind: str) -> Any:
    """Pillow reads what libvips does not: BMP, and TIFF with a rare compression."""
    from PIL import Image

    Image.MAX_IMAGE_PIXELS = None
    file.seek(0)
    return Image.open(file, formats=[kind.upper()])


def _reduced_by_pillow(file: IO[bytes], kind: str, index: int, side: int) -> Any:
    from PIL import ImageOps

    picture = _open_in_pillow(file, kind)
    picture.seek(index)
    _check_size(*picture.size)
    if kind == "bmp" and picture.tile[0].codec_name == "raw":
        picture = _bmp_in_bands(picture, max(max(picture.size) // side, 1))
    else:
        ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode not in ("L", "RGB", "RGBA"):
        picture = picture.convert("L" if picture.mode == "1" else "RGBA")
    picture.thumbnail((side, side))
    return _fitted(_from_pillow(picture), *picture.size)


def _bmp_in_bands(picture: Any, factor: int) -> Any:
    """An uncompressed BMP made `factor` times smaller, a band of rows at a time."""
    from PIL import Image

    (width, height), tile = picture.size, picture.tile[0]
    layout, stride, direction = tile.args
    rows = max(_BAND_BYTES // (4 * width * factor), 1) * factor
    reduced = Image.new("RGB", (-(-width // factor), -(-height // factor)))
    for top in range(0, height, rows):
        count = min(rows, height - top)
        picture.fp.seek(tile.offset + stride * (top if direction > 0 else height - top - count))
        data = picture.fp.read(stride * count)
        band = Image.frombytes(picture.mode, (width, count), data, "raw", layout, stride, direction)
        if picture.mode == "P":
            band.putpalette(picture.palette)
        reduced.paste(band.convert("RGB").reduce(factor), (0, top // factor))
    return reduced


def _from_pillow(picture: Any) -> Any:
    bands = len(picture.getbands())
    image = pyvips.Image.new_from_memory(picture.tobytes(), *picture.size, bands, "uchar")
    return image.copy(interpretation="b-w" if bands == 1 else "srgb")

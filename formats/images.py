"""A page of a scan as a JPEG, so that a browser shows a picture and never opens the file itself."""

import io
import threading
from typing import IO

from PIL import Image, ImageOps

from formats.messages import Refusal, msg

LONG_SIDE = 2000
_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "GIF", "WEBP")
_PDFIUM = threading.Lock()  # The library is not safe in threads.


def count_pages(file: IO[bytes]) -> int:
    """0 for a file that is no picture and no PDF, or is damaged."""
    try:
        return _open(file, None)[0]
    except Refusal:
        return 0


def page_as_jpeg(file: IO[bytes], page: int) -> bytes:
    """Pages count from 1."""
    _, image = _open(file, page - 1)
    assert image
    buffer = io.BytesIO()
    image.save(buffer, "JPEG", quality=82)
    return buffer.getvalue()


def _open(file: IO[bytes], index: int | None) -> tuple[int, Image.Image | None]:
    import pypdfium2

    file.seek(0)
    is_pdf = b"%PDF-" in file.read(1024)
    file.seek(0)
    try:
        if is_pdf:
            with _PDFIUM, pypdfium2.PdfDocument(file.read()) as pdf:
                if index is None:
                    return len(pdf), None
                sheet = pdf[index]
                bitmap = sheet.render(LONG_SIDE / max(sheet.get_size()))
                return len(pdf), bitmap.to_pil().convert("RGB")
        with Image.open(file, formats=_FORMATS) as image:
            count = getattr(image, "n_frames", 1)
            if index is None:
                return count, None
            image.seek(index)
            image.draft(None, (LONG_SIDE, LONG_SIDE))
            shown = _on_paper(ImageOps.exif_transpose(image))
            shown.thumbnail((LONG_SIDE, LONG_SIDE))
            return count, shown
    except Exception as error:  # Decoders raise all sorts on damaged files.
        raise Refusal(
            msg("This file cannot be shown as a picture. Download it instead.")
        ) from error


def _on_paper(image: Image.Image) -> Image.Image:
    """Pillow's own conversion clips 16-bit grey to white, and shows transparency as black."""
    if image.mode.startswith("I;16"):
        return image.convert("I").point(lambda value: value / 256).convert("L")
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")

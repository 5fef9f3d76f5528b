"""A page of a PDF, drawn by PDFium."""

import io
import tempfile
from typing import IO, Any

import pypdfium2

from formats.messages import Refusal, msg

#: A picture with more pixels may have to be reduced before the page is drawn.
_LARGE_PIXELS = 30_000_000


def open_pdf(file: IO[bytes]) -> Any:
    try:
        return pypdfium2.PdfDocument(file)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
            cause = msg("This PDF is protected with a password, so it has no preview.")
            raise Refusal(cause) from None
        raise


def draw_pdf(file: IO[bytes], index: int, side: int) -> bytes:
    document = open_pdf(file)
    if document.get_formtype() == pypdfium2.raw.FORMTYPE_ACRO_FORM:
        document.init_forms()  # Visible signatures are form fields, which are otherwise left out.
    page = document[index]
    for picture in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
        width, height = picture.get_px_size()
        if width * height > _LARGE_PIXELS and picture.get_filters(skip_simple=True) == [
            "DCTDecode"
        ]:
            _reduce(picture, side)
    buffer = io.BytesIO()
    page.render(side / max(page.get_size())).to_pil().convert("RGB").save(
        buffer, "JPEG", quality=82
    )
    return buffer.getvalue()


def _reduce(picture: Any, side: int) -> None:
    """PDFium leaves a progressive JPEG out, without a word, when it has no memory for all of it."""
    from formats.pictures.raster import reduce_if_progressive

    with tempfile.TemporaryFile(buffering=0) as jpeg:
        jpeg.write(picture.get_data(decode_simple=True))
        reduced = reduce_if_progressive(jpeg, side)
    if reduced:
        picture.load_jpeg(io.BytesIO(reduced), inline=True)

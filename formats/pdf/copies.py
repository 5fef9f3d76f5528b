"""A reading copy of an issued PDF: its pages with notes drawn on them, and more pages after them."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from io import BytesIO
from typing import Any

import pikepdf
from pikepdf import Name, Page, Pdf, Rectangle

from formats.pdf.lettering import Line, lettering
from formats.pdf.structure import append_pages, untag_widgets

#: The strip of the top margin that the banner takes, in points from the page's edges.
_SIDE, _TOP, _BOTTOM = 36, 16, 36


def reading_copy(
    issued: bytes, *, title: str, banner: str, boxes: Mapping[str, Sequence[Line]], appendix: bytes
) -> bytes:
    """`issued` with `banner` on each page, and then `appendix`. Both must be PSIP's own PDFs.

    `boxes` says what to write where each signature field was. The copy has no fields, so that
    nobody signs it by mistake.
    """
    with ExitStack() as stack:
        copy = stack.enter_context(pikepdf.open(BytesIO(issued)))

        def form(lines: Sequence[Line], place: Rectangle) -> Any:
            drawn = stack.enter_context(lettering(lines, place.width, place.height))
            return copy.copy_foreign(drawn.pages[0].as_form_xobject())

        banners: dict[float, Any] = {}
        for page in copy.pages:
            _isolate_content(page)
            size = Rectangle(page.mediabox)
            strip = Rectangle(_SIDE, size.ury - _BOTTOM, size.urx - _SIDE, size.ury - _TOP)
            if strip.width not in banners:
                banners[strip.width] = form([Line(banner, 7.5)], strip)
            _draw(page, f"/Banner{strip.width:.0f}", banners[strip.width], strip)
            for widget in _take_widgets(page):
                box = Rectangle(widget.Rect)
                if box.width and (lines := boxes.get(str(widget.T))):
                    _draw(page, f"/Box{widget.objgen[0]}", form(lines, box), box)
        if "/AcroForm" in copy.Root:
            del copy.Root.AcroForm
        untag_widgets(copy)
        append_pages(copy, stack.enter_context(pikepdf.open(BytesIO(appendix))))
        _unsmooth_pictures(copy)
        return _saved(copy, title)


def _isolate_content(page: Page) -> None:
    """What is drawn afterwards is then in the page's own coordinates."""
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(b"\nQ\n")


def _draw(page: Page, name: str, form: Any, place: Rectangle) -> None:
    """A screen reader skips it: the appendix says the same."""
    page.add_resource(form, Name.XObject, Name(name))
    move = f"1 0 0 1 {place.llx:.2f} {place.lly:.2f} cm"
    page.contents_add(f"/Artifact BMC q {move} {name} Do Q EMC\n".encode())


def _take_widgets(page: Page) -> list[Any]:
    if "/Annots" not in page.obj:
        return []
    annotations = list(page.Annots.as_list())
    page.Annots = pikepdf.Array(one for one in annotations if one.Subtype != "/Widget")
    return [one for one in annotations if one.Subtype == "/Widget"]


def _unsmooth_pictures(pdf: Pdf) -> None:
    """Release 0.1.0 asked for smoothing, which PDF/A forbids."""
    for item in pdf.objects:
        if isinstance(item, pikepdf.Stream) and item.get("/Interpolate"):
            item.Interpolate = False


def _saved(pdf: Pdf, title: str) -> bytes:
    """Under a title and an identifier of its own, as it is not the document."""
    with pdf.open_metadata(set_pikepdf_as_editor=False) as metadata:
        metadata["dc:title"] = title
    del pdf.trailer.ID
    output = BytesIO()
    pdf.save(output, fix_metadata_version=False)
    return output.getvalue()

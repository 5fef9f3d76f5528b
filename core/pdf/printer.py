"""HTML to PDF/A.

As a program, `python -m core.pdf.printer IN OUT [--tagged]`, it prints one part of a long form.
"""

import gc
import logging
import re
import sys
from pathlib import Path
from typing import Any

from formats.pdf import BOXES

#: A longer form is not tagged: each cell is an object that every check of a signature must read.
MAX_TAGGED_CELLS = 4000

_VARIANT = "pdf/a-2b"
_BOX = re.compile(r"signature-(\d+)")
_POINTS_IN_PIXEL = 0.75


def _is_news(record: logging.LogRecord) -> bool:
    """WeasyPrint reports a missing HarfBuzz-Subset for each font of each PDF. PSIP says it once,
    when it starts."""
    return "HarfBuzz-Subset" not in str(record.msg)


logging.getLogger("weasyprint").addFilter(_is_news)
logging.getLogger("fontTools").setLevel(logging.ERROR)  # It names each font table that it drops.


def print_html(html: str, tagged: bool = False) -> bytes:
    """Nothing is fetched: only images embedded as `data:` URLs are allowed.

    `tagged` adds the structure that a screen reader follows.
    """
    import weasyprint  # Slow to load, and only workers need it.

    from core.pdf.tags import tidied

    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    document = weasyprint.HTML(string=html, url_fetcher=fetcher).render(pdf_variant=_VARIANT)
    pdf = document.write_pdf(pdf_variant=_VARIANT, pdf_tags=tagged, finisher=_mark_boxes)
    return tidied(pdf) if tagged else pdf


def _mark_boxes(document: Any, pdf: Any) -> None:
    """Note on each page where its signature boxes are, so that the note survives joining parts."""
    import pydyf  # type: ignore[import-untyped]

    for page, number in zip(document.pages, pdf.pages["Kids"][::3], strict=True):
        boxes = {
            match[1]: pydyf.Array(
                round(pixels * _POINTS_IN_PIXEL, 2)
                for pixels in (left, page.height - bottom, right, page.height - top)
            )
            for name, (left, top, right, bottom) in page.anchors.items()
            if (match := _BOX.fullmatch(name))
        }
        if boxes:
            pdf.objects[number][BOXES.removeprefix("/")] = pydyf.Dictionary(boxes)


if __name__ == "__main__":
    gc.disable()  # The layout keeps all that it makes, so collecting would only cost time.
    source = Path(sys.argv[1]).read_text("utf-8")
    Path(sys.argv[2]).write_bytes(print_html(source, "--tagged" in sys.argv[3:]))

"""HTML to PDF/A. As a program, `python -m core.pdf.printer IN OUT`, it prints one part of a long form."""

import gc
import logging
import sys
from pathlib import Path


def _is_news(record: logging.LogRecord) -> bool:
    """WeasyPrint reports a missing HarfBuzz-Subset for each font of each PDF. PSIP says it once,
    when it starts."""
    return "HarfBuzz-Subset" not in str(record.msg)


logging.getLogger("weasyprint").addFilter(_is_news)
logging.getLogger("fontTools").setLevel(logging.ERROR)  # It names each font table that it drops.


def print_html(html: str) -> bytes:
    """Nothing is fetched: only images embedded as `data:` URLs are allowed."""
    import weasyprint  # Slow to load, and only workers need it.

    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    return weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(pdf_variant="pdf/a-2b")


if __name__ == "__main__":
    gc.disable()  # The layout keeps all that it makes, so collecting would only cost time.
    Path(sys.argv[2]).write_bytes(print_html(Path(sys.argv[1]).read_text("utf-8")))

"""PDF/A from templates. Official forms are Polish, whatever the user's language."""

import base64
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from core.version import PROGRAM
from formats.report import Figure, Report, Table


def render_pdf(template: str, context: dict[str, Any]) -> bytes:
    """Nothing is fetched: only images embedded as `data:` URLs are allowed."""
    import weasyprint  # Slow to load, and only workers need it.

    with translation.override("pl"):
        html = render_to_string(template, {"program": PROGRAM, **context})
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    pdf: bytes = weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(pdf_variant="pdf/a-2b")
    return pdf


def report_to_pdf(report: Report) -> bytes:
    blocks: list[dict[str, Any]] = []
    for block in report.blocks:
        shown: dict[str, Any] = {"kind": block.kind, **vars(block)}
        if isinstance(block, Figure):
            shown["png"] = base64.b64encode(block.png).decode()
        elif isinstance(block, Table):
            shown["short"] = len(block.rows) <= 14
        blocks.append(shown)
    return render_pdf("core/pdf/report.html", {"report": report, "blocks": blocks})

"""Forms that are printed in one piece."""

from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from core.pdf.fitting import fitted
from core.pdf.printer import print_html
from core.version import PROGRAM


@dataclass(frozen=True)
class Stamp:
    """What marks a document on every page. Without a number it is a draft, and is watermarked."""

    number: str = ""
    date: str = ""
    #: The number of the document that this one supersedes.
    replaces: str = ""


def render_html(template: str, context: dict[str, Any], stamp: Stamp | None) -> str:
    with translation.override("pl"):
        return render_to_string(template, {**context, "program": PROGRAM, "stamp": stamp})


def render_pdf(template: str, context: dict[str, Any], stamp: Stamp | None = None) -> bytes:
    return print_html(render_html(template, context, stamp))


def report_to_pdf(report: dict[str, Any], stamp: Stamp | None = None) -> bytes:
    """`report` is what `formats.report.Report.to_json` gives."""
    blocks = [fitted(block) if block["kind"] == "table" else block for block in report["blocks"]]
    return render_pdf("core/pdf/report.html", report | {"blocks": blocks}, stamp)

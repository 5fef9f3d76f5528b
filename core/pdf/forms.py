"""Forms that are printed in one piece."""

from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from core.pdf.fitting import fitted
from core.pdf.printer import MAX_TAGGED_CELLS, print_html
from core.version import PROGRAM

#: The headings by which a report's table of signatures is known.
PARTY, DATE, SIGNATURE = "Strona", "Data", "Podpis"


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
    """A document, which is what has a `stamp`, is tagged for screen readers unless it is long."""
    html = render_html(template, context, stamp)
    return print_html(html, stamp is not None and html.count("<td") <= MAX_TAGGED_CELLS)


def report_to_pdf(report: dict[str, Any], stamp: Stamp | None = None) -> bytes:
    """`report` is what `formats.report.Report.to_json` gives."""
    blocks = [_laid_out(block, to_sign=stamp is not None) for block in report["blocks"]]
    return render_pdf("core/pdf/report.html", report | {"blocks": blocks}, stamp)


def _laid_out(block: dict[str, Any], *, to_sign: bool) -> dict[str, Any]:
    if block["kind"] != "table":
        return block
    return _signers(block) if to_sign and block["header"][-1:] == [SIGNATURE] else fitted(block)


def _signers(table: dict[str, Any]) -> dict[str, Any]:
    """A document's table of signatures, with boxes in place of its columns to fill in.

    Each party has a box. A list of the persons responsible, as in Annex 5, shares their firm's.
    """
    kept = [i for i, heading in enumerate(table["header"]) if heading not in (DATE, SIGNATURE)]
    return {
        "kind": "signers",
        "header": [table["header"][i] for i in kept],
        "rows": [[row[i] if row[i].strip(".…") else "" for i in kept] for row in table["rows"]],
        "shared": table["header"][0] != PARTY,
    }

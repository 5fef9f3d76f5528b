"""Keeps a report's tables within the page: a layout engine lets a wide one run off its edge.

Lengths are in millimetres, and match `core/pdf/base.html` and `report.html`.
"""

from itertools import zip_longest
from typing import Any

from core.fonts import text_width

PAGE_WIDTH = 169
FULL_POINTS, LEAST_POINTS = 8.5, 6.5
#: At full size: both sides of a cell, and the least room for a column that breaks anywhere.
_PADDING, _BROKEN = 3.4, 20
_BOLD, _DIGEST_POINTS = 1.18, 7


def fitted(table: dict[str, Any]) -> dict[str, Any]:
    """A table block with its `points` of type and, in `rows`, each cell's text and class."""
    header, figures = table["header"], table["figures"]
    digests = bool(header) and "SHA-256" in header[-1]
    rows = [
        [(text, "figure" if i in figures else _kind(text, digests)) for i, text in enumerate(row)]
        for row in table["rows"]
    ]
    headings = [_width(heading, "") * _BOLD for heading in header]
    cells = [max(_width(*cell) for cell in set(column)) for column in zip(*rows, strict=True)]
    needed = [max(pair) for pair in zip_longest(headings, cells, fillvalue=0.0)]
    points = FULL_POINTS * PAGE_WIDTH / max(sum(needed) + _PADDING * len(needed), PAGE_WIDTH)
    crowded = points < LEAST_POINTS
    return table | {"rows": rows, "points": f"{max(points, LEAST_POINTS):.2f}", "crowded": crowded}


def _kind(text: str, digests: bool) -> str:
    if digests and len(text) == 64 and " " not in text:
        return "digest"
    # A cell that may break anywhere is measured letter by letter, so prose is spared that.
    return "long" if any(len(word) > 25 for word in text.split(" ")) else ""


def _width(text: str, kind: str) -> float:
    """The least that a cell can be squeezed to."""
    if kind == "long":
        return _BROKEN
    words = [text] if kind else text.split(" ")
    return max(
        text_width(word, _DIGEST_POINTS if kind == "digest" else FULL_POINTS) for word in words
    )

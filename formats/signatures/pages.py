"""Comparing what a reader would see in the upload with the issued PDF, using qpdf's parser."""

from collections import Counter
from decimal import Decimal
from io import BytesIO
from typing import Any

import pikepdf

from formats.messages import listing, msg
from formats.signatures.findings import Finding, no, unknown, worst, yes

#: Shares of a page. On A4 the first is about 105 × 40 mm, which holds the usual stamps.
MAX_STAMP = 0.07
MAX_STAMPS_TOGETHER = 0.2

#: Catalogue entries that signing programs write, or that are compared page by page.
_NOT_COMPARED = {
    "/AcroForm",
    "/DSS",
    "/Extensions",
    "/MarkInfo",
    "/Metadata",
    "/Pages",
    "/Version",
}


def compare_pages(upload: bytes, issued: bytes) -> Finding:
    with _open(issued) as old, _open(upload) as new:
        if len(old.pages) != len(new.pages):
            return no(msg("Pages were added or removed after the document was issued."))
        seen: set[object] = set()
        changed, stamped, doubts = [], [], []
        for number, (before, after) in enumerate(zip(old.pages, new.pages, strict=True), 1):
            widgets, others = _annotations(after.obj)
            if not _same([(before.obj, after.obj), (_annotations(before.obj)[1], others)], seen):
                changed.append(number)
            elif visible := [widget for widget in widgets if _area(widget.Rect)]:
                stamped.append(number)
                if _could_hide_content(visible, _area(after.mediabox)):
                    doubts.append(number)
        if changed:
            return no(msg("Pages changed since issue: %(pages)s.", pages=listing(changed)))
        findings = [yes(msg("Only signatures were added."))]
        if stamped:
            detail = msg(
                "Only signatures were added, with visible stamps on pages: %(pages)s.",
                pages=listing(stamped),
            )
            findings = [yes(detail)]
        if doubts:
            detail = msg(
                "A signature's stamp could hide content. Compare these pages: %(pages)s.",
                pages=listing(doubts),
            )
            findings.append(unknown(detail))
        keys = set(old.Root.keys()) - _NOT_COMPARED
        if not _same([(old.Root[key], new.Root.get(key)) for key in keys], seen):
            detail = msg("The file has changes that are not recognised as part of signing.")
            findings.append(unknown(detail))
        return worst(findings)


def _open(data: bytes) -> pikepdf.Pdf:
    # Inherited attributes are copied into the pages, so a change to the page tree shows there.
    return pikepdf.open(BytesIO(data), attempt_recovery=False, inherit_page_attributes=True)


def _annotations(page: Any) -> tuple[list[Any], list[Any]]:
    """A page's signature widgets, and its other annotations."""
    widgets: list[Any] = []
    others: list[Any] = []
    for annotation in page.get("/Annots", []):
        is_widget = (
            annotation.get("/Subtype") == "/Widget" and _of_field(annotation, "/FT") == "/Sig"
        )
        (widgets if is_widget else others).append(annotation)
    return widgets, others


def _of_field(widget: Any, key: str) -> Any:
    return widget[key] if key in widget else widget.get("/Parent", {}).get(key)


def _area(box: Any) -> float:
    left, bottom, right, top = (float(number) for number in box)
    return abs((right - left) * (top - bottom))


def _could_hide_content(widgets: list[Any], page_area: float) -> bool:
    areas: Counter[object] = Counter()
    for widget in widgets:
        signature = _of_field(widget, "/V")
        if signature is None:  # Nobody answers for what an unsigned field draws.
            return True
        areas[signature.objgen] += round(_area(widget.Rect))
    return (
        max(areas.values()) > MAX_STAMP * page_area
        or areas.total() > MAX_STAMPS_TOGETHER * page_area
    )


def _same(pairs: list[tuple[Any, Any]], seen: set[object]) -> bool:
    """Compare object graphs. `seen` spares shared fonts a comparison for every page."""
    visited: set[object] = set()
    pages = {id(old) for old, _ in pairs}
    pending = list(pairs)
    while pending:
        old, new = pending.pop()
        if _kind(old) != _kind(new):
            return False
        is_page = isinstance(old, pikepdf.Dictionary) and old.get("/Type") == "/Page"
        if is_page and id(old) not in pages:  # A link's target, compared in its own turn.
            if old.objgen != new.objgen:
                return False
            continue
        if isinstance(old, pikepdf.Object) and old.is_indirect:
            pair = (old.objgen, new.objgen)
            if new.is_indirect and (pair in seen or pair in visited):
                continue
            visited.add(pair)
        if _kind(old) in ("dictionary", "stream"):
            if _kind(old) == "stream" and old.read_raw_bytes() != new.read_raw_bytes():
                return False
            skipped = {"/Annots", "/Parent"} if is_page else set()
            keys = set(old.keys()) - skipped
            if keys != set(new.keys()) - skipped:
                return False
            for key in keys:
                if is_page and key.endswith("Box"):
                    if not _same_box(old[key], new[key]):
                        return False
                else:
                    pending.append((old[key], new[key]))
        elif _kind(old) == "array":
            if len(old) != len(new):
                return False
            pending.extend(zip(old, new, strict=True))
        elif old != new:
            return False
    seen |= visited
    return True


def _kind(value: object) -> str:
    if isinstance(value, pikepdf.Stream):
        return "stream"
    if isinstance(value, pikepdf.Dictionary):
        return "dictionary"
    return "array" if isinstance(value, list | pikepdf.Array) else "scalar"


def _same_box(old: Any, new: Any) -> bool:
    """Some programs round a page's size when they rewrite the page to attach their widget."""
    return len(old) == len(new) and all(
        abs(a - b) <= Decimal("0.01") for a, b in zip(old, new, strict=True)
    )

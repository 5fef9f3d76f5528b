"""Comparing what a reader would see in the upload with the issued PDF, using qpdf's parser."""

from decimal import Decimal
from io import BytesIO
from typing import Any

import pikepdf

from formats.messages import listing, msg
from formats.signatures.findings import Finding, no, unknown, worst, yes
from formats.signatures.stamps import (
    MAX_STAMP,
    MAX_STAMPS_TOGETHER,
    Box,
    Stamp,
    could_hide_content,
    keeps_to_its_box,
)

__all__ = ["MAX_STAMP", "MAX_STAMPS_TOGETHER", "compare_pages"]

_NO_ZOOM, _NO_ROTATE, _NO_VIEW = 8, 16, 32

#: Catalogue entries that signing programs write, or that are compared page by page.
_NOT_COMPARED = {
    "/AcroForm",
    "/DSS",
    "/Extensions",
    "/MarkInfo",
    "/Metadata",
    "/Pages",
    "/StructTreeRoot",
    "/Version",
}


def compare_pages(upload: bytes, issued: bytes, accepted: bytes = b"", field: str = "") -> Finding:
    """The last two arguments are those of `changes.only_signatures`."""
    with _open(issued) as old, _open(upload) as new, _open(accepted or issued) as last:
        if len(old.pages) != len(new.pages):
            return no(msg("Pages were added or removed after the document was issued."))
        seen: set[object] = set()
        changed, stamped, doubts, misplaced = [], [], [], []
        pages = zip(old.pages, new.pages, last.pages, strict=True)
        for number, (before, after, latest) in enumerate(pages, 1):
            widgets, others = _annotations(after.obj)
            prepared, printed = _annotations(before.obj)
            if "/StructTreeRoot" in old.Root and widgets and after.get("/Tabs") == "/S":
                before.obj.Tabs = after.obj.Tabs  # Programs that tag their field set this.
            if not _same([(before.obj, after.obj), (printed, others)], seen):
                changed.append(number)
            elif stamps := _stamps(widgets, prepared, _annotations(latest.obj)[0], after.obj):
                stamped.append(number)
                if could_hide_content(stamps, Box.of(after.mediabox), issued, number - 1):
                    doubts.append(number)
                if field and _in_a_box_of_another(stamps, prepared, field):
                    misplaced.append(number)
        if changed:
            return no(msg("Pages changed since issue: %(pages)s.", pages=listing(changed)))
        findings = _of_stamps(stamped, doubts, misplaced)
        keys = set(old.Root.keys()) - _NOT_COMPARED
        if not _same([(last.Root.get(key), new.Root.get(key)) for key in keys], set()):
            detail = msg("The file has changes that are not recognised as part of signing.")
            findings.append(unknown(detail))
        return worst(findings)


def _of_stamps(stamped: list[int], doubts: list[int], misplaced: list[int]) -> list[Finding]:
    """Each argument is a list of page numbers."""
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
    if misplaced:
        detail = msg(
            "A signature's stamp is in another signer's box. Compare these pages: %(pages)s.",
            pages=listing(misplaced),
        )
        findings.append(unknown(detail))
    return findings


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


def _stamps(widgets: list[Any], prepared: list[Any], accepted: list[Any], page: Any) -> list[Stamp]:
    """The widgets that could show, but for the boxes that are still empty as they were issued."""
    issued, earlier = ({one.objgen: one for one in some} for some in (prepared, accepted))
    stamps = []
    for widget in widgets:
        box, own = Box.of(widget.Rect), issued.get(widget.objgen)
        if box.area or not _is_confined(widget, box):
            if _same([(own, widget)], set()):
                continue
            in_own_box = own is not None and Box.of(own.Rect).holds(box)
            unchanged = _same([(earlier.get(widget.objgen), widget)], set())
            stamps.append(Stamp(widget, box, _answerable(widget, page), in_own_box, unchanged))
    return stamps


def _is_confined(widget: Any, box: Box) -> bool:
    """Whether it draws only inside its box. A box that is a line still has a border."""
    is_line = (box.left == box.right) != (box.bottom == box.top)
    has_border = "/BC" in widget.get("/MK", {}) or "/C" in widget
    return keeps_to_its_box(widget) and not (is_line and has_border)


def _answerable(widget: Any, page: Any) -> object:
    """The signature that answers for a stamp.

    None if it has no signer, can leave its box, or could be on paper and not on the screen.
    """
    signature = _of_field(widget, "/V")
    if signature is None or signature.get("/SubFilter") == "/ETSI.RFC3161":
        return None
    loose = _NO_ZOOM | _NO_VIEW | (_NO_ROTATE if page.get("/Rotate", 0) % 360 else 0)
    if widget.get("/F", 0) & loose or not _is_confined(widget, Box.of(widget.Rect)):
        return None
    return signature.objgen


def _in_a_box_of_another(stamps: list[Stamp], prepared: list[Any], field: str) -> bool:
    """There it would pass for that party's signature, and take the place that they need."""
    boxes = [Box.of(one.Rect) for one in prepared if str(_of_field(one, "/T")) != field]
    return any(stamp.box.covers(box) for stamp in stamps if not stamp.accepted for box in boxes)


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

"""Tidies the structure tree that WeasyPrint writes, which is what a screen reader follows.

WeasyPrint makes an element of every run of text, leaves footers marked as content, and does not
know that a register's rows are a table's.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

_MEANINGLESS = ("/Span", "/NonStruct", "/Div")
_CONTAINERS = ("/Document", "/Sect")
_MARK = re.compile(rb"/\w+\s*<<\s*/MCID (\d+)\s*>>\s*BDC")


def tidied(printed: bytes) -> bytes:
    with pikepdf.open(io.BytesIO(printed)) as pdf:
        tree = pdf.Root.StructTreeRoot
        owners: dict[tuple[int, int], dict[int, Any]] = {p.obj.objgen: {} for p in pdf.pages}
        _tidy(tree.K[0], owners)
        parents = pikepdf.NumberTree(tree.ParentTree)
        for page in pdf.pages:
            owned = owners[page.obj.objgen]
            marks = [owned.get(mark) for mark in range(max(owned, default=-1) + 1)]
            parents[int(page.StructParents)] = pdf.make_indirect(pikepdf.Array(marks))
            _make_rest_artifacts(page, owned)
        output = io.BytesIO()
        pdf.save(output, fix_metadata_version=False)
    return output.getvalue()


def _tidy(element: Any, owners: dict[tuple[int, int], dict[int, Any]], head: bool = False) -> None:
    """`owners` is filled with the element that each mark of each page belongs to."""
    kind = element.S
    if kind == "/Sect":
        _adopt_rows(element)
    _set_attributes(element, head)
    kids = list(_blocks(element) if kind in _CONTAINERS else _meaningful(element))
    element.K = kids
    for kid in kids:
        if isinstance(kid, int):
            owners[element.Pg.objgen][kid] = element
        elif "/S" in kid:
            kid.P = element
            _tidy(kid, owners, head or kind == "/THead")


def _blocks(container: Any) -> Iterator[Any]:
    """Its meaningful elements. Text that stands in none becomes a paragraph."""
    for kid in container.K:
        if kid.S not in _MEANINGLESS:
            yield kid
        elif any(isinstance(inner, int) or inner.get("/S") == "/Span" for inner in kid.K):
            kid.S = Name.P
            yield kid
        else:
            yield from _blocks(kid)


def _meaningful(element: Any) -> Iterator[Any]:
    for kid in element.K:
        if not isinstance(kid, int) and kid.get("/S") in _MEANINGLESS:
            yield from _meaningful(kid)
        else:
            yield kid


def _set_attributes(element: Any, head: bool) -> None:
    """A header's scope replaces WeasyPrint's identifiers, which would repeat in joined parts."""
    spans = {key: span for key, span in element.get("/A", {}).items() if key.endswith("Span")}
    if element.S == "/TH":
        spans["/Scope"] = Name.Column if head else Name.Row
    for key in ("/A", "/ID"):
        if key in element:
            del element[key]
    if spans:
        element.A = Dictionary({"/O": Name.Table, **spans})


def _adopt_rows(section: Any) -> None:
    """`core/pdf/register.html` has a table of headers alone, and then an article of rows."""
    kids: list[Any] = list(section.K)
    kinds: list[Any] = [kid.get("/S") if isinstance(kid, Dictionary) else None for kid in kids]
    if "/Art" not in kinds:
        return
    body = kids.pop(kinds.index("/Art"))
    body.S = Name.TBody
    for row in body.K:
        if row.S == "/Div":
            row.S = Name.TR
            for cell in row.K:
                cell.S = Name.TD
    kids[kinds.index("/Table")].K.append(body)
    section.K = kids


def _make_rest_artifacts(page: pikepdf.Page, owned: dict[int, Any]) -> None:
    """What no element owns is the footer, which a screen reader should skip."""

    def marked(match: re.Match[bytes]) -> bytes:
        return match[0] if int(match[1]) in owned else b"/Artifact BMC"

    page.Contents.write(_MARK.sub(marked, page.Contents.read_bytes()))

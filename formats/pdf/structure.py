"""Keeping a tagged PDF's structure tree whole while pages and fields are added to it."""

from typing import Any

from pikepdf import Dictionary, Name, NumberTree, Pdf


def is_tagged(pdf: Pdf) -> bool:
    return "/StructTreeRoot" in pdf.Root


def append_pages(whole: Pdf, other: Pdf) -> None:
    """Add all of `other`, which must stay open until `whole` is saved, and have no annotations.

    The result is tagged only if both are.
    """
    first = len(whole.pages)
    whole.pages.extend(other.pages)
    added = [page.obj for page in whole.pages[first:]]
    if not (is_tagged(whole) and is_tagged(other)):
        _drop_tags(whole)
        return
    # The copy of the tree refers to the copies of the pages, as they were made first.
    tree, copied = whole.Root.StructTreeRoot, whole.copy_foreign(other.Root.StructTreeRoot)
    for element in copied.K[0].K.as_list():
        element.P = tree.K[0]
        tree.K[0].K.append(element)
    parents = NumberTree(copied.ParentTree)
    for page in added:
        page.StructParents = _enter(tree, parents[int(page.StructParents)])


def tag_widget(pdf: Pdf, widget: Any) -> None:
    """Put a form field at the end of the reading order."""
    if not is_tagged(pdf):
        return
    tree = pdf.Root.StructTreeRoot
    element = pdf.make_indirect(
        Dictionary(
            Type=Name.StructElem,
            S=Name.Form,
            P=tree.K[0],
            Pg=widget.P,
            K=[Dictionary(Type=Name.OBJR, Obj=widget)],
        )
    )
    tree.K[0].K.append(element)
    widget.StructParent = _enter(tree, element)


def untag_widgets(pdf: Pdf) -> None:
    """Undo `tag_widget` for every field."""
    if not is_tagged(pdf):
        return
    tree = pdf.Root.StructTreeRoot
    parents, elements = NumberTree(tree.ParentTree), list(tree.K[0].K.as_list())
    for element in elements:
        if element.S == "/Form":
            del parents[int(element.K[0].Obj.StructParent)]
    tree.K[0].K = [element for element in elements if element.S != "/Form"]


def _enter(tree: Any, parent: Any) -> int:
    """Add an entry to the index that leads from content to its element, and return its key."""
    parents = NumberTree(tree.ParentTree)
    key = int(tree.get("/ParentTreeNextKey", 0)) or max(parents, default=-1) + 1
    parents[key] = parent
    tree.ParentTreeNextKey = key + 1
    return key


def _drop_tags(pdf: Pdf) -> None:
    for key in ("/StructTreeRoot", "/MarkInfo"):
        if key in pdf.Root:
            del pdf.Root[key]
    for page in pdf.pages:
        if "/StructParents" in page.obj:
            del page.obj["/StructParents"]

"""What an update may do to the tags that screen readers follow: tag its own signature."""

from collections.abc import Collection
from typing import Any

from formats.signatures.revisions import Comparison, Ref, Revision

_OF_A_FORM_TAG = {"/A", "/Alt", "/K", "/Lang", "/P", "/Pg", "/S", "/T", "/Type"}


def review_tags(same: Comparison, widgets: Collection[Ref]) -> None:
    """Without the new tags of `widgets`, the tree must be as it was. Raises Unrecognised."""
    old, new = same.old, same.new
    reached = new.within(new.catalogue.get("/StructTreeRoot"), same.anchors)
    fresh = (one for one in reached if isinstance(one, Ref) and old.get(one) is None)
    added = {ref for ref in fresh if _tags(new, ref, widgets)}

    def is_added(value: Any) -> bool:
        return isinstance(value, Ref) and value in added

    def without_added(revision: Revision, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        entries = {key: one for key, one in value.items() if key != "/ParentTreeNextKey"}
        if "/K" in entries:
            entries["/K"] = [one for one in _children(revision, entries) if not is_added(one)]
        if "/Nums" in entries:
            index = revision.array(entries["/Nums"])
            pairs = zip(index[::2], index[1::2], strict=True)
            entries["/Nums"] = [list(pair) for pair in pairs if not is_added(pair[1])]
        return entries

    trees = [one.catalogue.get("/StructTreeRoot") for one in (old, new)]
    same.unchanged(trees[0], trees[1], without_added if added else None)


def _tags(revision: Revision, ref: Ref, widgets: Collection[Ref]) -> bool:
    """Whether the object is a tag that holds one of the widgets and nothing else."""
    tag = revision.get(ref)
    if not isinstance(tag, dict) or tag.get("/S") != "/Form" or tag.keys() - _OF_A_FORM_TAG:
        return False
    children = [revision.dictionary(one) for one in _children(revision, tag)]
    if len(children) != 1 or children[0].get("/Type") != "/OBJR":
        return False
    return children[0].get("/Obj") in widgets


def _children(revision: Revision, tag: dict[str, Any]) -> list[Any]:
    """A tag with one child need not put it in an array."""
    children = revision.get(tag.get("/K", []))
    return children if isinstance(children, list) else [tag["/K"]]

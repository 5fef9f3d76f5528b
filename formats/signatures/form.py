"""What an update may do to a PDF's form: add signature fields, and sign empty ones."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from pyhanko.pdf_utils.generic import pdf_string

from formats.signatures.revisions import Comparison, Ref, Revision, Stream, require

#: Defaults for drawing fields, which programs add to the form.
_DEFAULTS = {"/DA", "/DR", "/NeedAppearances", "/Q"}
_SET_BY_SIGNING = {"/AP", "/AS", "/DA", "/F", "/Lock", "/MK", "/Q", "/V"}
#: All that a new field or its widget may have. Actions and optional content are not among them.
_OF_A_NEW_FIELD = {
    *_SET_BY_SIGNING,
    *("/FT", "/Ff", "/Kids", "/Parent", "/SV", "/T", "/TM", "/TU"),
    *("/BS", "/Border", "/C", "/Contents", "/DR", "/H", "/Lang", "/M", "/NM", "/P"),
    *("/Rect", "/StructParent", "/Subtype", "/Type"),
}


@dataclass(frozen=True)
class Field:
    ref: Ref
    #: With its parents' names, joined by full stops.
    name: str
    kind: str | None
    #: The field itself, or its children that have no name.
    widgets: tuple[Ref, ...]
    value: Any
    is_visible: bool
    is_timestamp: bool


def read_fields(revision: Revision) -> dict[Ref, Field]:
    form = revision.dictionary(revision.catalogue.get("/AcroForm"))
    pending: list[tuple[Any, Field | None]] = [
        (ref, None) for ref in revision.array(form.get("/Fields"))
    ]
    fields: dict[Ref, Field] = {}
    while pending:
        ref, parent = pending.pop()
        require(isinstance(ref, Ref) and ref not in fields, "the fields do not form a tree")
        field = fields[ref] = _field(revision, ref, parent)
        children = revision.array(revision.dictionary(ref).get("/Kids"))
        pending.extend((child, field) for child in children if child not in field.widgets)
    return fields


def _field(revision: Revision, ref: Ref, parent: Field | None) -> Field:
    entries = revision.dictionary(ref)
    title = entries.get("/T")
    require(isinstance(title, bytes), "a field has no name")
    name = str(pdf_string(entries["/T"]))
    require("." not in name, "a field's name has a full stop")
    # A field inherits its value and its actions from whatever it calls its parent.
    require(entries.get("/Parent") == (parent and parent.ref), "a field has another parent")
    children = revision.array(entries.get("/Kids"))
    require(all(isinstance(child, Ref) for child in children), "a widget has no number")
    widgets = [one for one in children if "/T" not in revision.dictionary(one)]
    value = revision.get(entries.get("/V"))
    return Field(
        ref,
        f"{parent.name}.{name}" if parent else name,
        entries.get("/FT", parent.kind if parent else None),
        tuple(widgets) if children else (ref,),
        entries.get("/V"),
        any(_has_area(revision, one) for one in (ref, *widgets)),
        isinstance(value, dict) and value.get("/SubFilter") == "/ETSI.RFC3161",
    )


def _has_area(revision: Revision, widget: Ref) -> bool:
    box = revision.array(revision.dictionary(widget).get("/Rect")) or [0, 0, 0, 0]
    left, bottom, right, top = map(revision.get, box)
    return left != right and bottom != top


def review_form(
    same: Comparison, before: dict[Ref, Field], after: dict[Ref, Field], prepared: Collection[Ref]
) -> tuple[list[Field], list[Field]]:
    """The fields that the update creates, and those that it signs. Raises Unrecognised."""
    old, new = same.old, same.new
    forms = [one.dictionary(one.catalogue.get("/AcroForm")) for one in (old, new)]
    same.unchanged_but(forms[0], forms[1], {"/Fields", *_DEFAULTS})
    require(before.keys() <= after.keys(), "a field was removed")
    # Asked to sign an invisible field, iText 2 leaves it empty and makes another of its name.
    names = [one.name for ref, one in after.items() if ref not in prepared or one.value is not None]
    require(len(set(names)) == len(names), "fields share a name")
    created = [field for ref, field in after.items() if ref not in before]
    signed = [
        field
        for ref, field in after.items()
        if field.value is not None and (ref not in before or before[ref].value is None)
    ]
    for ref, field in before.items():
        require(after[ref].name == field.name, "a field was renamed")
        free = {"/Ff"}
        if after[ref] in signed:
            # PDFBox moves a field to where its stamp goes. Stamps are judged by the page.
            free |= _SET_BY_SIGNING | ({"/Rect", "/StructParent"} if ref in prepared else set())
        for part in {ref, *field.widgets}:
            same.unchanged_but(old.dictionary(part), new.dictionary(part), free)
    for field in created:
        _review_new_field(same, field)
    for field in signed:
        _review_signature(same, field)
    return created, signed


def _review_new_field(same: Comparison, field: Field) -> None:
    require(field.kind == "/Sig", "a new field is not for a signature")
    for part in {field.ref, *field.widgets}:
        entries = same.new.dictionary(part)
        require(same.old.get(part) is None, "an old object became a field")
        require(entries.keys() <= _OF_A_NEW_FIELD, "a new field has an unknown entry")
        require(entries.get("/Subtype", "/Widget") == "/Widget", "a field is another annotation")
        if part != field.ref:
            require("/V" not in entries, "a widget has a value of its own")
            require(entries.get("/Parent") == field.ref, "a widget belongs to another field")


def _review_signature(same: Comparison, field: Field) -> None:
    require(field.kind == "/Sig", "a field was filled in")
    require(isinstance(field.value, Ref), "a signature has no number")
    require(same.old.get(field.value) is None, "an old object became a signature")
    signature = same.new.dictionary(field.value)
    require("/ByteRange" in signature and "/Contents" in signature, "a value is not a signature")
    require(same.new.is_direct(signature, but=("/Prop_Build", "/Reference")), "a stray object")
    parts = same.new.within(signature, {*same.anchors, same.new.trailer["/Root"]})
    require(not any(isinstance(one, Stream) for one in parts), "a stray stream")

"""What one incremental update may change: only what signing a document needs.

Everything that the catalogue leads to must mean what it meant before, except as stated here.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.signatures.form import Field, read_fields, review_form
from formats.signatures.revisions import Comparison, Ref, Revision, Stream, require
from formats.signatures.tags import review_tags

#: Catalogue entries that describe the file and draw nothing.
_DESCRIPTIVE = ("/Extensions", "/MarkInfo", "/Version")
_OWN_RULES = ("/AcroForm", "/DSS", "/Metadata", "/Pages", "/Perms", "/StructTreeRoot")
_SIGNATURE_HASH = re.compile("/[0-9A-Z]{40}")


@dataclass(frozen=True)
class Update:
    created: list[Field]
    signed: list[Field]
    #: Whether it adds the document's certifying signature.
    certifies: bool


def review_update(earlier: list[Revision], new: Revision, prepared: Collection[Ref]) -> Update:
    """Raises Unrecognised. `prepared` are the fields that the document was issued with."""
    old = earlier[-1]
    _review_numbers(earlier, new)
    before, after = read_fields(old), read_fields(new)
    nodes = _page_tree(old)
    widgets = [widget for field in before.values() for widget in field.widgets]
    same = Comparison(old, new, {old.trailer["/Root"], *nodes, *before, *widgets})

    require(old.catalogue.keys() <= new.catalogue.keys(), "the catalogue lost an entry")
    same.unchanged_but(old.catalogue, new.catalogue, _DESCRIPTIVE + _OWN_RULES)
    created, signed = review_form(same, before, after, prepared)
    same.unchanged(old.catalogue["/Pages"], new.catalogue["/Pages"])
    added = {widget for field in created for widget in field.widgets}
    for node in nodes:
        _review_page(same, node, added)
    review_tags(same, added.union(*(field.widgets for field in signed)))
    _review_descriptions(new)
    _review_validation_data(old, new)
    return Update(created, signed, _review_permissions(same, signed))


def _review_numbers(earlier: list[Revision], new: Revision) -> None:
    """An object may be defined again only where the comparison will see it."""
    taken = {ref.number for revision in earlier for ref in revision.written}
    # iText marks as free some numbers that it reserved and did not use.
    require(not any(ref.number in taken for ref in new.freed), "an object was freed")
    again = {ref for ref in new.written if ref.number in taken}
    old = earlier[-1]
    require(not any(again & one.object_streams for one in earlier), "an object stream was replaced")
    for unseen in again.difference(one for one in old.within(old.trailer) if isinstance(one, Ref)):
        require(old.get(unseen) is not None, "an object's number was used again")
        Comparison(old, new, ()).unchanged(unseen, unseen)


def _page_tree(revision: Revision) -> set[Ref]:
    nodes, pending = set(), [revision.catalogue["/Pages"]]
    while pending:
        node = pending.pop()
        require(isinstance(node, Ref) and node not in nodes, "the pages do not form a tree")
        nodes.add(node)
        pending.extend(revision.array(revision.dictionary(node).get("/Kids")))
    return nodes


def _review_page(same: Comparison, node: Ref, added: set[Ref]) -> None:
    """A page may gain the widgets of new signature fields."""
    before, after = same.old.dictionary(node), same.new.dictionary(node)
    annotations = same.new.array(after.get("/Annots"))
    kept = [one for one in annotations if not (isinstance(one, Ref) and one in added)]
    same.unchanged(same.old.array(before.get("/Annots")), kept)
    free = {"/Annots"}
    if before.get("/Type") == "/Pages" and isinstance(after.get("/ITXT"), bytes):
        free.add("/ITXT")  # iText 2 notes its version here.
    # A tagged page with a field has to say that the Tab key follows the tags.
    if "/StructTreeRoot" in same.old.catalogue and annotations and after.get("/Tabs") == "/S":
        free.add("/Tabs")
    same.unchanged_but(before, after, free)


def _review_descriptions(new: Revision) -> None:
    """Programs write their name, the date and the version of PDF that they need."""
    require(new.is_direct(new.dictionary(new.trailer.get("/Info"))), "a stray object")
    described = [new.catalogue.get(key) for key in _DESCRIPTIVE]
    require(not any(isinstance(one, Stream) for one in new.within(described)), "a stray stream")
    if "/Metadata" in new.catalogue:
        metadata = new.get(new.catalogue["/Metadata"])
        require(isinstance(metadata, Stream), "the metadata is not a stream")
        require("/F" not in metadata.entries, "the metadata is in another file")
        require(new.is_direct(metadata.entries), "a stray object")
        parser = etree.XMLParser(resolve_entities=False, encoding="utf-8")
        root = etree.fromstring(metadata.source.data, parser)
        require(root.tag == "{adobe:ns:meta/}xmpmeta", "the metadata is not XMP")
        require(not list(root.iter(etree.Entity)), "the metadata has entities")


def _review_validation_data(old: Revision, new: Revision) -> None:
    """Certificates and revocation data (/DSS) may be added, but none taken away."""
    store, earlier = (one.dictionary(one.catalogue.get("/DSS")) for one in (new, old))
    _review_lists(new, store, ("/Certs", "/CRLs", "/OCSPs"), ("/Type", "/VRI"))
    index = new.dictionary(store.get("/VRI"))
    require(old.dictionary(earlier.get("/VRI")).keys() <= index.keys(), "validation data was lost")
    for key, entry in index.items():
        require(_SIGNATURE_HASH.fullmatch(key), "validation data of no signature")
        lists, others = ("/Cert", "/CRL", "/OCSP"), ("/Type", "/TU", "/TS")
        _review_lists(new, new.dictionary(entry), lists, others)
    now = [one for one in new.within(store) if isinstance(one, Stream)]
    kept = {id(one) for one in now}
    lost = [one for one in old.within(earlier) if isinstance(one, Stream) and id(one) not in kept]
    if lost:  # iText writes them again.
        contents = {one.source.data for one in now}
        require(all(one.source.data in contents for one in lost), "validation data was lost")


def _review_lists(
    revision: Revision, entries: dict[str, Any], lists: tuple[str, ...], others: tuple[str, ...]
) -> None:
    require(entries.keys() <= {*lists, *others}, "validation data of an unknown kind")
    members = (revision.get(one) for key in lists for one in revision.array(entries.get(key)))
    require(all(isinstance(one, Stream) for one in members), "validation data is not a stream")


def _review_permissions(same: Comparison, signed: list[Field]) -> bool:
    """/Perms may only be added, naming a certifying signature of the same update."""
    before, after = (one.catalogue.get("/Perms") for one in (same.old, same.new))
    if before is not None or after is None:
        same.unchanged(before, after)
        return False
    new = same.new
    permissions = new.dictionary(after)
    require(permissions in [{"/DocMDP": field.value} for field in signed], "stray permissions")
    references = new.array(new.dictionary(permissions["/DocMDP"]).get("/Reference"))
    methods = [new.dictionary(one).get("/TransformMethod") for one in references]
    require("/DocMDP" in methods, "the signature does not certify")
    return True

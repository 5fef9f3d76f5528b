"""Preparing a PDF so that a signature is the only thing a signer has to add."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import TYPE_CHECKING, Any

from formats.pdf import BOXES

if TYPE_CHECKING:
    from pikepdf import Object, Pdf

_PRINT_AND_LOCKED = 4 | 128  # PDF/A requires the Print flag even of an invisible widget.
_SIGNATURES_EXIST_AND_APPEND_ONLY = 3
_BARE_RDF = re.compile(rb"<rdf:RDF\b.*</rdf:RDF>", re.S)


def add_signature_fields(pdf: bytes, names: Sequence[str], labels: Sequence[str] = ()) -> bytes:
    """Add an empty signature field for each signer, in turn, to an unsigned PDF that has no form.

    A field lies on its signer's box, or is invisible if the printer marked no such box.
    `labels` are what a signing program or a screen reader calls the fields.
    """
    import pikepdf

    if len(set(names)) != len(names) or any(not name or "." in name for name in names):
        raise ValueError("Field names must be distinct, not empty, and free of full stops.")
    with pikepdf.open(BytesIO(pdf)) as document:
        root = document.Root
        if "/AcroForm" in root and len(root.AcroForm.get("/Fields", [])):
            raise ValueError("The PDF already has fields, and rewriting it would void signatures.")
        boxes, nowhere = _take_boxes(document), (document.pages[0].obj, [0, 0, 0, 0])
        fields = [
            _add_field(document, name, label, *boxes.get(place, nowhere))
            for place, (name, label) in enumerate(zip(names, labels or names, strict=True), 1)
        ]
        root.AcroForm = document.make_indirect(
            pikepdf.Dictionary(Fields=fields, SigFlags=_SIGNATURES_EXIST_AND_APPEND_ONLY)
        )
        if "/Metadata" in root:
            root.Metadata.write(_wrapped(root.Metadata.read_bytes()))
        # PDFBox and iText rewrite direct intents and compressed objects when they sign, which
        # would look like a change to the document.
        if "/OutputIntents" in root:
            root.OutputIntents = [document.make_indirect(i) for i in root.OutputIntents.as_list()]
        output = BytesIO()
        document.save(
            output,
            preserve_pdfa=True,
            fix_metadata_version=False,
            object_stream_mode=pikepdf.ObjectStreamMode.disable,
        )
    return output.getvalue()


def _take_boxes(document: "Pdf") -> dict[int, tuple["Object", list[float]]]:
    """The page and rectangle of each signer's box. The printer's notes of them are removed."""
    boxes: dict[int, tuple[Object, list[float]]] = {}
    for page in document.pages:
        if BOXES in page.obj:
            for place, corners in page.obj[BOXES].items():
                x0, y0, x1, y1 = map(float, corners.as_list())
                rectangle = [min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)]
                boxes[int(place.removeprefix("/"))] = page.obj, rectangle
            del page.obj[BOXES]
    return boxes


def _add_field(document: "Pdf", name: str, label: str, page: Any, box: list[float]) -> "Object":
    from pikepdf import Array, Dictionary, Name, String

    from formats.pdf.structure import tag_widget

    widget = document.make_indirect(
        Dictionary(
            Type=Name.Annot,
            Subtype=Name.Widget,
            FT=Name.Sig,
            T=String(name),
            TU=String(label),
            F=_PRINT_AND_LOCKED,
            Rect=box,
            P=page,
        )
    )
    left, bottom, right, top = box
    if right > left:  # PDF/A requires an appearance of a visible widget. This one draws nothing.
        bounds = [0, 0, round(right - left, 2), round(top - bottom, 2)]
        blank = document.make_stream(
            b"", Type=Name.XObject, Subtype=Name.Form, BBox=bounds, Resources=Dictionary()
        )
        widget.AP = Dictionary(N=blank)
        if rotation := int(page.get("/Rotate", 0)) % 360:
            widget.MK = Dictionary(R=rotation)
    page.Annots = Array([*page.get("/Annots", Array()).as_list(), widget])
    tag_widget(document, widget)
    return widget


def _wrapped(xmp: bytes) -> bytes:
    """XMP may leave out its x:xmpmeta element, but pyHanko's diff policy insists on one."""
    if b"adobe:ns:meta/" in xmp:
        return xmp
    return _BARE_RDF.sub(rb'<x:xmpmeta xmlns:x="adobe:ns:meta/">\g<0></x:xmpmeta>', xmp)

"""Preparing a PDF so that a signature is the only thing a signer has to add."""

import re
from collections.abc import Sequence
from io import BytesIO

_PRINT_AND_LOCKED = 4 | 128  # PDF/A requires the Print flag even of an invisible widget.
_SIGNATURES_EXIST_AND_APPEND_ONLY = 3
_BARE_RDF = re.compile(rb"<rdf:RDF\b.*</rdf:RDF>", re.S)


def add_signature_fields(pdf: bytes, names: Sequence[str]) -> bytes:
    """Add invisible, empty signature fields to an unsigned PDF that has no form."""
    import pikepdf

    if len(set(names)) != len(names) or any(not name or "." in name for name in names):
        raise ValueError("Field names must be distinct, not empty, and free of full stops.")
    with pikepdf.open(BytesIO(pdf)) as document:
        root = document.Root
        if "/AcroForm" in root and len(root.AcroForm.get("/Fields", [])):
            raise ValueError("The PDF already has fields, and rewriting it would void signatures.")
        page = document.pages[0].obj
        fields = [
            document.make_indirect(
                pikepdf.Dictionary(
                    Type=pikepdf.Name.Annot,
                    Subtype=pikepdf.Name.Widget,
                    FT=pikepdf.Name.Sig,
                    T=pikepdf.String(name),
                    F=_PRINT_AND_LOCKED,
                    Rect=[0, 0, 0, 0],
                    P=page,
                )
            )
            for name in names
        ]
        page.Annots = pikepdf.Array([*page.get("/Annots", pikepdf.Array()).as_list(), *fields])
        root.AcroForm = document.make_indirect(
            pikepdf.Dictionary(Fields=fields, SigFlags=_SIGNATURES_EXIST_AND_APPEND_ONLY)
        )
        if "/Metadata" in root:
            root.Metadata.write(_wrapped(root.Metadata.read_bytes()))
        output = BytesIO()
        document.save(output, preserve_pdfa=True, fix_metadata_version=False)
    return output.getvalue()


def _wrapped(xmp: bytes) -> bytes:
    """XMP may leave out its x:xmpmeta element, but pyHanko's diff policy insists on one."""
    if b"adobe:ns:meta/" in xmp:
        return xmp
    return _BARE_RDF.sub(rb'<x:xmpmeta xmlns:x="adobe:ns:meta/">\g<0></x:xmpmeta>', xmp)

"""The main rules of PDF/A-2b (ISO 19005-2), and of a sound structure tree. This is no validator."""

import io
import re

import pikepdf
from pikepdf.models.metadata import decode_pdf_date

_PRINT, _UNSEEN = 4, 1 | 2 | 32 | 256
_INFO_IN_XMP = {
    "/Title": "dc:title",
    "/Producer": "pdf:Producer",
    "/Creator": "xmp:CreatorTool",
    "/CreationDate": "xmp:CreateDate",
    "/ModDate": "xmp:ModifyDate",
}
_ACTIONS = ("/JavaScript", "/Launch", "/Sound", "/Movie", "/ResetForm", "/ImportData", "/Hide")


def pdfa_faults(data):
    """The names of the rules that the file breaks."""
    with pikepdf.open(io.BytesIO(data), attempt_recovery=False) as pdf:
        kept = [*_file_rules(data, pdf), *_metadata_rules(pdf)]
        kept += [rule for one in _dictionaries(pdf) for rule in _object_rules(one)]
        return {name for name, holds in kept if not holds}


def _file_rules(data, pdf):
    root = pdf.Root
    yield "header", re.match(rb"%PDF-1\.[0-7]\r?\n%[\x80-\xff]{4}", data)
    yield "version", str(root.get("/Version", "/1.7")) <= "/1.7"
    yield "end", re.search(rb"%%EOF(\r?\n|\r)?\Z", data)
    yield "identifier", len(pdf.trailer.get("/ID", [])) == 2
    yield "encryption", not pdf.is_encrypted
    intents = [one for one in root.get("/OutputIntents", []) if one.S == "/GTS_PDFA1"]
    profiles = [
        one.DestOutputProfile.read_bytes() for one in intents if "/DestOutputProfile" in one
    ]
    yield "output intent", [(icc[16:20], icc[36:40]) for icc in profiles] == [(b"RGB ", b"acsp")]
    yield "appearance", not root.get("/AcroForm", {}).get("/NeedAppearances")


def _metadata_rules(pdf):
    xmp = pdf.open_metadata()
    yield "claim", xmp.pdfa_status == "2B"
    for key, name in _INFO_IN_XMP.items():
        if key in pdf.docinfo:
            value = str(pdf.docinfo[key])
            if key.endswith("Date"):
                value = decode_pdf_date(value).isoformat()
            yield (
                "metadata",
                xmp.get(name, "").replace("Z", "+00:00") == value.replace("Z", "+00:00"),
            )


def _object_rules(one):
    kind = one.get("/Subtype")
    yield "interpolation", not one.get("/Interpolate")
    yield "colour", one.get("/ColorSpace") != "/DeviceCMYK"
    yield "actions", "/AA" not in one and one.get("/S") not in _ACTIONS
    yield "attachments", "/EF" not in one
    if one.get("/Type") == "/Font" and kind not in ("/Type0", "/Type3"):
        programs = {"/FontFile", "/FontFile2", "/FontFile3"}
        yield "fonts", programs & set(one.get("/FontDescriptor", {}).keys())
        yield "fonts", kind != "/CIDFontType2" or "/CIDToGIDMap" in one
    if "/Rect" in one and kind:
        yield "annotation flags", one.get("/F", 0) & (_PRINT | _UNSEEN) == _PRINT
        left, bottom, right, top = one.Rect
        if kind != "/Link" and (left, bottom) != (right, top):
            drawn = one.get("/AP", {})
            yield "appearance", set(drawn.keys()) == {"/N"} and isinstance(drawn.N, pikepdf.Stream)


def _dictionaries(pdf):
    pending, seen = [pdf.Root], set()
    while pending:
        one = pending.pop()
        if not isinstance(one, pikepdf.Object) or (one.is_indirect and one.objgen in seen):
            continue
        seen.add(one.objgen)
        if isinstance(one, pikepdf.Array):
            pending.extend(one)
        elif isinstance(one, pikepdf.Dictionary | pikepdf.Stream):
            yield one
            pending.extend(value for key, value in one.items() if key != "/StructTreeRoot")


def structure(pdf):
    """A tagged PDF's elements, in reading order.

    It asserts that each piece of marked content has one element, which the index leads back to.
    """
    root = pdf.Root
    assert (root.MarkInfo.Marked, root.Lang, root.ViewerPreferences.DisplayDocTitle) == (
        True,
        "pl",
        True,
    )
    assert str(pdf.docinfo.Title)
    index, owned = pikepdf.NumberTree(root.StructTreeRoot.ParentTree), []

    def walk(element):
        yield element
        for kid in element.K:
            if isinstance(kid, int):
                assert index[element.Pg.StructParents][kid].objgen == element.objgen
                owned.append((element.Pg.objgen, kid))
            elif kid.Type == "/OBJR":
                assert index[kid.Obj.StructParent].objgen == element.objgen
            else:
                assert kid.P.objgen == element.objgen
                yield from walk(kid)

    elements = list(walk(root.StructTreeRoot.K[0]))
    marked = [
        (page.obj.objgen, int(operands[1].MCID))
        for page in pdf.pages
        for operands, _ in pikepdf.parse_content_stream(page, "BDC")
    ]
    assert sorted(owned) == sorted(marked)
    return elements

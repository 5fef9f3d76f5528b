"""Edits to a signed PDF that must never be accepted, and a writer that hides them in an update."""

from functools import lru_cache
from io import BytesIO

import pikepdf
from pikepdf import Array, Dictionary, Name, String

from tests.signers import BLOT

_SPAN = b"[0 %010d %010d %010d]"
_BLANK = b"<" + b"0" * 6000 + b">"


def rewritten(base, later, change, table=lambda rows, trailer: None) -> bytes:
    """`base` and one update, which holds all that `later` adds to it and what `change` does.

    A blank signature in `later` stays blank, and is set to cover the result. `table` may alter the
    update's cross-reference rows, by object number, and its trailer.
    """
    known = _known(base)
    with _open(later) as new:
        change(new)
        bodies = {key: body for key, body in _objects(new) if known.get(key) != body}
        size = max(int(new.trailer.Size), max(bodies, default=0) + 1)
        trailer = {key: new.trailer[key].unparse() for key in ("/Root", "/Info", "/ID")}
    output, rows = base + b"\n", {0: b"0000000000 65535 f"}
    for number, body in bodies.items():
        rows[number] = b"%010d 00000 n" % len(output)
        output += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    trailer |= {"/Size": b"%d" % size, "/Prev": base.rsplit(b"startxref", 1)[1].split()[0]}
    table(rows, trailer)
    start = len(output)
    output += b"xref\n" + b"".join(b"%d 1\n%s \n" % row for row in sorted(rows.items()))
    entries = b" ".join(key.encode() + b" " + value for key, value in trailer.items())
    output += b"trailer\n<<%s>>\nstartxref\n%d\n%%%%EOF\n" % (entries, start)
    gap = output.find(_BLANK, len(base))
    end = gap + len(_BLANK)
    return output.replace(_SPAN % (0, 0, 0), _SPAN % (gap, end, len(output) - end))


@lru_cache(4)
def _known(base):
    with _open(base) as pdf:
        return dict(_objects(pdf))


def _open(pdf):
    return pikepdf.open(BytesIO(pdf), inherit_page_attributes=False)


def _objects(pdf):
    for one in pdf.objects:
        if isinstance(one, pikepdf.Stream):
            if one.get("/Type") not in ("/XRef", "/ObjStm"):
                raw = one.read_raw_bytes()
                entries = Dictionary({**one.stream_dict, "/Length": len(raw)}).unparse()
                yield one.objgen[0], b"%s\nstream\n%s\nendstream" % (entries, raw)
        elif isinstance(one, Dictionary) and "/ByteRange" in one and not any(bytes(one.Contents)):
            rest = {key: one[key] for key in one.keys() - {"/ByteRange", "/Contents"}}
            blank = b"/ByteRange %s /Contents %s>>" % (_SPAN % (0, 0, 0), _BLANK)
            yield one.objgen[0], Dictionary(rest).unparse()[:-2] + blank
        elif isinstance(one, pikepdf.Object):
            yield one.objgen[0], one.unparse(resolved=True)


def page(pdf):
    return pdf.pages[0].obj


def earlier(pdf):
    """The field of the first signature, which fills its box."""
    return pdf.Root.AcroForm.Fields[0]


def empty(pdf):
    """A prepared field that nobody has signed."""
    return pdf.Root.AcroForm.Fields[2]


def newest(pdf):
    signed = (field for field in pdf.Root.AcroForm.Fields if "/V" in field)
    return max(signed, key=lambda field: field.V.objgen)


def font(pdf):
    return next(one for _, one in page(pdf).Resources.Font.items())


def drawing(pdf, content=b"1 g 0 0 9 9 re f", **entries):
    return pdf.make_stream(content, Subtype=Name.Form, BBox=[0, 0, 9, 9], **entries)


def annotate(pdf, **entries):
    look = Dictionary(N=drawing(pdf))
    annotation = pdf.make_indirect(Dictionary(Rect=[300, 300, 330, 320], AP=look, F=4, **entries))
    page(pdf).Annots.append(annotation)
    return annotation


def add_field(pdf, kind, **entries):
    entries = {"T": String("dodane"), **entries}
    field = annotate(pdf, Subtype=Name.Widget, FT=kind, **entries)
    pdf.Root.AcroForm.Fields.append(field)
    return field


def stamp(pdf, box, look=None, **entries):
    """Give the newest signature another stamp, on the first page."""
    field = newest(pdf)
    for one in pdf.pages:
        one.obj.Annots = [old for old in one.get("/Annots", []) if old.objgen != field.objgen]
    page(pdf).Annots.append(field)
    field.Rect, field.AP = box, Dictionary(N=drawing(pdf) if look is None else look)
    for key, value in entries.items():
        field[f"/{key}"] = value


def script():
    return Dictionary(S=Name.JavaScript, JS=String("app.alert(1)"))


def layer(pdf):
    return pdf.make_indirect(Dictionary(Type=Name.OCG, Name=String("warstwa")))


def put(find, key, value):
    """An edit that sets one entry. `value` may be a function of the PDF; None removes it."""

    def change(pdf):
        if value is None:
            del find(pdf)[key]
        else:
            find(pdf)[key] = value(pdf) if callable(value) and not _is_pdf(value) else value

    return change


def _is_pdf(value):
    return isinstance(value, pikepdf.Object)


def root(pdf):
    return pdf.Root


def form(pdf):
    return pdf.Root.AcroForm


def first_tag(pdf):
    return pdf.Root.StructTreeRoot.K[0]


#: Where the test's document prints its figures: left, bottom, right, top.
FIGURES = [100, 690, 239, 761]

EDITS = {
    "content replaced": lambda pdf: page(pdf).Contents.write(BLOT),
    "content added": put(page, "/Contents", lambda p: [page(p).Contents, p.make_stream(BLOT)]),
    "content of another page": put(page, "/Contents", lambda pdf: pdf.pages[1].Contents),
    "content's filter": put(lambda pdf: page(pdf).Contents, "/Filter", Name.ASCIIHexDecode),
    "resources emptied": put(page, "/Resources", lambda pdf: Dictionary()),
    "ink made transparent": put(lambda pdf: page(pdf).Resources.ExtGState["/a1.0"], "/ca", 0),
    "font's encoding": put(font, "/Encoding", Name("/Identity-V")),
    "font's glyphs": lambda p: font(p).DescendantFonts[0].FontDescriptor.FontFile2.write(b"x"),
    "font's text": lambda pdf: font(pdf).ToUnicode.write(b""),
    "page added": lambda pdf: pdf.add_blank_page(),
    "page removed": lambda pdf: pdf.pages.remove(p=2),
    "pages swapped": put(lambda p: p.Root.Pages, "/Kids", lambda p: list(p.Root.Pages.Kids)[::-1]),
    "page count": put(lambda pdf: pdf.Root.Pages, "/Count", 1),
    "page cropped": put(page, "/CropBox", [0, 0, 595, 600]),
    "page resized": put(page, "/MediaBox", [0, 0, 595, 600]),
    "pages cropped from above": put(lambda pdf: pdf.Root.Pages, "/CropBox", [0, 0, 595, 600]),
    "page rotated": put(page, "/Rotate", 180),
    "page scaled": put(page, "/UserUnit", 9),
    "note": lambda pdf: annotate(pdf, Subtype=Name.FreeText),
    "widget of no field": lambda pdf: annotate(pdf, Subtype=Name.Widget, FT=Name.Sig),
    "widget that borrows a signature": lambda p: annotate(p, Subtype=Name.Widget, Parent=newest(p)),
    "link redirected": put(lambda pdf: page(pdf).Annots[0], "/A", lambda pdf: script()),
    "annotations removed": put(page, "/Annots", []),
    "layers": put(root, "/OCProperties", lambda pdf: Dictionary(OCGs=[layer(pdf)])),
    "stamp in a layer": put(newest, "/OC", layer),
    "action on opening": put(root, "/OpenAction", lambda pdf: script()),
    "action of a page": put(page, "/AA", lambda pdf: Dictionary(O=script())),
    "action of a stamp": put(newest, "/AA", lambda pdf: Dictionary(PO=script())),
    "embedded file": lambda pdf: pdf.attachments.__setitem__("a.txt", b"a"),
    "file in the signature": put(lambda pdf: newest(pdf).V, "/AF", lambda p: p.make_stream(b"a")),
    "file in the description": put(lambda pdf: pdf.trailer.Info, "/A", lambda p: drawing(p)),
    "file as validation data": put(root, "/DSS", lambda pdf: Dictionary(AF=[drawing(pdf)])),
    "metadata that is not XMP": lambda pdf: pdf.Root.Metadata.write(b"<html/>"),
    "colour profile": lambda pdf: pdf.Root.OutputIntents[0].DestOutputProfile.write(b"x"),
    "output intent": put(lambda pdf: pdf.Root.OutputIntents[0], "/S", Name.GTS_PDFX),
    "bookmark": put(lambda pdf: pdf.Root.Outlines.First, "/Title", "Odrzucono"),
    "text read aloud": put(first_tag, "/ActualText", "Odrzucono"),
    "tag added": lambda p: first_tag(p).K.append(p.make_indirect(Dictionary(S=Name.Form, K=0))),
    "usage rights": put(root, "/Perms", lambda pdf: Dictionary(UR3=newest(pdf).V)),
    "certified by a plain signature": put(root, "/Perms", lambda p: Dictionary(DocMDP=newest(p).V)),
    "XFA": put(form, "/XFA", lambda pdf: pdf.make_stream(b"<xdp/>")),
    "text field": lambda pdf: add_field(pdf, Name.Tx, V=String("9999")),
    "unsigned stamp": lambda pdf: add_field(pdf, Name.Sig),
    "stamp with an earlier signature": lambda pdf: add_field(pdf, Name.Sig, V=earlier(pdf).V),
    "field named as a signed one": put(newest, "/T", lambda pdf: earlier(pdf).T),
    "empty box drawn on": put(empty, "/AP", lambda pdf: Dictionary(N=drawing(pdf))),
    "empty box moved": put(empty, "/Rect", FIGURES),
    "empty box given a value": put(empty, "/V", "9999"),
    "empty box removed": lambda pdf: form(pdf).Fields.__delitem__(2),
    "earlier stamp replaced": put(earlier, "/AP", lambda pdf: Dictionary(N=drawing(pdf))),
    "earlier stamp redrawn": lambda pdf: earlier(pdf).AP.N.write(BLOT),
    "earlier stamp hidden": put(earlier, "/F", 2),
    "earlier stamp moved": put(earlier, "/Rect", [300, 300, 330, 320]),
    "earlier stamp covered": lambda pdf: stamp(pdf, list(earlier(pdf).Rect)),
    "earlier reason": put(lambda pdf: earlier(pdf).V, "/Reason", "Odrzucam"),
    "earlier signature removed": put(earlier, "/V", None),
    "stamp over the figures": lambda pdf: stamp(pdf, FIGURES),
    "stamp over one digit": lambda pdf: stamp(pdf, [127, 720, 130, 730]),
    "stamp whose background covers": lambda pdf: stamp(
        pdf, FIGURES, drawing(pdf, b""), MK=Dictionary(BG=[1])
    ),
    "stamp that covers only in print": lambda pdf: stamp(
        pdf, FIGURES, drawing(pdf, b"", OC=layer(pdf))
    ),
    "stamp that does not zoom": lambda pdf: stamp(pdf, [300, 300, 330, 320], F=12),
    "huge stamp": lambda pdf: stamp(pdf, [0, 250, 595, 600]),
}


def change_at_random(pdf, numbers, chance) -> str:
    """Alter one value of one of the objects with these numbers, and say which."""
    number = chance.choice(numbers)
    holder = pdf.get_object(number, 0)
    if isinstance(holder, pikepdf.Stream) and chance.random() < 0.5:
        holder.write(holder.read_bytes() + b" 0 g")
        return f"stream {number}"
    while True:
        keys = range(len(holder)) if isinstance(holder, Array) else sorted(holder.keys())
        key = chance.choice([one for one in keys if one != "/Length"] or ["/New"])
        inner = holder.get(key) if isinstance(key, str) else holder[key]
        if not (isinstance(inner, Array | Dictionary) and not inner.is_indirect and len(inner)):
            break
        holder = inner
    if inner is not None and chance.random() < 0.3:
        del holder[key]
    else:
        holder[key] = chance.choice([7777, Name.Other, String("inne"), Array([7777])])
    return f"{key} in {number}"


def blot(pdf, **entries):
    """A drawing that is white far beyond any stamp."""
    return pdf.make_stream(b"1 g -900 -900 2000 2000 re f", Subtype=Name.Form, **entries)


def borrow_a_drawing(pdf):
    """Viewers look for a name in the form's resources if the stamp's own lack it."""
    form(pdf).DR = Dictionary(XObject=Dictionary(Cover=drawing(pdf)))
    stamp(pdf, FIGURES, drawing(pdf, b"/Cover Do"))


#: Edits that a stamp or its field can carry.
DISGUISES = {
    "stamp without bounds": lambda pdf: stamp(pdf, [300, 300, 330, 320], blot(pdf)),
    "invisible stamp without bounds": lambda pdf: stamp(pdf, [0, 0, 0, 0], blot(pdf)),
    "stamp with a borrowed drawing": borrow_a_drawing,
    "stamp that is only a thick border": lambda pdf: stamp(
        pdf, [110, 725, 200, 725], MK=Dictionary(BC=[1]), BS=Dictionary(W=20)
    ),
    "stamp that shows only in print": lambda pdf: stamp(pdf, [300, 300, 330, 320], F=36),
    "digit put before a figure": lambda pdf: stamp(pdf, [113, 720, 119.5, 730]),
    "unsigned stamp under an earlier signature": lambda pdf: add_field(
        pdf, Name.Sig, Parent=earlier(pdf)
    ),
    "action inherited from outside the form": put(
        newest, "/Parent", lambda pdf: pdf.make_indirect(Dictionary(AA=Dictionary(K=script())))
    ),
}

"""Whether the visible stamps of signatures could hide something on their page."""

import math
import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from io import BytesIO
from itertools import combinations
from typing import Any, NamedTuple

import pikepdf
import pypdfium2

#: Shares of a page. On A4 the first is about 105 × 40 mm, which holds the usual stamps.
MAX_STAMP = 0.07
MAX_STAMPS_TOGETHER = 0.2
#: How much of the smaller of two stamps the other may cover.
MAX_OVERLAP = 0.1
#: In points. Programs round the corners of a box.
_ROUNDING = 0.1
#: In points, to the left and right of a character. Ink nearer than this would read as its word.
_CLEARANCE = 3.5
#: The operators that name a resource, with its kind and the operand that holds the name.
_NAMING = {
    "Do": ("/XObject", 0),
    "gs": ("/ExtGState", 0),
    "sh": ("/Shading", 0),
    "Tf": ("/Font", 0),
    "scn": ("/Pattern", -1),
    "SCN": ("/Pattern", -1),
}
#: A dotted line is there to be signed on.
_NOTHING_TO_READ = re.compile(r"\s|[._…]{5,}")
#: Pixels to a point when a stamp is drawn. A full stop is about one point wide.
_SCALE = 4
_PDFIUM = threading.Lock()  # It must not run in two threads at once.


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def of(cls, corners: Any) -> "Box":
        """A PDF may give any two opposite corners."""
        x1, y1, x2, y2 = map(float, corners)
        return cls(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.top - self.bottom)

    def overlap(self, other: "Box") -> float:
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.top, other.top) - max(self.bottom, other.bottom)
        return max(width, 0) * max(height, 0)

    def covers(self, other: "Box") -> bool:
        """Whether either hides more of the other than two stamps may."""
        return self.overlap(other) > MAX_OVERLAP * min(self.area, other.area)

    def holds(self, other: "Box") -> bool:
        margins = (
            *(other.left - self.left, other.bottom - self.bottom),
            *(self.right - other.right, self.top - other.top),
        )
        return min(margins) >= -_ROUNDING


@dataclass(frozen=True)
class Stamp:
    widget: pikepdf.Object
    box: Box
    #: Tells signatures apart. None if nobody answers for the stamp.
    signature: object
    #: Whether it keeps to the box that the issued document has for its field.
    in_own_box: bool
    #: Whether the version that was last accepted has it, just as it is.
    accepted: bool = False


def could_hide_content(stamps: Sequence[Stamp], page: Box, issued: bytes, index: int) -> bool:
    """`index` is the page's place in the issued PDF, from 0."""
    if any(stamp.signature is None and not stamp.accepted for stamp in stamps):
        return True
    for one, other in combinations(stamps, 2):
        if one.box.covers(other.box) and not (one.accepted and other.accepted):
            return True
    placed = [stamp for stamp in stamps if not stamp.in_own_box]
    new = [stamp for stamp in placed if not stamp.accepted]
    if not new:
        return False
    areas: Counter[object] = Counter()
    for stamp in new:
        areas[stamp.signature] += round(stamp.box.area)
    if max(areas.values()) > MAX_STAMP * page.area:
        return True
    if sum(round(stamp.box.area) for stamp in placed) > MAX_STAMPS_TOGETHER * page.area:
        return True
    printed = _printed(issued, index)
    return any(_paints_over(stamp, printed) for stamp in new)


def keeps_to_its_box(widget: Any) -> bool:
    """Whether its drawings have bounds and are in the file. Without bounds nothing clips them."""
    return all("/BBox" in one and len(one.BBox) == 4 and "/F" not in one for one in _looks(widget))


def _looks(widget: Any) -> Iterator[Any]:
    for _, look in widget.get("/AP", {}).items():
        yield from (
            [one for _, one in look.items()] if isinstance(look, pikepdf.Dictionary) else [look]
        )


def _paints_over(stamp: Stamp, printed: list[Box]) -> bool:
    """A stamp may reach over text where it is transparent."""
    box = stamp.box
    under = [one for one in printed if box.overlap(one)]
    if not under:
        return False
    if not _has_one_look(stamp.widget) or max(box.right - box.left, box.top - box.bottom) > 1000:
        return True
    with _PDFIUM, closing(pypdfium2.PdfDocument(_alone(stamp))) as document:
        drawn = document[0].render(_SCALE, fill_color=(0, 0, 0, 0)).to_pil().getchannel("A")
    for one in under:
        start = (math.floor(_SCALE * at) for at in (one.left - box.left, box.top - one.top))
        end = (math.ceil(_SCALE * at) for at in (one.right - box.left, box.top - one.bottom))
        if drawn.crop((*start, *end)).getbbox():
            return True
    return False


def _has_one_look(widget: Any) -> bool:
    """Whether every viewer draws the same, on screen, under the pointer and on paper."""
    looks = widget.get("/AP", {})
    if set(looks.keys()) != {"/N"} or not isinstance(looks["/N"], pikepdf.Stream):
        return False
    if {"/BC", "/BG"} & set(widget.get("/MK", {}).keys()):
        return False
    pending: list[Any] = [looks["/N"]]
    seen = set()
    while pending:
        one = pending.pop()
        if not isinstance(one, pikepdf.Object) or one.objgen in seen:
            continue
        if one.is_indirect:
            seen.add(one.objgen)
        if isinstance(one, pikepdf.Array):
            pending.extend(one.as_list())
        elif isinstance(one, pikepdf.Dictionary | pikepdf.Stream):
            if {"/Alternates", "/OC", "/Properties", "/Ref"} & set(one.keys()):
                return False
            pending.extend(value for _, value in one.items())
        if isinstance(one, pikepdf.Stream) and "/BBox" in one and _borrows(one):
            return False
    return True


def _borrows(drawing: Any) -> bool:
    """Whether it names what its own resources lack. Viewers then look in the page's or the form's."""
    resources = drawing.get("/Resources", {})
    for step in pikepdf.parse_content_stream(drawing, " ".join(_NAMING)):
        kind, at = _NAMING[str(step.operator)]
        name = list(step.operands)[at]
        if isinstance(name, pikepdf.Name) and name not in resources.get(kind, {}):
            return True
    return False


def _alone(stamp: Stamp) -> bytes:
    """A PDF of the stamp's size, with nothing else on it."""
    with pikepdf.new() as document:
        page = document.add_blank_page().obj
        page.MediaBox = list(stamp.box)
        look = pikepdf.Dictionary(N=document.copy_foreign(stamp.widget.AP.N))
        drawing = pikepdf.Dictionary(Subtype=pikepdf.Name.Stamp, Rect=list(stamp.box), AP=look)
        page.Annots = [document.make_indirect(drawing)]
        output = BytesIO()
        document.save(output)
    return output.getvalue()


def _printed(issued: bytes, index: int) -> list[Box]:
    """Where the page has pictures, and characters with the room beside them."""
    with _PDFIUM, closing(pypdfium2.PdfDocument(issued)) as document:
        page = document[index]
        text = page.get_textpage()
        codes = (pypdfium2.raw.FPDFText_GetUnicode(text, at) for at in range(text.count_chars()))
        blanks = _NOTHING_TO_READ.finditer("".join(map(chr, codes)))
        skipped = {at for blank in blanks for at in range(*blank.span())}
        characters = (text.get_charbox(at) for at in range(text.count_chars()) if at not in skipped)
        boxes = [(x1 - _CLEARANCE, y1, x2 + _CLEARANCE, y2) for x1, y1, x2, y2 in characters]
        for picture in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
            while picture.container:  # Only the outermost group is placed in the page's terms.
                picture = picture.container
            boxes.append(picture.get_bounds())
    return [Box.of(box) for box in boxes]

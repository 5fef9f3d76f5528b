"""Pictures as PDF: vector lines and real text, true to scale.

The page's operators are written here. WeasyPrint can draw the SVG instead, but takes several times
as long on a dense sheet. Places on a page are x + y·j, in millimetres from its bottom left corner.
"""

import cmath
import io
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from pikepdf import Dictionary, Name, Pdf

from core.version import PROGRAM
from formats.messages import Refusal, msg
from maps.drawing.lettering import CAPITALS, printable
from maps.drawing.objects import Box
from maps.drawing.outputs.fonts import Font
from maps.drawing.picture import Pen, Picture, Shape

POINTS_PER_MM = 72 / 25.4
#: The longest side of a page that PDF allows, in millimetres.
MAX_SIDE = 5080
BLACK = "#000000"

_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}
#: The unit circle as four Bézier curves, each as its two handles and its end.
_CIRCLE = [[turn * z for z in (1 + 0.5523j, 0.5523 + 1j, 1j)] for turn in (1, 1j, -1, -1j)]


def paper_size(box: Box, scale: float) -> complex:
    """The box's width and height at that scale, in millimetres."""
    return complex(box.width, box.height) * 1000 / scale


def page_size(box: Box, scale: float) -> complex:
    """The same, but refused if no page can be so large."""
    size = paper_size(box, scale)
    if max(size.real, size.imag) > MAX_SIDE:
        raise Refusal(
            msg(
                "The page would be %(width)s × %(height)s mm, and PDF allows %(limit)s mm a side. "
                "Choose a smaller area (--bbox) or a smaller scale (--scale).",
                width=round(size.real),
                height=round(size.imag),
                limit=MAX_SIDE,
            )
        )
    return size


def to_pdf(picture: Picture, title: str = "") -> bytes:
    """One page that is exactly the picture's box."""
    document = Document(title)
    document.add_page(page_size(picture.box, picture.scale)).picture(picture, 0)
    return document.to_bytes()


class Document:
    def __init__(self, title: str) -> None:
        self.title = title
        self.pages: list[Page] = []
        self._fonts: dict[bool, Font] = {}

    def add_page(self, size: complex) -> "Page":
        self.pages.append(Page(self, size))
        return self.pages[-1]

    def font(self, bold: bool) -> Font:
        if bold not in self._fonts:
            self._fonts[bold] = Font(bold=bold)
        return self._fonts[bold]

    def text_width(self, text: str, height: float, *, bold: bool = False) -> float:
        """In the unit of `height`, which is that of the capitals."""
        return self.font(bold).width(text) * height / CAPITALS

    def to_bytes(self) -> bytes:
        with Pdf.new() as pdf:
            fonts = {
                f"/F{bold:d}": font.embed(pdf) for bold, font in self._fonts.items() if font.used
            }
            for page in self.pages:
                size = page.size * POINTS_PER_MM
                added = pdf.add_blank_page()
                added.MediaBox = [0, 0, round(size.real, 3), round(size.imag, 3)]
                added.Resources = Dictionary(Font=Dictionary(fonts))
                added.Contents = pdf.make_stream("\n".join(page.operators).encode())
            pdf.docinfo[Name.Title], pdf.docinfo[Name.Creator] = printable(self.title), PROGRAM
            pdf.Root.Lang = "pl"
            # Otherwise viewers shrink the sheet to the printer's margins, and its scale is lost.
            pdf.Root.ViewerPreferences = Dictionary(PrintScaling=Name("/None"))
            file = io.BytesIO()
            pdf.save(file, min_version="1.6", deterministic_id=True)
        return file.getvalue()


class Page:
    def __init__(self, document: Document, size: complex) -> None:
        self.document, self.size = document, size
        self.operators = [f"{POINTS_PER_MM:.8f} 0 0 {POINTS_PER_MM:.8f} 0 0 cm 2 M"]

    def picture(self, picture: Picture, corner: complex) -> None:
        """Draw it at its scale, cut to its box, whose south-west corner goes to `corner`."""
        box, factor = picture.box, 1000 / picture.scale
        origin = complex(box.west, box.south)

        def place(at: complex) -> complex:
            return corner + (at - origin) * factor

        self.operators.append(f"q {_xy(corner)} {_xy(paper_size(box, picture.scale))} re W n")
        for pen, alike in groupby(picture.shapes, key=lambda shape: shape.pen):
            self.operators += _painted(pen, alike, place, factor)
        for text in picture.texts:
            at, height = place(text.at), text.height * factor
            self.text(text.text, at, height, text.anchor, angle=text.angle, colour=text.colour)
        self.operators.append("Q")

    def draw(self, pen: Pen, *paths: list[complex]) -> None:
        self.operators += _painted(pen, [Shape(pen, list(paths), [])], complex, 1)

    def rectangle(self, pen: Pen, box: Box) -> None:
        west, south, east, north = box
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        self.draw(pen, [complex(*corner) for corner in corners])

    def text(
        self,
        text: str,
        at: complex,
        height: float,
        anchor: str = "start",
        *,
        angle: float = 0,
        colour: str = BLACK,
        bold: bool = False,
    ) -> None:
        """Write one line. The arguments mean what those of a picture's `Text` do."""
        if not (text := printable(text)):
            return
        font, along = self.document.font(bold), cmath.rect(height / CAPITALS, angle)
        start = at - along * font.width(text) * _ANCHORS[anchor]
        matrix = f"{_xy(along * font.narrowing)} {_xy(along * 1j)} {_xy(start)}"
        self.operators.append(
            f"BT {_rgb(colour)} rg /F{bold:d} 1 Tf {matrix} Tm {font.encode(text)} Tj ET"
        )


def _painted(
    pen: Pen, shapes: Iterable[Shape], place: Callable[[complex], complex], factor: float
) -> Iterator[str]:
    """The operators that draw the shapes with that pen. `factor` turns their sizes into mm."""
    if pen.colour:
        dashes = " ".join(f"{dash * factor:.3f}" for dash in pen.dashes)
        cap = 0 if dashes else 1
        yield f"{_rgb(pen.colour)} RG {pen.width * factor:.3f} w [{dashes}] 0 d {cap} J"
    if pen.fill:
        yield f"{_rgb(pen.fill)} rg"
    paint = ("B" if pen.colour else "f") if pen.fill else ("S" if pen.colour else "n")
    for shape in shapes:
        steps = []
        for path in shape.paths:
            if len(path) > 1:
                closed = path[0] == path[-1]
                first, *rest = (_xy(place(at)) for at in (path[:-1] if closed else path))
                if rest:
                    steps.append(f"{first} m {' l '.join(rest)} l{' h' if closed else ''}")
        for centre, radius in shape.circles:
            at, size = place(centre), radius * factor
            curves = (" ".join(_xy(at + z * size) for z in curve) for curve in _CIRCLE)
            steps.append(f"{_xy(at + size)} m {' c '.join(curves)} c h")
        if steps:
            yield from steps
            yield paint


def _xy(place: complex) -> str:
    return f"{place.real:.3f} {place.imag:.3f}"


def _rgb(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"{red / 255:.3g} {green / 255:.3g} {blue / 255:.3g}"

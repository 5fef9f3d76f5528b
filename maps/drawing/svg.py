"""A picture as SVG, in the plain subset that browsers, librsvg and WeasyPrint all draw alike."""

import math
from collections.abc import Iterator
from html import escape
from itertools import groupby

from maps.drawing.lettering import CAPITALS, FONT, printable
from maps.drawing.picture import Pen, Picture, Shape, Text

#: Coordinates are whole steps: at least so many to a millimetre of paper and to the caller's unit.
_STEPS_A_MILLIMETRE = 50
_STEPS_A_UNIT = 8


def to_svg(
    picture: Picture, width: float, height: float, unit: str = "", *, background: str = ""
) -> str:
    """A whole document that shows exactly the picture's box. Transparent without a background."""
    across, down, unit = f"{width:.8g}", f"{height:.8g}", escape(unit)
    ground = f'<rect width="{across}" height="{down}" fill="{escape(background)}"/>'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{across}{unit}" height="{down}{unit}" '
        f'viewBox="0 0 {across} {down}">{ground if background else ""}'
        f"{svg_body(picture, width, height)}</svg>"
    )


def svg_body(picture: Picture, width: float, height: float) -> str:
    """The elements that fill (0, 0) to (width, height) with the box. They are not clipped to it."""
    box = picture.box
    if not (picture.shapes or picture.texts) or box.width <= 0 or box.height <= 0:
        return ""
    steps = max(_STEPS_A_MILLIMETRE * 1000 / picture.scale, _STEPS_A_UNIT * width / box.width)
    writer = _Writer(complex(box.west, box.north), steps)
    return (
        f'<g transform="scale({width / box.width / steps:.8g} {height / box.height / steps:.8g})" '
        f'fill="none" stroke-miterlimit="2" font-family="{FONT}">'
        f"{''.join(writer.shapes(picture.shapes))}{''.join(writer.texts(picture.texts))}</g>"
    )


class _Writer:
    def __init__(self, corner: complex, steps: float) -> None:
        self.corner = corner
        #: To a metre.
        self.steps = steps

    def place(self, at: complex) -> tuple[int, int]:
        at = (at - self.corner) * self.steps
        return round(at.real), round(-at.imag)

    def shapes(self, shapes: list[Shape]) -> Iterator[str]:
        for pen, alike in groupby(shapes, key=lambda shape: shape.pen):
            if data := "".join(part for shape in alike for part in self.outline(shape)):
                yield f'<path {self.paint(pen)} d="{data.replace(" -", "-")}"/>'

    def paint(self, pen: Pen) -> str:
        words = [f'fill="{escape(pen.fill)}"'] if pen.fill else []
        if pen.colour:
            words.append(
                f'stroke="{escape(pen.colour)}" stroke-width="{pen.width * self.steps:.4g}"'
            )
            dashes = " ".join(f"{dash * self.steps:.6g}" for dash in pen.dashes)
            words.append(f'stroke-dasharray="{dashes}"' if dashes else 'stroke-linecap="round"')
        return " ".join(words)

    def outline(self, shape: Shape) -> Iterator[str]:
        place = self.place
        for path in shape.paths:
            if len(path) < 2:
                continue
            closed = path[0] == path[-1]
            x, y = first = place(path[0])
            moves = []
            for vertex in path[1 : -1 if closed else None]:
                next_x, next_y = place(vertex)
                if next_x != x or next_y != y:
                    moves.append(f"{next_x - x} {next_y - y}")
                    x, y = next_x, next_y
            if moves:
                yield f"M{first[0]} {first[1]}l{' '.join(moves)}{'z' if closed else ''}"
        for centre, radius in shape.circles:
            x, y = place(centre)
            r = max(1, round(radius * self.steps))
            yield f"M{x - r} {y}a{r} {r} 0 0 0 {2 * r} 0a{r} {r} 0 0 0 {-2 * r} 0z"

    def texts(self, texts: list[Text]) -> Iterator[str]:
        def look(text: Text) -> tuple[str, float, str]:
            return text.colour, text.height, text.anchor

        for (colour, height, anchor), alike in groupby(sorted(texts, key=look), key=look):
            size = height / CAPITALS * self.steps
            yield f'<g fill="{escape(colour)}" font-size="{size:.4g}" text-anchor="{escape(anchor)}">'
            for text in alike:
                x, y = self.place(text.at)
                turn = round(-math.degrees(text.angle), 1)
                where = (
                    f'transform="translate({x} {y}) rotate({turn:g})"'
                    if turn
                    else f'x="{x}" y="{y}"'
                )
                yield f"<text {where}>{escape(printable(text.text), quote=False)}</text>"
            yield "</g>"

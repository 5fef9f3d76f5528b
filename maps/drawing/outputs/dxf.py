"""A picture as a DXF drawing, in ground coordinates with x east: a layer for each class."""

import io
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import shapely
from ezdxf import colors, units
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from maps.drawing.lettering import printable
from maps.drawing.picture import Pen, Picture, Shape, Text

_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}
#: White only masks what lies beneath it on paper, and would glare on a CAD program's dark screen.
_UNSEEN = ("", "#ffffff")
#: The colour that is black on paper and white on a dark screen.
_INK = 7
#: A polyline's flag that carries its dashes on around the corners.
_UNBROKEN_DASHES = 128
_STYLE = "PSIP"

Vertices = list[tuple[float, float]]


def to_dxf(picture: Picture) -> bytes:
    """Lines are cut at the picture's box. A circle or a text is kept whole if it stands inside."""
    writer = _Writer(picture)
    for shape in picture.shapes:
        writer.add_shape(shape)
    for text in picture.texts:
        writer.add_text(text)
    file = io.StringIO(newline="\r\n")
    writer.document.write(file)
    return writer.document.encode(file.getvalue())


class _Writer:
    def __init__(self, picture: Picture) -> None:
        self.box, self.mm = picture.box, picture.scale / 1000
        self.document = new("R2010", units=units.M)
        self.model = self.document.modelspace()
        self.document.styles.add(_STYLE, font="arial.ttf")
        self.document.header["$LWDISPLAY"] = 1
        west, south, east, north = self.box
        self.model.reset_extents((west, south, 0), (east, north, 0))
        centre = ((west + east) / 2, (south + north) / 2)
        self.document.set_modelspace_vport(max(self.box.height, self.box.width / 1.5), centre)
        self.layer_colours = _usual_colours(picture)

    def add_shape(self, shape: Shape) -> None:
        pen = shape.pen
        circles = [circle for circle in shape.circles if self._holds(circle[0])]
        if pen.fill not in _UNSEEN:
            rings = [ring for path in shape.paths for ring in self._cut_ring(path)]
            if rings:
                self._fill(shape, rings)
            for centre, radius in circles:  # Two half circles, each a vertex with a bulge of 1.
                self._fill(
                    shape, [[(centre.real + dx, centre.imag, 1) for dx in (-radius, radius)]]
                )
        if pen.colour in _UNSEEN:
            return
        lines = [line for path in shape.paths for line in self._cut_line(path)]
        if not lines and not circles:
            return
        look = self._look(shape.type, pen.colour) | self._stroke(pen)
        for line in lines:
            closed = line[0] == line[-1]
            vertices = line[:-1] if closed else line
            polyline = self.model.add_lwpolyline(vertices, "xy", close=closed, dxfattribs=look)
            polyline.dxf.flags |= _UNBROKEN_DASHES
        for centre, radius in circles:
            self.model.add_circle((centre.real, centre.imag), radius, look)

    def add_text(self, text: Text) -> None:
        if not self._holds(text.at):
            return
        # In DXF, %% begins a code such as that of the degree sign, and %%% is a per cent sign.
        content = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), printable(text.text))
        self.model.add_text(
            content,
            height=text.height,
            rotation=math.degrees(text.angle),
            dxfattribs=self._look(text.type, text.colour) | {"style": _STYLE},
        ).set_placement((text.at.real, text.at.imag), align=_ALIGNMENTS[text.anchor])

    def _fill(self, shape: Shape, rings: list[Any]) -> None:
        look = self._look(shape.type, shape.pen.fill)
        hatch = self.model.add_hatch(look.get("color", colors.BYLAYER), look)
        for ring in rings:
            hatch.paths.add_polyline_path(ring)

    def _look(self, type_name: str, colour: str) -> dict[str, Any]:
        """An entity's layer, and its colour if that is not the layer's."""
        name = _layer_name(type_name)
        usual = self.layer_colours[name.lower()]
        if name not in self.document.layers:
            self.document.layers.add(name, **_colour(usual))
        return {"layer": name} | ({} if colour == usual else _colour(colour))

    def _stroke(self, pen: Pen) -> dict[str, Any]:
        hundredths = pen.width / self.mm * 100
        weight = min(VALID_DXF_LINEWEIGHTS, key=lambda weight: abs(weight - hundredths))
        if not pen.dashes:
            return {"lineweight": weight}
        name = "PSIP_" + "_".join(f"{dash / self.mm * 100:.0f}" for dash in pen.dashes)
        if name not in self.document.linetypes:
            steps = [-dash if at % 2 else dash for at, dash in enumerate(pen.dashes)]
            self.document.linetypes.add(name, [sum(pen.dashes), *steps])
        return {"lineweight": weight, "linetype": name}

    def _holds(self, at: complex) -> bool:
        box = self.box
        return box.west <= at.real <= box.east and box.south <= at.imag <= box.north

    def _cut_line(self, path: list[complex]) -> Iterator[Vertices]:
        vertices = [(at.real, at.imag) for at in path]
        if len(set(path)) < 2:
            return
        if all(map(self._holds, path)):
            yield vertices
            return
        for part in shapely.get_parts(
            shapely.clip_by_rect(shapely.LineString(vertices), *self.box)
        ):
            yield list(part.coords)

    def _cut_ring(self, path: list[complex]) -> Iterator[Vertices]:
        vertices = [(at.real, at.imag) for at in path]
        if len(set(path)) < 3:
            return
        if all(map(self._holds, path)):
            yield vertices
            return
        inside = shapely.make_valid(shapely.Polygon(vertices)).intersection(shapely.box(*self.box))
        for ring in shapely.get_rings(shapely.get_parts(inside)):
            yield list(ring.coords)


@cache
def _layer_name(type_name: str) -> str:
    return re.sub(r"[^\w-]", "_", type_name)[:255] or "PSIP"


def _usual_colours(picture: Picture) -> dict[str, str]:
    """The colour that each layer uses most, by its name in lower case: DXF ignores case."""
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for shape in picture.shapes:
        seen = (colour for colour in (shape.pen.colour, shape.pen.fill) if colour not in _UNSEEN)
        uses[_layer_name(shape.type).lower()].update(seen)
    for text in picture.texts:
        uses[_layer_name(text.type).lower()][text.colour] += 1
    return {name: found.most_common(1)[0][0] for name, found in uses.items() if found}


@cache
def _colour(colour: str) -> dict[str, Any]:
    """The exact colour, and the nearest of the 255 numbered ones for programs that know no other."""
    red, green, blue = rgb = tuple(bytes.fromhex(colour[1:]))
    if not any(rgb):
        return {"color": _INK}
    nearest = min(range(1, 256), key=lambda index: math.dist(colors.aci2rgb(index), rgb))
    return {"color": nearest, "true_color": colors.rgb2int((red, green, blue))}

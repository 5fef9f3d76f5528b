"""The report's sketch of the points on the county's outline (§ 4.3), as a PNG for PDF and Word."""

import io

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from core.fonts import polish_font
from transforms.annex5.scene import Mark, Scene, round_figure

_WIDTH, _MAP_HEIGHT, _LEGEND_HEIGHT, _MARGIN = 2400, 2100, 260, 170
_INK, _GREY, _BLUE, _GREEN, _RED = "#1b2430", "#97a1ad", "#17559c", "#116b3a", "#b3261e"
#: Legend, colour, sides of the symbol and its radius.
_SYMBOLS = {
    "fit": ("punkt dostosowania", _BLUE, 3, 17),
    "control": ("punkt kontrolny", _GREEN, 4, 16),
    "point": ("punkt transformowany", _GREY, 12, 4),
    "suspect": ("punkt podejrzany", _RED, 3, 21),
    "excluded": ("punkt wykluczony", "#8a5a00", 6, 15),
    "outside": ("punkt poza wielokątem", _RED, 12, 8),
}
_MAX_LABELS = 400


def draw_sketch(scene: Scene, *, close_up: bool = False) -> bytes:
    """The whole county, or with `close_up` just the points."""
    return _Sketch(scene, close_up).png()


class _Sketch:
    def __init__(self, scene: Scene, close_up: bool) -> None:
        self.scene = scene
        self.image = Image.new("RGB", (_WIDTH, _MAP_HEIGHT + _LEGEND_HEIGHT), "white")
        self.draw = ImageDraw.Draw(self.image)
        self.font = ImageFont.truetype(polish_font(), 34)
        self.small = ImageFont.truetype(polish_font(), 27)
        z = np.concatenate(
            [[mark.position for mark in scene.marks], *([] if close_up else scene.outline)]
        )
        self.centre = complex(z.real.min() + z.real.max(), z.imag.min() + z.imag.max()) / 2
        self.pixels_per_metre = min(
            (_MAP_HEIGHT - 2 * _MARGIN) / np.ptp(z.real), (_WIDTH - 2 * _MARGIN) / np.ptp(z.imag)
        )

    def png(self) -> bytes:
        for ring in self.scene.outline:
            self.draw.polygon([self._at(z) for z in ring], fill="#f3f5f0")
        self._grid()
        for ring in self.scene.outline:
            self.draw.line([self._at(z) for z in ring], "#6f7a63", 4, "curve")
        self.draw.line([self._at(z) for z in self.scene.hull], _BLUE, 3)
        for mark in self.scene.marks:
            self._symbol(mark.kind, *self._at(mark.position))
        self._labels()
        self._legend()
        buffer = io.BytesIO()
        self.image.resize((1800, self.image.height * 3 // 4), Image.Resampling.LANCZOS).save(
            buffer, "PNG"
        )
        return buffer.getvalue()

    def _at(self, z: complex) -> tuple[float, float]:
        offset = (z - self.centre) * self.pixels_per_metre
        return _WIDTH / 2 + offset.imag, _MAP_HEIGHT / 2 - offset.real

    def _grid(self) -> None:
        reach = _WIDTH / 2 / self.pixels_per_metre
        step = round_figure(reach / 2)
        for k in range(-6, 7):
            north, east = (
                (round(value / step) + k) * step for value in (self.centre.real, self.centre.imag)
            )
            left, top = self._at(complex(north, east))
            if 80 < top < _MAP_HEIGHT - 80:
                self.draw.line([(0, top), (_WIDTH, top)], "#dde1e6", 2)
                self.draw.text((14, top - 6), f"X {north:.0f}", "#566170", self.small, "lb")
            if 0 < left < _WIDTH - 200:
                self.draw.line([(left, 0), (left, _MAP_HEIGHT)], "#dde1e6", 2)
                self.draw.text(
                    (left + 8, _MAP_HEIGHT - 12), f"Y {east:.0f}", "#566170", self.small, "lb"
                )
        self.draw.rectangle([0, 0, _WIDTH - 1, _MAP_HEIGHT], outline=_INK, width=3)
        self.draw.polygon([(_WIDTH - 70, 80), (_WIDTH - 90, 160), (_WIDTH - 50, 160)], _INK)
        self.draw.text((_WIDTH - 70, 70), "X", _INK, self.font, "mb")

    def _symbol(self, kind: str, left: float, top: float) -> None:
        _, colour, sides, radius = _SYMBOLS[kind]
        self.draw.regular_polygon((left, top, radius), sides, fill=colour)

    def _labels(self) -> None:
        """Numbers of the special points, the most telling first, wherever there is room."""
        order = ["suspect", "excluded", "control", "fit", "outside"]
        marks: list[Mark] = [m for kind in order for m in self.scene.marks if m.kind == kind]
        taken: list[tuple[float, float, float, float]] = []
        for mark in marks[:_MAX_LABELS]:
            left, top = self._at(mark.position)
            for dx, dy, anchor in (
                (18, -8, "lb"),
                (-18, -8, "rb"),
                (18, 12, "lt"),
                (-18, 12, "rt"),
            ):
                place = (left + dx, top + dy)
                a = self.draw.textbbox(place, mark.number, self.small, anchor)
                if all(a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1] for b in taken):
                    colour = _SYMBOLS[mark.kind][1]
                    self.draw.text(
                        place,
                        mark.number,
                        colour,
                        self.small,
                        anchor,
                        stroke_width=3,
                        stroke_fill="white",
                    )
                    taken.append(a)
                    break

    def _legend(self) -> None:
        self.draw.rectangle([0, _MAP_HEIGHT + 1, _WIDTH, self.image.height], "white")
        present = {mark.kind for mark in self.scene.marks}
        entries = [kind for kind in _SYMBOLS if kind in present]
        lines = [("wielokąt punktów dostosowania", _BLUE)]
        if self.scene.outline:
            lines.append(("granica powiatu", "#6f7a63"))
        places = [(50 + 780 * (i % 3), _MAP_HEIGHT + 65 + 70 * (i // 3)) for i in range(9)]
        for kind in entries:
            left, top = places.pop(0)
            self._symbol(kind, left, top)
            self.draw.text((left + 45, top), _SYMBOLS[kind][0], _INK, self.font, "lm")
        for text, colour in lines:
            left, top = places.pop(0)
            self.draw.line([(left - 25, top), (left + 25, top)], colour, 5)
            self.draw.text((left + 45, top), text, _INK, self.font, "lm")
        left, top = places.pop(0)
        metres = round_figure(480 / self.pixels_per_metre)
        right = left - 25 + metres * self.pixels_per_metre
        self.draw.line([(left - 25, top), (right, top)], _INK, 10)
        length = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        self.draw.text((right + 20, top), length, _INK, self.font, "lm")

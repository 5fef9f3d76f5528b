"""The title block: what the sheet shows, its scale in figures and as a bar, and where north is."""

from datetime import date
from typing import NamedTuple

from formats.gml.systems import EPSG
from maps.drawing.objects import Box
from maps.drawing.outputs.pdf import Page
from maps.drawing.picture import Pen
from maps.drawing.sheet.grid import round_length
from maps.drawing.sheet.layout import GREY, INK, PADDING, THIN
from maps.drawing.sheet.words import spaced, wrap

NOTICE = "Rysunek w konwencji mapy zasadniczej. Nie jest urzędową kopią mapy."
_FILLED = Pen(INK, 0.18, fill=INK)


class Caption(NamedTuple):
    title: str
    project: str
    #: What is drawn, such as the names of the rounds.
    shown: str
    system: str
    day: date


def system_name(system: str) -> str:
    family, _, zone = system.partition("/")
    if system not in EPSG:
        return system or "nieokreślony"
    if family == "2000":
        return f"PL-2000, strefa {int(zone) // 3} (EPSG:{EPSG[system]})"
    name = f"„1965”, strefa {zone}" if zone else f"PL-{family}"
    return f"{name} (EPSG:{EPSG[system]})"


def draw_title_block(page: Page, box: Box, caption: Caption, scale: int) -> None:
    """From the top: the title, the scale, the facts, the notice. Rules part them."""
    left, right, document = box.west + PADDING, box.east - PADDING, page.document
    title_ends, scale_ends, facts_end = box.north - 14, box.north - 33, box.south + 7.5
    for y in (title_ends, scale_ends, facts_end):
        page.draw(THIN, [complex(box.west, y), complex(box.east, y)])

    for height, most in ((3.4, 1), (2.8, 2), (2.1, 3)):
        lines = wrap(document, caption.title, height, right - left, most, bold=True)
        if not lines or not lines[-1].endswith("…"):
            break
    top = (box.north + title_ends + (len(lines) - 1) * height * 1.6 - height) / 2
    for row, line in enumerate(lines):
        page.text(line, complex(left, top - row * height * 1.6), height, bold=True)

    page.text(f"Skala 1:{spaced(scale)}", complex(left, title_ends - 6.2), 2.8, bold=True)
    _scale_bar(page, complex(left + 0.5, scale_ends + 3), right - left - 15, scale)
    _north_arrow(page, complex(right - 3, scale_ends + 2.5))

    y = scale_ends - 4
    for name, value, most in (
        ("Projekt", caption.project, 3),
        ("Treść", caption.shown, 3),
        ("Układ", system_name(caption.system), 1),
        ("Data", f"{caption.day:%d.%m.%Y}", 1),
    ):
        page.text(name, complex(left, y), 1.6, colour=GREY)
        for line in wrap(document, value, 1.6, right - left - 11, most) or [""]:
            page.text(line, complex(left + 11, y), 1.6)
            y -= 2.55
        y -= 0.65
    for row, sentence in enumerate(NOTICE.replace(". ", ".\n").splitlines()):
        page.text(sentence, complex(left, facts_end - 3.1 - row * 2.4), 1.5, colour=GREY)


def _scale_bar(page: Page, start: complex, room: float, scale: int) -> None:
    metres = round_length(room * scale / 1000)
    parts = 4 if f"{metres:.0f}".rstrip("0") == "2" else 5
    length = metres * 1000 / scale / parts
    for part in range(parts):
        west = start.real + part * length
        box = Box(west, start.imag, west + length, start.imag + 1.4)
        page.rectangle(THIN if part % 2 else _FILLED, box)
    for part in range(parts + 1):
        figure = spaced(metres * part / parts / (1000 if metres >= 2000 else 1))
        at = start + complex(part * length, 2.6)
        page.text(figure, at, 1.6, "middle")
    beyond = page.document.text_width(figure, 1.6) / 2 + 0.8
    page.text("km" if metres >= 2000 else "m", at + beyond, 1.6)


def _north_arrow(page: Page, foot: complex) -> None:
    tip, notch = foot + 10.5j, foot + 2.4j
    page.draw(_FILLED, [tip, foot - 2.4, notch, tip])
    page.draw(THIN, [tip, foot + 2.4, notch, tip])
    page.text("N", tip + 1.1j, 2.4, "middle", bold=True)

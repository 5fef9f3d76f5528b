"""The machine's font for Polish text, and its measures."""

import subprocess
from functools import cache
from typing import TYPE_CHECKING

from formats.messages import Refusal, msg

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

#: Pages and forms ask for these in this order.
FAMILIES = ("Liberation Sans", "Arial", "DejaVu Sans", "sans-serif")


@cache
def polish_font(*, bold: bool = False) -> str:
    """The path of a sans-serif font that has the Polish letters."""
    pattern = f"{','.join(FAMILIES)}:lang=pl{':bold' if bold else ''}"
    command = ["fc-match", "--format", "%{lang}\n%{file}", pattern]
    try:
        languages, path = subprocess.check_output(command, text=True).split("\n", 1)
    except (OSError, subprocess.CalledProcessError, ValueError):
        languages = path = ""
    if "pl" not in languages.split("|"):
        raise Refusal(
            msg("No font with Polish letters was found. Install fontconfig and fonts-liberation.")
        )
    return path


def text_width(text: str, points: float) -> float:
    """In millimetres, at that size of type."""
    return sum(map(_letter_width, text)) * points * 25.4 / 72


@cache
def _letter_width(letter: str) -> float:
    """In ems. Beyond Latin, Greek and Cyrillic another font steps in, so the width is generous."""
    return _font().getlength(letter) / 1000 if ord(letter) < 0x2100 else 1.3


@cache
def _font() -> "FreeTypeFont":
    from PIL import ImageFont

    return ImageFont.truetype(polish_font(), 1000)

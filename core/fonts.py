"""The machine's font for Polish text, and its measures."""

from functools import cache
from typing import TYPE_CHECKING

from formats.fonts import FAMILIES, polish_font

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

__all__ = ["FAMILIES", "polish_font", "text_width"]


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

"""The sheet of all symbols in the docs: `python -m maps.drawing.specimens > docs/symbols.svg`."""

import sys
import textwrap
from html import escape
from itertools import groupby

from maps.drawing.layers import LAYERS
from maps.drawing.legend import SAMPLE, entries
from maps.drawing.lettering import FONT
from maps.drawing.svg import svg_body

_COLUMNS = 7
#: In millimetres.
_CELL_WIDTH, _CELL_HEIGHT, _MARGIN, _HEADING = 29, 21, 7, 9
_PIXELS_A_MILLIMETRE = 6
_LETTERS_A_ROW = 26


def sheet() -> str:
    """Every symbol at 1:500, under the heading of its layer, as an SVG document."""
    width, y, parts = _COLUMNS * _CELL_WIDTH + 2 * _MARGIN, _MARGIN, []
    for key, group in groupby(entries(), key=lambda entry: entry.layer):
        layer, members = LAYERS[key], list(group)
        parts.append(
            f'<text x="{_MARGIN + 3}" y="{y + 5}" font-size="3.4" font-weight="bold">'
            f"{layer.base}: {escape(layer.label.text())}</text>"
            f'<path d="M{_MARGIN + 3} {y + 7}H{width - _MARGIN - 3}" stroke="{layer.colour}" '
            'stroke-width="0.25"/>'
        )
        y += _HEADING
        for index, entry in enumerate(members):
            row, column = divmod(index, _COLUMNS)
            left = _MARGIN + column * _CELL_WIDTH + (_CELL_WIDTH - SAMPLE[0]) / 2
            name = "".join(
                f'<text x="{SAMPLE[0] / 2:g}" y="{SAMPLE[1] + 1 + 2.2 * number:g}">{escape(words)}</text>'
                for number, words in enumerate(textwrap.wrap(entry.title, _LETTERS_A_ROW))
            )
            parts.append(
                f'<g transform="translate({left:g} {y + row * _CELL_HEIGHT})">'
                f"{svg_body(entry.picture, *SAMPLE)}"
                f'<g font-size="1.8" text-anchor="middle" fill="#444444">{name}</g></g>'
            )
        y += -(-len(members) // _COLUMNS) * _CELL_HEIGHT
    height, body = y + _MARGIN, "\n".join(parts)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * _PIXELS_A_MILLIMETRE}" '
        f'height="{height * _PIXELS_A_MILLIMETRE}" viewBox="0 0 {width} {height}" font-family="{FONT}">\n'
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>\n{body}\n</svg>\n'
    )


if __name__ == "__main__":
    sys.stdout.buffer.write(sheet().encode())

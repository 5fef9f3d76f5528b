"""Breaks a long table into lines and pages by the font's own measures.

With the pages known beforehand, parts of a form can be printed side by side and still be full,
and numbered "strona x z y". Lengths are in millimetres, and match `core/pdf/register.html`.
"""

from collections.abc import Iterable, Iterator, Sequence

from core.fonts import text_width

FONT_POINTS = 8
LINE = 3.5
#: Above and below a row's text, with its rule; and at each side of a cell's.
ROW_PADDING, CELL_PADDING = 1.5, 1.3

#: Each cell's lines.
Cells = list[list[str]]


def _width(text: str) -> float:
    return text_width(text, FONT_POINTS)


def wrap(text: str, width: float) -> list[str]:
    lines = []
    for paragraph in text.splitlines():
        line, used = "", 0.0
        for word in paragraph.split():
            needed = _width(word)
            if line and used + _width(" ") + needed <= width:
                line, used = f"{line} {word}", used + _width(" ") + needed
                continue
            lines += [line] if line else []
            line, used = "", 0.0
            for letter in word if needed > width else [word]:
                if line and used + _width(letter) > width:
                    lines.append(line)
                    line, used = "", 0.0
                line, used = line + letter, used + _width(letter)
        lines += [line] if line else []
    return lines


def paginate(
    rows: Iterable[Sequence[str]],
    widths: Sequence[float],
    first: float,
    other: float,
    closing: float,
) -> Iterator[list[Cells]]:
    """The rows of each page. `first` and `other` are the pages' room for rows.

    The last page keeps `closing` free, and takes a row along if it can, so that no signature
    stands on a page of its own. Only a row taller than a page is split.
    """
    page: list[Cells] = []
    room = first
    for row in rows:
        cells = [
            wrap(text, width - 2 * CELL_PADDING) for text, width in zip(row, widths, strict=True)
        ]
        while _height(cells) > room:
            fitting = int((room - ROW_PADDING) / LINE)
            if fitting > 0 and (_height(cells) > other or not page):
                page.append([lines[:fitting] for lines in cells])
                cells = [lines[fitting:] for lines in cells]
            yield page
            page, room = [], other
        page.append(cells)
        room -= _height(cells)
    if room < closing:
        carried = [page.pop()] if len(page) > 1 and _height(page[-1]) <= other - closing else []
        yield page
        page = carried
    yield page


def _height(cells: Cells) -> float:
    return max(1, *map(len, cells)) * LINE + ROW_PADDING

"""Puts a sheet together. A legend or a list too long for its room goes on over further pages."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from maps.drawing.legend import Entry
from maps.drawing.marks import TONES
from maps.drawing.objects import Box
from maps.drawing.outputs.pdf import Document, Page, paper_size
from maps.drawing.picture import Pen, Picture
from maps.drawing.sheet.grid import draw_grid
from maps.drawing.sheet.layout import BAND, GREY, PADDING, THICK, THIN, Layout
from maps.drawing.sheet.title_block import Caption, draw_title_block
from maps.drawing.sheet.words import wrap

#: The height of the legend's capitals, and the distance between its lines.
_LETTERS, _LEADING = 1.7, 2.7
#: The narrowest column and the width of its samples: as preferred, then tighter to save a page.
_SETTINGS = ((55, 17), (55, 13), (40, 13))
_WIDEST_MARK = 17


class Listed(NamedTuple):
    """A marked place, as the sheet lists it."""

    mark: str
    tone: str
    title: str
    text: str = ""


class _Column(NamedTuple):
    width: float
    sample: float


class _Row(NamedTuple):
    height: float
    #: Draws it on a page, given its top left corner.
    draw: Callable[[Page, complex], None]
    heading: bool = False


def print_sheet(
    layout: Layout,
    picture: Picture,
    caption: Caption,
    legend: Sequence[Entry],
    *,
    colours: Sequence[tuple[str, str]] = (),
    list_title: str = "",
    listed: Sequence[Listed] = (),
) -> bytes:
    """The PDF. The picture's box is `layout.ground(...)`. `colours` pairs colours with meanings."""
    document = Document(caption.title)
    page, frame = document.add_page(layout.size), layout.map
    page.picture(picture, complex(frame.west, frame.south))
    draw_grid(page, frame, picture)
    page.rectangle(THIN, frame)
    page.rectangle(THICK, frame.grown(BAND))
    page.rectangle(THICK, layout.title_block)
    page.rectangle(THICK, layout.border)
    draw_title_block(page, layout.title_block, caption, round(picture.scale))

    room = layout.legend.grown(-PADDING)

    def set_in(narrowest: float, sample: float) -> tuple[float, list[_Row]]:
        width = (room.width + PADDING) / max(1, room.width // narrowest) - PADDING
        column = _Column(width, sample)
        return width, [
            *_section("Legenda", [_symbol_row(document, column, entry) for entry in legend]),
            *_section("Źródło położenia", [_colour_row(document, column, *c) for c in colours]),
            *_section(list_title, [_listed_row(document, width, item) for item in listed]),
        ]

    tried = (set_in(*setting) for setting in _SETTINGS)
    fitting = (each for each in tried if len(_corners(room, *each)) == len(each[1]))
    width, rows = next(fitting, None) or set_in(*_SETTINGS[0])
    rows = _fill(page, room, width, rows)
    while rows:
        page = document.add_page(layout.size)
        page.rectangle(THICK, layout.border)
        room = layout.border.grown(-2 * PADDING)
        title = "".join(wrap(document, caption.title, 2.8, room.width - 45, 1, bold=True))
        page.text(title, complex(room.west, room.north - 2.8), 2.8, bold=True)
        number = f"ciąg dalszy, strona {len(document.pages)}"
        page.text(number, complex(room.east, room.north - 2.8), _LETTERS, "end", colour=GREY)
        rows = _fill(page, room._replace(north=room.north - 8), width, rows)
    return document.to_bytes()


def _corners(room: Box, width: float, rows: list[_Row]) -> list[complex]:
    """Where the rows go, down one column after another, as far as they fit."""
    columns = int((room.width + PADDING + 0.01) // (width + PADDING))
    corners: list[complex] = []
    for column in range(columns):
        y = room.north
        # The last column keeps room to say that more follows.
        bottom = room.south + (_LEADING if column == columns - 1 else 0)
        for at in range(len(corners), len(rows)):
            row = rows[at]
            if y - row.height - (rows[at + 1].height if row.heading else 0) < bottom:
                break
            if row.heading and y < room.north:
                y -= 1.5
            corners.append(complex(room.west + column * (width + PADDING), y))
            y -= row.height
    return corners


def _fill(page: Page, room: Box, width: float, rows: list[_Row]) -> list[_Row]:
    """Draw the rows that fit, and return the rest."""
    corners = _corners(room, width, rows)
    for row, corner in zip(rows, corners, strict=False):
        row.draw(page, corner)
    if rest := rows[len(corners) :]:
        at = complex(room.east, room.south - 0.5)
        page.text("ciąg dalszy na następnej stronie", at, 1.5, "end", colour=GREY)
    return rest


def _section(title: str, rows: list[_Row]) -> Iterator[_Row]:
    def draw(page: Page, corner: complex) -> None:
        line = wrap(page.document, title, 2.2, _SETTINGS[-1][0], 1, bold=True)
        page.text("".join(line), corner - 2.8j, 2.2, bold=True)

    if rows:
        yield _Row(5, draw, heading=True)
        yield from rows


def _write(page: Page, start: complex, lines: Sequence[str], colour: str = "#000000") -> None:
    for number, line in enumerate(lines):
        page.text(line, start - number * _LEADING * 1j, _LETTERS, colour=colour)


def _beside(
    document: Document,
    column: _Column,
    title: str,
    least: float,
    sample: Callable[[Page, complex], None],
) -> _Row:
    """A row of a sample, which is drawn around its centre, and the sample's name."""
    lines = wrap(document, title, _LETTERS, column.width - column.sample - 2, 4)
    height = max(least, len(lines) * _LEADING) + 1

    def draw(page: Page, corner: complex) -> None:
        sample(page, corner + complex(column.sample, -height) / 2)
        first = (height - (len(lines) - 1) * _LEADING + _LETTERS) / 2
        _write(page, corner + complex(column.sample + 2, -first), lines)

    return _Row(height, draw)


def _symbol_row(document: Document, column: _Column, entry: Entry) -> _Row:
    picture = _trimmed(entry.picture, column.sample)
    size = paper_size(picture.box, picture.scale)
    return _beside(
        document,
        column,
        entry.title,
        size.imag,
        lambda page, at: page.picture(picture, at - size / 2),
    )


def _trimmed(sample: Picture, width: float) -> Picture:
    """The sample without its empty margins, made smaller only if it is still too wide."""
    places = [at for shape in sample.shapes for path in shape.paths for at in path]
    for centre, radius in (circle for shape in sample.shapes for circle in shape.circles):
        places += [centre - radius * (1 + 1j), centre + radius * (1 + 1j)]
    for text in sample.texts:
        reach = len(text.text) * text.height
        before = {"start": 0, "middle": reach / 2, "end": reach}[text.anchor]
        places += [
            text.at - before - 0.3j * text.height,
            text.at + reach - before + text.height * 1j,
        ]
    if not places:
        return sample
    eastings, northings = [at.real for at in places], [at.imag for at in places]
    used = Box(min(eastings), min(northings), max(eastings), max(northings))
    used, whole = used.grown(0.3 * sample.scale / 1000), sample.box
    box = Box(*map(max, used[:2], whole[:2]), *map(min, used[2:], whole[2:]))
    return Picture(box, max(sample.scale, box.width * 1000 / width), sample.shapes, sample.texts)


def _colour_row(document: Document, column: _Column, colour: str, meaning: str) -> _Row:
    def sample(page: Page, at: complex) -> None:
        page.draw(Pen(colour, 0.7), [at - 6, at + 6])

    return _beside(document, column, meaning, 0, sample)


def _listed_row(document: Document, width: float, item: Listed) -> _Row:
    mark = "".join(wrap(document, item.mark, _LETTERS, _WIDEST_MARK, 1, bold=True))
    plate = max(5, document.text_width(mark, _LETTERS, bold=True) + 2)
    title = wrap(document, item.title, _LETTERS, width - plate - 2, 3)
    text = wrap(document, item.text, _LETTERS, width - plate - 2, 4)
    height = max(1, len(title) + len(text)) * _LEADING + 1.6
    return _Row(height, partial(_draw_listed, item._replace(mark=mark), plate, title, text))


def _draw_listed(
    item: Listed, plate: float, title: list[str], text: list[str], page: Page, corner: complex
) -> None:
    colour = TONES.get(item.tone, TONES["busy"])[0]
    box = Box(corner.real, corner.imag - 3.5, corner.real + plate, corner.imag - 0.3)
    page.rectangle(Pen("", 0, fill=colour), box)
    baseline = corner - 2.75j
    page.text(item.mark, baseline + plate / 2, _LETTERS, "middle", colour="#ffffff", bold=True)
    _write(page, baseline + plate + 2, title)
    _write(page, baseline + plate + 2 - len(title) * _LEADING * 1j, text, GREY)

"""A tile as a small PNG of outlines, for scales and densities at which symbols cannot be read."""

import base64
import io
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageColor

from maps.drawing.colours import NO_SOURCE, SOURCE_COLOURS
from maps.drawing.layers import LAYERS
from maps.drawing.objects import Box
from maps.index.outlines import Numbers, clipped, samples_along, segments_of
from maps.index.overview import LINE, TILE, unpack_tile
from maps.index.schema import Sort

#: A layer, a source, the numbers of some pixels, each at most once, and their ink.
Stroke = tuple[str, str, Numbers, NDArray[np.uint8]]

#: How opaque a pixel is at each level of ink. The faintest can still be seen.
_OPACITIES = (60, 95, 135, 175, 215)
_LEVELS = np.digitize(np.arange(256), [LINE * share for share in (0.3, 0.6, 0.9, 1.6)])
_MOST_SAMPLES = 3_000_000


def stored_strokes(rows: Iterable[tuple[str, str, bytes, bytes]]) -> Iterator[Stroke]:
    return ((layer, source, *unpack_tile(pixels, ink)) for layer, source, pixels, ink in rows)


def sketched_strokes(outlines: Sequence[tuple[Sort, bytes]], box: Box) -> Iterator[Stroke]:
    """Outlines traced at twice the tile's resolution, which smooths them."""
    if not outlines:
        return
    groups: dict[tuple[str, str], int] = {}
    of_object = [groups.setdefault((s.layer, s.source), len(groups)) for s, _ in outlines]
    starts, ends, owners = segments_of(shapely.from_wkb([wkb for _, wkb in outlines]))
    cell = box.width / TILE / 2
    east, north, counts = samples_along(*clipped(starts, ends, box), cell, _MOST_SAMPLES)
    columns, rows = (east - box.west) // cell, (box.north - north) // cell
    inside = (np.minimum(columns, rows) >= 0) & (np.maximum(columns, rows) < 2 * TILE)
    pixels = (rows // 2 * TILE + columns // 2)[inside].astype(np.int64)
    of_sample = np.repeat(np.array(of_object)[owners], counts)[inside]
    found, hits = np.unique(of_sample * TILE**2 + pixels, return_counts=True)
    edges = np.searchsorted(found, np.arange(len(groups) + 1) * TILE**2)
    ink = (hits * (LINE // 2)).clip(0, 255).astype(np.uint8)
    for group, number in groups.items():
        part = slice(edges[number], edges[number + 1])
        yield *group, found[part] % TILE**2, ink[part]


def paint(strokes: Iterable[Stroke], by_source: bool) -> Image.Image | None:
    """Each pixel takes the colour that has the most ink in it. None if there is no ink."""
    inks: dict[str, NDArray[np.uint16]] = {}
    for layer, source, pixels, ink in strokes:
        colour = SOURCE_COLOURS.get(source, NO_SOURCE) if by_source else LAYERS[layer].colour
        if colour not in inks:
            inks[colour] = np.zeros(TILE * TILE, np.uint16)
        inks[colour][pixels] += ink
    if not inks:
        return None
    most, entries = np.zeros(TILE * TILE, np.uint16), np.zeros(TILE * TILE, np.uint8)
    palette = [0, 0, 0, 0]
    # Black comes last, and so wins a tie, as boundaries lie above contours.
    for colour in sorted(inks, reverse=True):
        inked = np.flatnonzero(inks[colour])
        won = inked[inks[colour][inked] >= most[inked]]
        most[won] = inks[colour][won]
        entries[won] = len(palette) // 4 + _LEVELS[most[won].clip(0, 255)]
        for opacity in _OPACITIES:
            palette += [*ImageColor.getrgb(colour), opacity]
    image = Image.frombytes("P", (TILE, TILE), entries.tobytes())
    image.putpalette(palette, "RGBA")
    return image


def image_element(image: Image.Image, most_bytes: int) -> str:
    """An SVG element that covers the tile, of lower resolution if it would be too long."""
    while True:
        file = io.BytesIO()
        image.save(file, "PNG", compress_level=4)
        data = base64.b64encode(file.getvalue()).decode()
        if len(data) <= most_bytes:
            return f'<image width="{TILE}" height="{TILE}" href="data:image/png;base64,{data}"/>'
        side = image.width * 3 // 4
        image = image.resize((side, side), Image.Resampling.NEAREST)

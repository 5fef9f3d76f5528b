"""Pictures of indexed maps, and the square tiles that a browser puts together."""

from collections.abc import Sequence

from PIL import Image

from maps.drawing import renderer
from maps.drawing.layers import content_scale
from maps.drawing.objects import Box
from maps.drawing.picture import Picture
from maps.drawing.svg import to_svg
from maps.index import raster
from maps.index.overview import TILE as TILE
from maps.index.reading import Layers, MapIndex
from maps.index.symbols import last_shown

#: At zoom z, a metre is 2**z pixels.
ZOOMS = range(-10, 8)
#: The scale that each zoom is drawn as. Below these, a tile comes from the overview.
#: Zooms 0 to 2 are drawn smaller than they are, and so magnified, or their text could not be read.
SCALES = {0: 4400, 1: 2660, 2: 1330, 3: 500, 4: 500, 5: 250, 6: 125, 7: 62.5}

#: A screen of 1920 by 1080 pixels meets at most 20 tiles.
MOST_BYTES = 100_000
#: From 1:500 on, symbols and labels are what the reader came for, so only absurd data loses them.
MOST_BYTES_CLOSE_UP = 500_000
#: The objects and the vertices that a tile draws with symbols, and as bare outlines.
MOST_DRAWN = (4000, 400_000)
MOST_SKETCHED = (40_000, 2_000_000)


def picture_of(
    indexes: Sequence[MapIndex],
    box: Box,
    scale: float,
    layers: Layers = None,
    *,
    by_source: bool = False,
    strict: bool = False,
    extract: bool = False,
) -> Picture:
    """Those maps together, with all that the scale shows. `extract` is the renderer's.

    A map that a small scale would leave nearly blank shows more than the scale does. If `strict`,
    it still shows none of the detail that 1:2000 drops.
    """
    around = renderer.surroundings(box, scale)
    objects = [found for index in indexes for found in index.objects(around, scale, layers)]
    if strict and content_scale(scale) > 1000:
        objects = [found for found in objects if last_shown(found.type, found.kind) > 1000]
    return renderer.draw(objects, box, scale, by_source=by_source, extract=extract)


def tile_box(zoom: int, x: int, y: int) -> Box:
    """Rows are counted southwards, as in Leaflet's `CRS.Simple`."""
    side = TILE / 2**zoom
    return Box(x * side, -(y + 1) * side, (x + 1) * side, -y * side)


def tile_svg(
    indexes: Sequence[MapIndex],
    zoom: int,
    x: int,
    y: int,
    layers: Layers = None,
    *,
    by_source: bool = False,
) -> str:
    """A transparent tile. One too dense for symbols shows bare outlines, at a bounded cost."""
    if zoom not in ZOOMS:
        raise ValueError(f"There is no zoom {zoom}.")
    if max(abs(x), abs(y)) >= 2**40:
        return _document(None)
    if zoom < 0:
        return _document(_overview(indexes, zoom, x, y, layers, by_source))
    box, scale = tile_box(zoom, x, y), SCALES[zoom]
    if _is_within(MOST_DRAWN, indexes, renderer.surroundings(box, scale), scale, layers):
        svg = to_svg(picture_of(indexes, box, scale, layers, by_source=by_source), TILE, TILE)
        if len(svg) <= (MOST_BYTES if scale > 500 else MOST_BYTES_CLOSE_UP):
            return svg
    if _is_within(MOST_SKETCHED, indexes, box, scale, layers):
        outlines = [found for index in indexes for found in index.outlines(box, scale, layers)]
        return _document(raster.paint(raster.sketched_strokes(outlines, box), by_source))
    shift = zoom + 1
    image = _overview(indexes, -1, x >> shift, y >> shift, layers, by_source)
    side = TILE >> shift
    left, top = x % 2**shift * side, y % 2**shift * side
    return _document(image and image.crop((left, top, left + side, top + side)))


def _is_within(
    limits: tuple[int, int], indexes: Sequence[MapIndex], box: Box, scale: float, layers: Layers
) -> bool:
    loads = [index.load(box, scale, layers, limits[0] + 1) for index in indexes]
    return all(sum(load[part] for load in loads) <= limits[part] for part in (0, 1))


def _overview(
    indexes: Sequence[MapIndex], zoom: int, x: int, y: int, layers: Layers, by_source: bool
) -> Image.Image | None:
    rows = (row for index in indexes for row in index.overview(zoom, x, y))
    chosen = (row for row in rows if layers is None or row[0] in layers)
    return raster.paint(raster.stored_strokes(chosen), by_source)


def _document(image: Image.Image | None) -> str:
    body = raster.image_element(image, MOST_BYTES - 500) if image else ""
    size = f'width="{TILE}" height="{TILE}" viewBox="0 0 {TILE} {TILE}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'

"""A delivery's map as one SQLite file: its objects, their labels, what changed, and an overview."""

from maps.index.building import build_index
from maps.index.reading import MapIndex
from maps.index.records import STATES, Change, Record, Summary
from maps.index.schema import FORMAT
from maps.index.tiles import TILE, ZOOMS, picture_of, tile_box, tile_svg

__all__ = [
    "FORMAT",
    "STATES",
    "TILE",
    "ZOOMS",
    "Change",
    "MapIndex",
    "Record",
    "Summary",
    "build_index",
    "picture_of",
    "tile_box",
    "tile_svg",
]

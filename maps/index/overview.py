"""The map at scales too small for symbols: which pixels each layer's outlines pass through.

It is made once, from cells of a metre that are pooled in fours for each smaller zoom. A cell is
named by the interleaved bits of its column and row (Morton's order), so one sort serves all zooms:
dropping two bits gives the cell that holds it, and dropping eighteen its tile.
"""

import sqlite3
from collections.abc import Iterator
from functools import cache

import numpy as np
import shapely
from numpy.typing import NDArray

from maps.drawing.objects import Box
from maps.index.outlines import Numbers, clipped, samples_along, segments_of
from maps.index.schema import Sort

TILE = 512
ZOOMS = range(-1, -11, -1)
#: The ink of a pixel that one line crosses.
LINE = 64

_TILE_BITS, _AXIS_BITS = 18, 26
_ORIGIN = 1 << (_AXIS_BITS - 1)
#: Each zoom draws a line this much fainter than the last, so that a town does not become a blot.
_FADING = 0.72
#: The weight of what the smaller scales of a base map leave out.
_MINOR = 0.4
#: How far beyond the extent lines are followed, in metres. Farther out only vertices are marked.
_MARGIN = 20_000
_BATCH, _MOST_SAMPLES, _MOST_HELD = 2000, 2_000_000, 6_000_000
#: Sources are told apart for colouring by source; any other text counts as none.
_SOURCES = frozenset("OADFMBKIX")

_SPREAD = sum((np.arange(1 << 13) >> bit & 1) << 2 * bit for bit in range(13))


def _interleaved(columns: Numbers, rows: Numbers) -> Numbers:
    spread = np.asarray(_SPREAD)
    low = spread[columns & 8191] | spread[rows & 8191] << 1
    return low | (spread[columns >> 13] | spread[rows >> 13] << 1) << 26


def _every_other_bit(code: Numbers, bits: int) -> Numbers:
    return np.asarray(sum((code >> 2 * bit & 1) << bit for bit in range(bits)))


def make_overview(db: sqlite3.Connection, sorts: dict[Sort, int], extent: Box) -> None:
    groups: dict[tuple[str, str], int] = {}
    # A key is the group, the cell, and a last bit for an object that small scales keep.
    stamps = np.zeros(len(sorts) + 1, np.int64)
    for sort, id_ in sorts.items():
        source = sort.source if sort.source in _SOURCES else ""
        group = groups.setdefault((sort.layer, source), len(groups))
        stamps[id_] = group << 2 * _AXIS_BITS + 1 | (sort.scale > 1000)
    for keys in _keys(db, stamps, extent.grown(_MARGIN)):
        db.executemany(
            "INSERT INTO overview VALUES (?, ?, ?, ?, ?, ?, ?)", _tiles(keys, list(groups))
        )


def _keys(db: sqlite3.Connection, stamps: Numbers, window: Box) -> Iterator[Numbers]:
    """In lots of bounded size. A tile's lots are added up when it is drawn."""
    held: list[Numbers] = []
    cursor = db.execute("SELECT sort, wkb FROM objects WHERE ended = '' AND wkb IS NOT NULL")
    while rows := cursor.fetchmany(_BATCH):
        sorts, blobs = zip(*rows, strict=True)
        starts, ends, owners = segments_of(shapely.from_wkb(blobs))
        east, north, counts = samples_along(*clipped(starts, ends, window), 1, _MOST_SAMPLES)
        columns, lines = (
            (axis + _ORIGIN).clip(0, 2 * _ORIGIN - 1).astype(np.int64) for axis in (east, -north)
        )
        stamped = np.repeat(stamps[np.array(sorts)][owners], counts)
        held.append(_interleaved(columns, lines) << 1 | stamped)
        if sum(map(len, held)) > _MOST_HELD:
            yield np.concatenate(held)
            held.clear()
    if held:
        yield np.concatenate(held)


def _tiles(keys: Numbers, groups: list[tuple[str, str]]) -> Iterator[tuple[object, ...]]:
    keys.sort()
    keys = keys[np.append(keys[1:] >> 1 != keys[:-1] >> 1, True)]
    ink = np.where(keys & 1, np.float32(LINE), np.float32(LINE * _MINOR))
    cells = keys >> 1
    for zoom in ZOOMS:
        cells >>= 2
        firsts = _firsts(cells)
        cells = cells[firsts]
        ink = np.add.reduceat(ink, firsts) * np.float32(0.5 if zoom == -1 else _FADING / 2)
        pixels = (cells & (1 << _TILE_BITS) - 1).astype("<u4")
        levels = ink.clip(1, 255).astype(np.uint8)
        firsts = _firsts(cells >> _TILE_BITS)
        tiles, bits = cells[firsts] >> _TILE_BITS, _AXIS_BITS + zoom - _TILE_BITS // 2
        xs, ys = (_every_other_bit(tiles >> shift, bits) - (1 << bits - 1) for shift in (0, 1))
        stops = [*firsts[1:].tolist(), len(cells)]
        for x, y, group, first, stop in zip(
            xs.tolist(),
            ys.tolist(),
            (tiles >> 2 * bits).tolist(),
            firsts.tolist(),
            stops,
            strict=True,
        ):
            blobs = pixels[first:stop].tobytes(), levels[first:stop].tobytes()
            yield zoom, x, y, *groups[group], *blobs


def _firsts(ordered: Numbers) -> Numbers:
    return np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))


@cache
def _pixel_places() -> Numbers:
    codes = np.arange(TILE * TILE)
    return _every_other_bit(codes >> 1, 9) * TILE + _every_other_bit(codes, 9)


def unpack_tile(pixels: bytes, ink: bytes) -> tuple[Numbers, NDArray[np.uint8]]:
    """A stored row's pixels, numbered row by row from the top left, and the ink of each."""
    return _pixel_places()[np.frombuffer(pixels, "<u4")], np.frombuffer(ink, np.uint8)

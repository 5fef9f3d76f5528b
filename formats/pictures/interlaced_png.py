"""Makes a huge interlaced PNG readable in strips.

Such a file holds seven passes, each a small picture of its own (PNG specification, 8.2). The last
has every second row in full, which is ample for a preview.
"""

import os
import struct
import zlib
from collections.abc import Iterator
from typing import IO

#: The first six passes: first column, first row, and the steps across and down.
_EARLY_PASSES = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2))
#: Samples in a pixel, by the type of colour.
_SAMPLES = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_PIECE = 1 << 20


def write_odd_rows(source: IO[bytes], target: IO[bytes]) -> None:
    """Write the last pass of `source` as a PNG that is not interlaced, and half as high."""
    width, height, depth, colour = struct.unpack(">IIBB", os.pread(source.fileno(), 10, 16))
    to_skip = 0
    for left, top, across, down in _EARLY_PASSES:
        if columns := len(range(left, width, across)):
            row_bytes = 1 + (columns * depth * _SAMPLES[colour] + 7) // 8
            to_skip += row_bytes * len(range(top, height, down))
    target.write(b"\x89PNG\r\n\x1a\n")
    _write(target, b"IHDR", struct.pack(">IIBB3x", width, height // 2, depth, colour))
    unpacker, packer = zlib.decompressobj(), zlib.compressobj(1)
    for kind, data in _chunks(source):
        if kind in (b"PLTE", b"tRNS"):
            _write(target, kind, data)
        while kind == b"IDAT" and (rows := unpacker.decompress(data, _PIECE)):
            if packed := packer.compress(rows[to_skip:]):
                _write(target, kind, packed)
            to_skip, data = max(to_skip - len(rows), 0), unpacker.unconsumed_tail
    _write(target, b"IDAT", packer.flush())
    _write(target, b"IEND", b"")
    target.flush()


def _chunks(file: IO[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """Each chunk's type and data. A long chunk comes in several pieces."""
    at = 8
    while len(head := os.pread(file.fileno(), 8, at)) == 8:
        length, kind = struct.unpack(">I4s", head)
        for start in range(0, length, _PIECE):
            yield kind, os.pread(file.fileno(), min(_PIECE, length - start), at + 8 + start)
        at += length + 12


def _write(file: IO[bytes], kind: bytes, data: bytes) -> None:
    file.write(struct.pack(">I", len(data)) + kind + data)
    file.write(struct.pack(">I", zlib.crc32(kind + data)))

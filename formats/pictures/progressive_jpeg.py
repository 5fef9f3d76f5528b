"""A huge progressive JPEG at an eighth of its size.

libjpeg holds every coefficient of such a file, up to six bytes a pixel, however small the result.
But the file's first scans give the mean of each block of 8 × 8 pixels, and that is a preview
already. They are decoded here, as in ITU-T T.81, G.1.2.1.
"""

import mmap
import re
import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, product
from typing import IO, Any

_PROGRESSIVE, _HUFFMAN, _END, _SCAN, _QUANTISATION = 0xC2, 0xC4, 0xD9, 0xDA, 0xDB
_RESTART_INTERVAL, _ADOBE = 0xDD, 0xEE
_MARKER = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")
_RESTART = re.compile(rb"\xff+[\xd0-\xd7]")

#: For each 16 bits that may come next: the length of the code they start with, and its symbol.
_Codes = list[tuple[int, int]]


@dataclass
class _Component:
    """Brightness or one colour. `across` and `down` are its blocks in one unit of the picture."""

    across: int
    down: int
    table: int
    #: Blocks in a row of `means`, and what one step of a mean is worth.
    stride: int = 0
    step: float = 0
    means: "array[int]" = field(default_factory=lambda: array("h"))


def block_means(file: IO[bytes]) -> Any:
    """A Pillow image, or None for a JPEG that is not progressive or not in grey or YCbCr."""
    data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    frame, interval = None, 0
    steps: dict[int, int] = {}
    codes: dict[int, _Codes] = {}
    for marker, body, end in _segments(data):
        if marker == _QUANTISATION:
            steps.update(_first_steps(body))
        elif marker == _HUFFMAN:
            codes.update(_code_tables(body))
        elif marker == _RESTART_INTERVAL:
            interval = int.from_bytes(body)
        elif marker == _ADOBE and body[11:12] == b"\0" and body.startswith(b"Adobe"):
            return None
        elif marker == _PROGRESSIVE and body[5] in (1, 3):
            frame = _Frame(body)
        elif marker == _SCAN:
            if frame is None:
                return None
            if body[-3] == 0 and body[-1] < 16:  # The means, and not a refinement of them.
                following = _MARKER.search(data, end)
                frame.read_scan(body, data[end : following and following.start()], codes, interval)
                if all(component.step for component in frame.components.values()):
                    return frame.picture(steps)
    raise ValueError("the JPEG ends before its first scans do")


def _segments(data: mmap.mmap) -> Iterator[tuple[int, bytes, int]]:
    """Each segment's marker, its content and where it ends."""
    at = 2
    while (found := _MARKER.search(data, at)) and found[0][1] != _END:
        start = found.end()
        at = start + int.from_bytes(data[start : start + 2])
        yield found[0][1], data[start + 2 : at], at


def _first_steps(body: bytes) -> Iterator[tuple[int, int]]:
    while body:
        size = 2 if body[0] >> 4 else 1
        yield body[0] & 15, int.from_bytes(body[1 : 1 + size])
        body = body[1 + 64 * size :]


def _code_tables(body: bytes) -> Iterator[tuple[int, _Codes]]:
    while body:
        lengths = [length for length in range(1, 17) for _ in range(body[length])]
        codes: _Codes = []
        for length, symbol in zip(lengths, body[17:], strict=False):
            codes += [(length, symbol)] * (1 << (16 - length))
        yield body[0], codes
        body = body[17 + len(lengths) :]


class _Frame:
    def __init__(self, header: bytes) -> None:
        self.height, self.width = struct.unpack_from(">HH", header, 1)
        self.components = {
            name: _Component(sampling >> 4, sampling & 15, table)
            for name, sampling, table in struct.iter_unpack("3B", header[6:])
        }
        #: The size of a unit in pixels, and how many units cover the picture.
        self.unit_width = 8 * max(each.across for each in self.components.values())
        self.unit_height = 8 * max(each.down for each in self.components.values())
        self.columns = -(-self.width // self.unit_width)
        self.rows = -(-self.height // self.unit_height)
        for each in self.components.values():
            each.stride = self.columns * each.across
            each.means = array("h", [0]) * (each.stride * self.rows * each.down)

    def read_scan(
        self, header: bytes, data: bytes, codes: dict[int, _Codes], interval: int
    ) -> None:
        scanned = [
            (self.components[name], codes[tables >> 4])
            for name, tables in struct.iter_unpack("2B", header[1:-3])
        ]
        columns, rows, alone = self.columns, self.rows, len(scanned) == 1
        blocks: list[_Block] = []
        for number, (each, table) in enumerate(scanned):
            each.step = (1 << (header[-1] & 15)) / 8
            across, down = (1, 1) if alone else (each.across, each.down)
            if alone:  # Then a unit is one block, and none lies wholly outside the picture.
                columns = -(-self.width * each.across // self.unit_width)
                rows = -(-self.height * each.down // self.unit_height)
            blocks += [
                (number, table, each.means, down * each.stride, across, y * each.stride + x)
                for y, x in product(range(down), range(across))
            ]
        units = product(range(rows), range(columns))
        for run in _RESTART.split(data):
            _read_run(run.replace(b"\xff\0", b"\xff"), islice(units, interval or None), blocks)
        if next(units, None):
            raise ValueError("the scan is cut short")

    def picture(self, steps: dict[int, int]) -> Any:
        import numpy as np
        from PIL import Image

        size = self.columns * self.unit_width // 8, self.rows * self.unit_height // 8
        planes = []
        for each in self.components.values():
            means = np.asarray(each.means, np.float32).reshape(-1, each.stride)
            levels = means * (each.step * steps[each.table]) + 128.5
            planes.append(Image.fromarray(levels.clip(0, 255).astype(np.uint8)).resize(size))
        picture = planes[0] if len(planes) == 1 else Image.merge("YCbCr", planes).convert("RGB")
        return picture.crop((0, 0, -(-self.width // 8), -(-self.height // 8)))


#: A block of a unit: its component's number, codes and means, then the steps in those means to the
#: unit below and to the next unit, and its own place within the unit.
_Block = tuple[int, _Codes, "array[int]", int, int, int]


def _read_run(data: bytes, units: Iterator[tuple[int, int]], blocks: list[_Block]) -> None:
    """Each mean is stored as its difference from the last: a code for its length, then its bits."""
    last, bit = [0, 0, 0], 0
    padded = data + bytes(5)
    for row, column in units:
        for number, codes, means, below, beside, within in blocks:
            window = int.from_bytes(padded[bit >> 3 : (bit >> 3) + 5]) >> (8 - (bit & 7))
            length, size = codes[(window >> 16) & 0xFFFF]
            if size:
                difference = (window >> (32 - length - size)) & ((1 << size) - 1)
                if not difference >> (size - 1):
                    difference -= (1 << size) - 1
                last[number] += difference
            bit += length + size
            means[row * below + column * beside + within] = last[number]
    if bit > 8 * len(data):
        raise ValueError("the scan is cut short")

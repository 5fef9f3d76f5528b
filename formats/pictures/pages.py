"""Counts and draws the pages of a scan. A file's decoder is imported only when it is needed."""

import re
from collections.abc import Iterator
from typing import IO

from formats.messages import Refusal, msg

_SIGNATURES = {
    "jpeg": rb"\xff\xd8\xff",
    "png": rb"\x89PNG",
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "gif": rb"GIF8",
    "webp": rb"RIFF....WEBP",
    "bmp": rb"BM",
    "pdf": rb".*%PDF-",
}


def count(file: IO[bytes]) -> Iterator[int]:
    yield _count(file, _kind(file))


def draw(file: IO[bytes], index: int, side: int) -> Iterator[bytes]:
    """The page `index`, from 0, as a JPEG that is at most `side` pixels long."""
    kind = _kind(file)
    if not 0 <= index < _count(file, kind):
        raise Refusal(msg("This file cannot be shown as a picture. Download it instead."))
    if kind == "pdf":
        from formats.pictures.pdf import draw_pdf

        yield draw_pdf(file, index, side)
    else:
        from formats.pictures.raster import draw_raster

        yield draw_raster(file, kind, index, side)


def _count(file: IO[bytes], kind: str) -> int:
    if kind == "pdf":
        from formats.pictures.pdf import open_pdf

        return len(open_pdf(file))
    from formats.pictures.raster import count_frames

    return count_frames(file, kind)


def _kind(file: IO[bytes]) -> str:
    file.seek(0)
    head = file.read(1024)
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return kind
    raise Refusal(
        msg(
            "This file cannot be shown as a picture: only PDF, JPEG, PNG, TIFF, BMP, GIF and WebP "
            "have a preview. Download it instead."
        )
    )

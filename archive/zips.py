"""Entries of a ZIP, written and read piece by piece with their SHA-256."""

import hashlib
import time
from collections.abc import Iterable, Iterator
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


def pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    while piece := file.read(1 << 20):
        yield piece


def add(archive: ZipFile, name: str, pieces: Iterable[bytes]) -> str:
    """Write an entry of any size, and return its digest."""
    entry, digest = ZipInfo(name, time.localtime()[:6]), hashlib.sha256()
    entry.compress_type = ZIP_DEFLATED
    with archive.open(entry, "w", force_zip64=True) as target:
        for piece in pieces:
            digest.update(piece)
            target.write(piece)
    return digest.hexdigest()


def digest_of(archive: ZipFile, name: str) -> str:
    digest = hashlib.sha256()
    with archive.open(name) as entry:
        for piece in pieces_of(entry):
            digest.update(piece)
    return digest.hexdigest()

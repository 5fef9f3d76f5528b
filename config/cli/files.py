"""Reading the files that a command is given, and writing its output whole or not at all."""

import io
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from formats.limits import check_size, too_large
from formats.messages import Refusal, listing, located, msg

MAX_BYTES = 500_000_000


def read_input(path: str) -> bytes:
    """A file's bytes; `-` is standard input."""
    if path == "-":
        data = sys.stdin.buffer.read(MAX_BYTES + 1)
    elif os.path.getsize(path) > MAX_BYTES:
        raise too_large(path, MAX_BYTES)
    else:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    check_size(data, path, MAX_BYTES)  # A pipe does not tell its size beforehand.
    return data


def open_input(path: str) -> IO[bytes]:
    """For readers that seek, which a pipe cannot."""
    return Path(path).open("rb") if os.path.isfile(path) else io.BytesIO(read_input(path))


def write_output(path: str | None, pieces: Iterable[str]) -> None:
    """UTF-8 text to a file, or to standard output if there is no path."""
    if path in (None, "-"):
        sys.stdout.buffer.writelines(piece.encode() for piece in pieces)
        sys.stdout.buffer.flush()
        return
    target = Path(str(path))
    if target.exists() and not target.is_file():  # A device or a pipe cannot be replaced.
        with target.open("wb") as file:
            file.writelines(piece.encode() for piece in pieces)
        return
    with output_file(str(path)) as staged, staged.open("wb") as file:
        file.writelines(piece.encode() for piece in pieces)


@contextmanager
def output_file(path: str) -> Iterator[Path]:
    """A scratch file that takes the place of `path` at the end."""
    target = Path(path).resolve()
    with _scratch(target.parent) as scratch:
        yield scratch / "part"
        (scratch / "part").replace(target)


@contextmanager
def output_folder(path: str) -> Iterator[Path]:
    """A scratch folder whose content moves to `path` at the end. Nothing there is overwritten."""
    target = Path(path).resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    with _scratch(target if target.exists() else target.parent) as scratch:
        staged = scratch / "out"
        staged.mkdir()
        yield staged
        if not target.exists():
            staged.rename(target)
            return
        entries = sorted(staged.iterdir())
        if taken := [entry.name for entry in entries if (target / entry.name).exists()]:
            cause = msg("the folder already holds %(names)s. Choose another.", names=listing(taken))
            raise Refusal(located(cause, path))
        for entry in entries:
            entry.rename(target / entry.name)


@contextmanager
def _scratch(parent: Path) -> Iterator[Path]:
    if not parent.is_dir():
        raise Refusal(located(msg("there is no such folder."), str(parent)))
    scratch = Path(tempfile.mkdtemp(prefix=".psip-", dir=parent))
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch)

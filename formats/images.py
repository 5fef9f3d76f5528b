"""A page of a scan as a JPEG, so that a browser shows a picture and never opens the file itself.

The file is decoded by `formats.pictures`, in a process of its own with limits.
"""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from formats.confined import Failed, OutOfMemory, OutOfTime, run_confined
from formats.messages import Refusal, msg

LONG_SIDE = 2000
_MAX_SECONDS = 120
#: Each thread of a decoder would hold its own strips of the picture.
_ENVIRONMENT = {"VIPS_CONCURRENCY": "1", "OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}
#: How many pages one server process has drawn at a time. Other requests wait their turn.
_TURNS = threading.BoundedSemaphore(3)


def count_pages(file: IO[bytes]) -> int:
    """0 for a file that is no picture and no PDF, or is damaged."""
    try:
        return _decode("count", file)
    except Refusal:
        return 0


def page_as_jpeg(file: IO[bytes], page: int) -> bytes:
    """Pages count from 1. A page that cannot be shown is refused, with the cause."""
    with _TURNS:
        return _decode("draw", file, page - 1, LONG_SIDE)


def _decode(function: str, file: IO[bytes], *arguments: int) -> Any:
    try:
        with _on_disk(file) as stored:
            (result,) = run_confined(
                f"formats.pictures.pages:{function}",
                stored,
                *arguments,
                seconds=_MAX_SECONDS,
                environment=_ENVIRONMENT,
            )
    except OutOfMemory as failure:
        cause = msg(
            "This page needs more memory than a preview may take. "
            "Download the file, or save it again as a plain TIFF, PNG or JPEG."
        )
        raise Refusal(cause) from failure
    except OutOfTime as failure:
        cause = msg(
            "This page was not drawn within %(seconds)s seconds. Download the file instead.",
            seconds=_MAX_SECONDS,
        )
        raise Refusal(cause) from failure
    except Failed as failure:
        cause = msg("This file cannot be shown as a picture: it is damaged or incomplete.")
        raise Refusal(cause) from failure
    return result


@contextmanager
def _on_disk(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """The file itself, or a temporary copy if it is only in memory."""
    try:
        file.fileno()
    except (OSError, AttributeError):
        with tempfile.TemporaryFile() as copy:
            file.seek(0)
            shutil.copyfileobj(file, copy)
            yield copy
    else:
        yield file

"""A workbook's cells, from calamine. As a program it reads standard input and pickles them."""

import io
import pickle
import resource
import subprocess
import sys
from contextlib import suppress
from typing import Any

Cells = list[tuple[str, list[list[Any]]]]

_MAX_MEMORY, _MAX_SECONDS = 4 * 2**30, 120


def read_cells(data: bytes) -> Cells:
    """Each sheet's name and rows."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        (title, book.get_sheet_by_name(title).to_python(skip_empty_area=False))
        for title in book.sheet_names
    ]


def read_cells_apart(data: bytes) -> Cells:
    """In a process of its own: on a damaged binary file calamine can abort the one that it is in."""
    command = [sys.executable, "-P", __file__]
    done = subprocess.run(
        command, input=data, capture_output=True, check=True, timeout=_MAX_SECONDS
    )
    return pickle.loads(done.stdout)  # noqa: S301 - written by the lines below


if __name__ == "__main__":
    with suppress(ValueError):  # A lower limit stands already.
        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    pickle.dump(read_cells(sys.stdin.buffer.read()), sys.stdout.buffer)

"""Runs a function in a process of its own, with limits on memory, time and output.

Workbooks and pictures are decoded this way. A file that is built to exhaust memory, or that crashes
a decoder, then costs one short-lived process and never the web server.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from formats.messages import Refusal

#: What the process may allocate. With the code of its libraries it stays under 500 MB.
MAX_MEMORY = 440_000_000
MAX_OUTPUT = 400_000_000

#: What native libraries print when an allocation fails.
_OUT_OF_MEMORY = (
    b"memory allocation of",
    b"failed to allocate",
    b"out of memory",
    b"insufficient memory",
    b"bad_alloc",
)
_START = (
    "import sys; sys.path += sys.argv[3:]; sys.path.insert(0, sys.argv[2]); "
    "from formats.confined_child import serve; serve(sys.argv[1])"
)


class Failed(Exception):
    """The function raised an error other than `Refusal`, or its process crashed."""


class OutOfMemory(Failed):
    """The function needed more than `MAX_MEMORY`."""


class OutOfTime(Failed):
    """The function did not finish in time, and was stopped."""


def run_confined(
    function: str,
    file: IO[bytes],
    *arguments: object,
    seconds: int,
    environment: Mapping[str, str] | None = None,
) -> Iterator[Any]:
    """Yield what the generator `function`, named as `module:name`, yields in the other process.

    It is called with the file and `arguments`, which must be plain literals. `file` must be a real
    file on disk. A `Refusal` that it raises is raised here; any other end raises `Failed`.
    """
    call = ascii((function, arguments, MAX_MEMORY, MAX_OUTPUT, seconds))
    root = str(Path(__file__).parent.parent)
    # Without `site` (-S) Python starts sooner; it is given this process's path instead.
    command = [sys.executable, "-P", "-S", "-c", _START, call, root, *filter(None, sys.path)]
    file.flush()
    position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            status = subprocess.call(
                command,
                stdin=file,
                stdout=output,
                stderr=errors,
                timeout=seconds,
                env={**os.environ, **(environment or {})},
            )
        except subprocess.TimeoutExpired:
            raise OutOfTime from None
        finally:  # The two processes share the position in the file.
            os.lseek(file.fileno(), position, os.SEEK_SET)
        if status:
            errors.seek(max(errors.seek(0, 2) - 4000, 0))
            said = errors.read()
            short = b"MemoryError" in said or any(sign in said.lower() for sign in _OUT_OF_MEMORY)
            raise (OutOfMemory if short else Failed)(said.decode(errors="replace"))
        end = output.seek(0, 2)
        output.seek(0)
        while output.tell() < end:
            result = pickle.load(output)  # noqa: S301 - written by `serve`
            if isinstance(result, Refusal):
                raise result
            yield result

"""What a command takes, with all its threads and processes. It reads Linux's /proc."""

import os
import re
import resource
import subprocess
import tempfile
import threading
import time
from collections.abc import Container, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

#: In seconds, from one look at the memory to the next.
_INTERVAL = 0.05


class Usage(NamedTuple):
    seconds: float
    processor_seconds: float
    #: The sum of the peaks of the processes that ran at one time.
    peak_mb: float


def usage_of(
    command: Sequence[str], output: Path | None = None, statuses: Container[int] = (0,)
) -> Usage:
    """Run a command to its end. Raises if it ends with another status."""
    peaks, ended = [0.0], threading.Event()

    def watch(pid: int) -> None:
        while not ended.wait(_INTERVAL):
            peaks.append(_peak_mb(pid))

    with open(output or os.devnull, "wb") as printed, tempfile.TemporaryFile() as said:
        start, used = time.perf_counter(), _processor_seconds()
        with subprocess.Popen(command, stdout=printed, stderr=said) as process:
            threading.Thread(target=watch, args=(process.pid,), daemon=True).start()
        seconds = time.perf_counter() - start
        ended.set()
        if process.returncode not in statuses:
            said.seek(0)
            raise RuntimeError(f"{command[0]} failed: {said.read().decode(errors='replace')}")
    return Usage(seconds, _processor_seconds() - used, max(peaks))


def _processor_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def _peak_mb(pid: int) -> float:
    total, folder = 0.0, Path(f"/proc/{pid}")
    with suppress(OSError):  # It has just ended.
        if found := re.search(r"VmHWM:\s*(\d+)", (folder / "status").read_text()):
            total += int(found[1]) / 1024
        for children in folder.glob("task/*/children"):
            total += sum(_peak_mb(int(child)) for child in children.read_text().split())
    return total

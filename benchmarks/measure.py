"""What the benchmarks share."""

import os
import platform
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

PSIP = (sys.executable, "-m", "config.cli")


def fastest(*contenders: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each one's best time in seconds. They take turns, so that a busy moment hits them all."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for position, contender in enumerate(contenders):
            start = time.perf_counter()
            contender()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def own_peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def run_for_peak_mb(command: Sequence[str | Path], output: Path | None = None) -> float:
    """Run a command to its end and return the peak memory of its largest process."""
    # A child's peak starts from its parent's size at the fork, so a small process does the forking.
    meter = (
        "import resource, subprocess, sys; status = subprocess.call(sys.argv[2:], "
        "stdout=open(sys.argv[1], 'w')); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); "
        "sys.exit(status > 1)"
    )
    printed = subprocess.check_output(
        [sys.executable, "-S", "-c", meter, output or os.devnull, *command]
    )
    return int(printed) / 1024


class Scorecard:
    """Prints each figure beside its target; `status` is 1 if any is missed."""

    def __init__(self) -> None:
        self.status = 0
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    def at_least(self, what: str, value: float, target: float) -> None:
        self._row(what, value, f">= {target:g}", value >= target)

    def at_most(self, what: str, value: float, target: float) -> None:
        self._row(what, value, f"<= {target:g}", value <= target)

    def _row(self, what: str, value: float, target: str, met: bool) -> None:
        print(f"{'met   ' if met else 'MISSED'} {what}: {value:.4g} (target {target})", flush=True)
        self.status |= not met

"""How pyHanko is run inside a server."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


def run_pyhanko(work: Callable[[], T]) -> T:
    """Run in a thread of its own: pyHanko starts an event loop, and the caller may have one."""
    # It logs a traceback for each bad upload, quoting certificate subjects, which hold PESELs.
    for name in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()

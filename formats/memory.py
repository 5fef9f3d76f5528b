"""For work that makes millions of objects and keeps them all."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Python's cycle collector would walk them again and again, so time would outgrow the input."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def collect_newest() -> None:
    """While the collector is paused: free the cycles made since the last call, such as a batch of
    saved records. What survives is not walked again."""
    gc.collect(0)

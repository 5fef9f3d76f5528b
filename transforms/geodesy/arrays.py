"""Array types, and work in blocks on every core."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

MAX_THREADS = 4


def plane(x: Floats, y: Floats) -> Complexes:
    z = np.empty(np.shape(x), np.complex128)
    z.real, z.imag = x, y
    return z


def horner(coefficients: Sequence[complex], z: Complexes) -> Complexes:
    """The polynomial c0 + c1·z + c2·z² + …"""
    value = np.full_like(z, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        value *= z
        value += coefficient
    return value


def in_blocks(count: int, size: int, work: Callable[[slice], None]) -> None:
    """Call `work` on consecutive slices of `range(count)`.

    NumPy releases the interpreter lock, so threads use the cores. BLAS is held to one thread
    meanwhile: its own would compete with these, and could change the order of its sums.
    """

    def quietly(start: int) -> None:
        with np.errstate(all="ignore"):  # Callers test their results; warnings would only be noise.
            work(slice(start, min(start + size, count)))

    starts = range(0, count, size)
    if len(starts) <= 1:
        for start in starts:
            quietly(start)
        return
    threads = min(os.cpu_count() or 1, MAX_THREADS)
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(threads) as pool:
        list(pool.map(quietly, starts))

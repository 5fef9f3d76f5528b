"""Fuzzing of every reader. `run` says how to use it."""

from benchmarks.fuzz.damage import mutated
from benchmarks.fuzz.run import HANG_SECONDS, Hang, attempt, main
from benchmarks.fuzz.subjects import Reader, readers

__all__ = ["HANG_SECONDS", "Hang", "Reader", "attempt", "main", "mutated", "readers"]

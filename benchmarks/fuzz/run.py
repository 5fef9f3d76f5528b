"""Seeded damage to made-up files: every reader must give a result or a `Refusal`.

`python -m benchmarks.fuzz --cases 500` tries that many files on each reader. A fault is printed
with its case's number, and `--only READER --first NUMBER --cases 1` repeats it.
"""

import argparse
import logging
import os
import random
import signal
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import django

from benchmarks.fuzz.damage import mutated
from benchmarks.fuzz.subjects import readers
from formats.messages import Refusal

#: Processor time after which a case counts as a hang.
HANG_SECONDS = 10


class Hang(BaseException):
    """Not an `Exception`, which a reader might take for damage."""


@contextmanager
def _bounded() -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise Hang

    before = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def attempt(name: str, number: int) -> bool:
    """Whether that case was read, rather than refused."""
    reader, dice = readers()[name], random.Random(f"{name} {number}")  # noqa: S311
    data = mutated(dice.choice(reader.seeds), dice)
    try:
        reader.read(data)
    except Refusal as refusal:
        "\n".join(refusal.lines()).encode()  # It must be fit to show.
        return False
    return True


def _fuzz(name: str, numbers: range) -> int:
    read, faults, places = 0, 0, set()
    for number in numbers:
        try:
            with _bounded():
                read += attempt(name, number)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # A panic in a Rust library is no `Exception`.
            faults += 1
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            place = f"{type(error).__name__} at {os.path.relpath(own.filename)}:{own.lineno}"
            if place not in places:
                places.add(place)
                print(f"  {name}, case {number}: {place}: {str(error)[:100]!a}")
    print(f"{name}: {len(numbers)} cases, {read} read, {faults} faults", flush=True)
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fuzz", description=__doc__)
    parser.add_argument("--cases", type=int, default=500, help="for each reader")
    parser.add_argument("--first", type=int, default=0, help="the first case's number")
    parser.add_argument("--only", nargs="+", metavar="READER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(PSIP_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        logging.disable()
        if unknown := set(options.only or ()) - set(readers()):
            parser.error(f"{', '.join(unknown)}: choose from {', '.join(readers())}")
        numbers = range(options.first, options.first + options.cases)
        return int(sum(_fuzz(name, numbers) for name in options.only or readers()) > 0)

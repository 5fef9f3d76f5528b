"""Indexing a map against ogr2ogr's conversion, and how the cost of a view grows with the map.

Run as `python -m benchmarks.maps`. On a busy machine, `--cpu` compares processor time instead.
"""

import argparse
import math
import resource
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.gml import JOB, convert
from benchmarks.made_up_map import write_made_up_map
from benchmarks.measure import Scorecard, run_for_peak_mb
from maps.drawing.objects import Box
from maps.index import TILE, ZOOMS, MapIndex, build_index, tile_svg

SCREEN = (1920, 1080)
#: The zoom that is drawn as 1:500.
CLOSE = 3
_INDEX = """
import sys, pathlib, maps.index
job = pathlib.Path(sys.argv[1])
maps.index.build_index([(job.name, lambda: job.open("rb"))], job.with_suffix(".index"))
"""

Clock = Callable[[], float]


def processor_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best_times(clock: Clock, rounds: int, *contenders: Callable[[], object]) -> list[float]:
    """They take turns, so that a busy moment hits them all."""
    times: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds):
        for own, contender in zip(times, contenders, strict=True):
            start = clock()
            contender()
            own.append(clock() - start)
    return [min(own) for own in times]


def index(job: Path) -> None:
    build_index([(job.name, lambda: job.open("rb"))], job.with_suffix(".index"))


def extent(path: Path) -> Box:
    with MapIndex(path) as opened:
        assert opened.summary.extent
        return opened.summary.extent


def screenful(path: Path, zoom: int) -> int:
    """Draw every tile of a screen in the map's middle, each from a newly opened index.

    Return their bytes. The screen is taken to meet as many tiles as one can.
    """
    box = extent(path)
    columns = _tiles_across((box.west + box.east) / 2 * 2**zoom, SCREEN[0])
    rows = _tiles_across(-(box.south + box.north) / 2 * 2**zoom, SCREEN[1])
    size = 0
    for x in columns:
        for y in rows:
            with MapIndex(path) as opened:
                size += len(tile_svg([opened], zoom, x, y).encode())
    return size


def _tiles_across(middle: float, pixels: int) -> range:
    count = math.ceil(pixels / TILE) + 1
    first = round(middle / TILE - count / 2)
    return range(first, first + count)


def zoom_of_whole(path: Path) -> int:
    box = extent(path)
    return math.floor(math.log2(min(SCREEN[0] / box.width, SCREEN[1] / box.height)))


def race(card: Scorecard, clock: Clock, what: str, job: Path) -> None:
    ours, theirs = best_times(clock, 3, partial(index, job), partial(convert, job))
    print(f"{what}: indexing {ours:.2f} s; ogr2ogr {theirs:.2f} s")
    card.at_most(f"indexing's time over ogr2ogr's, {what}", ours / theirs, 1)


def views(card: Scorecard, clock: Clock, small: Path, large: Path) -> None:
    for what, zooms, target in (
        ("a view at 1:500", (CLOSE, CLOSE), 1.5),
        ("the view of the whole", (zoom_of_whole(small), zoom_of_whole(large)), 3),
    ):
        contenders = partial(screenful, small, zooms[0]), partial(screenful, large, zooms[1])
        few, many = best_times(clock, 5, *contenders)
        print(f"{what}: {few:.3f} s at zoom {zooms[0]}; {many:.3f} s at zoom {zooms[1]}")
        card.at_most(f"{what}, the large map's time over the small one's", many / few, target)
    sizes = {zoom: screenful(large, zoom) / 1e6 for zoom in ZOOMS}
    print("MB by zoom:", ", ".join(f"{zoom}: {size:.2f}" for zoom, size in sizes.items()))
    card.at_most("the largest screenful, MB", max(sizes.values()), 2)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", type=int, default=5_000, help="objects in the small map")
    parser.add_argument("--large", type=int, default=500_000, help="objects in the large map")
    parser.add_argument("--race", type=int, default=50_000, help="objects given to ogr2ogr too")
    parser.add_argument("--cpu", action="store_true", help="compare processor time")
    options = parser.parse_args()
    if not JOB.exists() or not shutil.which("ogr2ogr"):
        print("This needs ../shared/formats and ogr2ogr (gdal-bin).", file=sys.stderr)
        return 2
    card, clock = Scorecard(), processor_time if options.cpu else time.perf_counter
    with tempfile.TemporaryDirectory() as folder:
        job, small, large = (Path(folder, f"{name}.gml") for name in ("job", "small", "large"))
        race(card, clock, "the real job", Path(shutil.copyfile(JOB, job)))
        write_made_up_map(job, options.race)
        race(card, clock, f"{options.race} made-up objects", job)
        write_made_up_map(small, options.small)
        index(small)
        write_made_up_map(large, options.large)
        start = clock()
        peak = run_for_peak_mb([sys.executable, "-c", _INDEX, large])
        small, large = small.with_suffix(".index"), large.with_suffix(".index")
        print(f"{options.large} objects: {clock() - start:.1f} s, {large.stat().st_size >> 20} MB")
        card.at_most("memory while indexing, MB", peak, 1000)
        views(card, clock, small, large)
    return card.status


if __name__ == "__main__":
    sys.exit(main())

"""The whole `psip check-gml` against ogr2ogr's mere conversion, and its growth with size.

The input is a real 15 MB job, and copies of it side by side. docs/gml-rules.md has the method.
"""

import argparse
import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.measure import Scorecard
from benchmarks.usage import Usage, usage_of

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared/formats"
JOB = SHARED / "samples/gml2015/GK.6640.1.1738.2021_BDOT5004.gml"
#: A small job of the 2021 model, and how many copies of it make 15 MB.
JOB_2021, COPIES_2021 = SHARED / "samples/gml2021/cgeo_BDOT500.gml", 44
CHECK = (str(ROOT / "psip"), "check-gml", "--json", "--strict")
SCHEMAS = ("--schemas", str(SHARED / "xsd"))
#: By the number of copies: how many times as fast as ogr2ogr the check must be.
SPEEDS = {1: 1.5, 10: 2.0}
#: In kilometres, from one copy to the next.
STEP = 3

_UUID_START = re.compile(rb"[0-9a-fA-F]{2}(?=[0-9a-fA-F]{6}-[0-9a-fA-F]{4}-)")
_ID_WITHOUT_UUID = re.compile(rb'gml:id="(?![^"]*\x01)')
_NORTHING = re.compile(rb"(?<=[> ])5\d{3}(?=\d{3}(?:\.\d+)?\s)")


def enlarge(times: int, target: Path, job: Path = JOB) -> None:
    """Copies side by side, with identifiers of their own: repeats would cost less memory."""
    data = job.read_bytes()
    start, end = data.index(b"<gml:featureMember"), data.rindex(b"</gml:FeatureCollection")
    # Marked once, since a regular expression over every copy would take longer than the check.
    body = _ID_WITHOUT_UUID.sub(b'gml:id="c\1', _UUID_START.sub(b"\1", data[start:end]))
    kilometres = {int(each) for each in _NORTHING.findall(body)}
    body = _NORTHING.sub(b"\2\\g<0>", body)
    with target.open("wb") as file:
        file.write(data[:start])
        for copy in range(times):
            moved = body.replace(b"\1", b"%02d" % copy)
            for kilometre in kilometres:
                moved = moved.replace(b"\2%d" % kilometre, b"%d" % (kilometre + STEP * copy))
            file.write(moved)
        file.write(data[end:])


def _conversion(job: Path) -> list[str]:
    """The command, once all that an earlier one left is gone."""
    for left in (".gpkg", ".gfs"):  # The second is a cache, which a first conversion lacks.
        job.with_suffix(left).unlink(missing_ok=True)
    options = ("--config", "GML_SKIP_CORRUPTED_FEATURES", "YES", "-f", "GPKG")
    return ["ogr2ogr", *options, str(job.with_suffix(".gpkg")), str(job)]


def convert(job: Path) -> None:
    subprocess.run(_conversion(job), check=True, capture_output=True)


def _area(folder: Path, north: int, east: int) -> tuple[str, str]:
    """The option for a boundary of 1,000 points that holds every copy."""
    turns = (math.tau * number / 1000 for number in range(1000))
    points = ((north + 180e3 * math.cos(turn), east + 50e3 * math.sin(turn)) for turn in turns)
    path = folder / f"area-{east}.txt"
    path.write_text("".join(f"{n} {x:.2f} {y:.2f}\n" for n, (x, y) in enumerate(points, 1)))
    return "--area", str(path)


def _check(job: Path, options: list[str], schema: str, objects: int) -> Usage:
    """Fails unless the report shows that all the work was done."""
    printed = job.with_suffix(".json")
    usage = usage_of([*CHECK, *options, str(job)], printed, statuses=(0, 1))
    report = json.loads(printed.read_bytes())
    assert report["schema_checked"] and report["strict"] and schema in report["schemas"][0]
    assert sum(report["counts"]["features"].values()) == objects
    assert not {"duplicate-id", "outside-obreb", "wrong-zone"} & set(report["counts"]["rules"])
    return usage


def _race(job: Path, check: Callable[[], Usage], rounds: int, rival: bool) -> tuple[Usage, float]:
    """The check's usage, and how many times as fast as ogr2ogr it is (NaN without the rival)."""
    ours, theirs = [], []
    for _ in range(rounds):  # They take turns, so that a busy moment hits both.
        ours.append(check())
        if rival:
            theirs.append(usage_of(_conversion(job)))
    usage = _typical("the check", ours)
    return usage, _typical("ogr2ogr", theirs).seconds / usage.seconds if rival else math.nan


def _typical(name: str, runs: list[Usage]) -> Usage:
    seconds, processor, memory = zip(*runs, strict=True)
    usage = Usage(median(seconds), median(processor), max(memory))
    print(
        f"  {name}: {usage.seconds:.2f} s ({min(seconds):.2f} to {max(seconds):.2f}), "
        f"processor {usage.processor_seconds:.2f} s, {usage.peak_mb:.0f} MB",
        flush=True,
    )
    return usage


def _official(card: Scorecard, folder: Path, sizes: list[int], rounds: int) -> None:
    job, each_copy = folder / "job.gml", math.nan
    options = [*SCHEMAS, "--system", "2000/18", *_area(folder, 5_700_000, 6_482_000)]
    for copies in sizes:
        if copies == 1:
            shutil.copyfile(JOB, job)
        else:
            enlarge(copies, job)
        print(f"{job.stat().st_size / 1e6:.0f} MB of the 2015 model, with the official schemas")
        check = partial(_check, job, options, "BDOT500 2015", 9_402 * copies)
        if copies == sizes[0]:
            check()  # The launcher's first run installs and compiles.
        rival = copies <= max(SPEEDS)
        usage, speed = _race(job, check, rounds if rival else 1, rival)
        if copies in SPEEDS:
            card.at_least("times as fast as ogr2ogr", speed, SPEEDS[copies])
        if copies != sizes[0]:
            growth = usage.seconds / copies / each_copy
            card.at_most("time for each copy, over that of the size before", growth, 1.25)
        card.at_most("memory, MB", usage.peak_mb, 1000)
        each_copy = usage.seconds / copies


def _built_in(folder: Path, rounds: int) -> None:
    job = folder / "job.gml"
    enlarge(COPIES_2021, job, JOB_2021)
    print(f"{job.stat().st_size / 1e6:.0f} MB of the 2021 model, with the built-in one")
    options = ["--system", "2000/24", *_area(folder, 5_790_000, 8_431_000)]
    objects = job.read_bytes().count(b"<gml:featureMember")
    _, speed = _race(job, partial(_check, job, options, "PSIP", objects), rounds, rival=True)
    print(f"       times as fast as ogr2ogr: {speed:.3g} (no target)")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = partial(parser.add_argument, type=int, metavar="N")
    add("--copies", nargs="+", choices=range(1, 51), default=[1, 10, 50], help="default 1 10 50")
    add("--rounds", choices=range(1, 100), default=3, help="runs of each command; default 3")
    arguments = parser.parse_args()
    if not (JOB.exists() and shutil.which("ogr2ogr") and sys.platform == "linux"):
        print("This needs Linux, ../shared/formats and ogr2ogr (gdal-bin).", file=sys.stderr)
        return 2
    card = Scorecard()
    with tempfile.TemporaryDirectory() as folder:
        _official(card, Path(folder), sorted(set(arguments.copies)), arguments.rounds)
        _built_in(Path(folder), arguments.rounds)
    return card.status


if __name__ == "__main__":
    sys.exit(main())

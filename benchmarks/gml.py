"""The full check of a real 15 MB job against ogr2ogr's mere conversion, and its growth with size."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.measure import PSIP, Scorecard, fastest, run_for_peak_mb

SHARED = Path(__file__).resolve().parents[2] / "shared/formats"
JOB = SHARED / "samples/gml2015/GK.6640.1.1738.2021_BDOT5004.gml"
CHECK = (*PSIP, "check-gml", "--json", "--schemas", str(SHARED / "xsd"))

_UUID_START = re.compile(rb"[0-9a-fA-F]{2}(?=[0-9a-fA-F]{6}-[0-9a-fA-F]{4}-)")
_GML_ID = re.compile(rb'gml:id="')
_NORTHING = re.compile(rb"(?<=[> ])5\d{3}(?=\d{3}(?:\.\d+)? )")


def enlarge(times: int, target: Path) -> None:
    """Copies side by side, with identifiers of their own: repeats would cost less memory."""
    data = JOB.read_bytes()
    start, end = data.index(b"<gml:featureMember"), data.rindex(b"</gml:FeatureCollection")
    # Marked once, since a regular expression over every copy would take longer than the check.
    body = _GML_ID.sub(b'gml:id="c\1', _UUID_START.sub(b"\1", data[start:end]))
    kilometres = {int(each) for each in _NORTHING.findall(body)}
    body = _NORTHING.sub(b"\2\\g<0>", body)
    with target.open("wb") as file:
        file.write(data[:start])
        for copy in range(times):
            moved = body.replace(b"\1", b"%02d" % copy)
            for kilometre in kilometres:
                moved = moved.replace(b"\2%d" % kilometre, b"%d" % (kilometre + 2 * copy))
            file.write(moved)
        file.write(data[end:])


def convert(job: Path) -> None:
    for left in (".gpkg", ".gfs"):  # The second is a cache, which a first conversion lacks.
        job.with_suffix(left).unlink(missing_ok=True)
    options = ("--config", "GML_SKIP_CORRUPTED_FEATURES", "YES", "-f", "GPKG")
    command = ["ogr2ogr", *options, str(job.with_suffix(".gpkg")), str(job)]
    subprocess.run(command, check=True, capture_output=True)


def timed_check(job: Path, times: int) -> tuple[float, float]:
    start, printed = time.perf_counter(), job.with_suffix(".json")
    peak = run_for_peak_mb([*CHECK, job], printed)
    seconds = time.perf_counter() - start
    report = json.loads(printed.read_bytes())
    assert report["schema_checked"] and report["counts"]["rules"] == {"old-geometry": times}
    print(f"{times}x: {seconds:.1f} s, {peak:.0f} MB")
    return seconds, peak


def main() -> int:
    if not JOB.exists() or not shutil.which("ogr2ogr"):
        print("This needs ../shared/formats and ogr2ogr (gdal-bin).", file=sys.stderr)
        return 2
    card = Scorecard()
    with tempfile.TemporaryDirectory() as folder:
        job = Path(shutil.copyfile(JOB, Path(folder, "job.gml")))
        check = partial(subprocess.run, [*CHECK, str(job)], check=True, capture_output=True)
        ours, theirs = fastest(check, partial(convert, job), rounds=3)
        print(f"the check: {ours:.2f} s; ogr2ogr: {theirs:.2f} s")
        card.at_most("the check's time over ogr2ogr's", ours / theirs, 1)
        for times in (10, 50):
            enlarge(times, job)
            seconds, peak = timed_check(job, times)
            card.at_most(f"time per copy at {times}x over that at 1x", seconds / times / ours, 1.25)
            card.at_most(f"memory at {times}x, MB", peak, 1000)
    return card.status


if __name__ == "__main__":
    sys.exit(main())

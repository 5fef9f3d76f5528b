"""The comparison of a land register: growth with size, memory, and the overlay's speed."""

import io
import runpy
import sys
import time
from pathlib import Path

import shapely

from benchmarks.measure import Scorecard, fastest, own_peak_mb
from formats.egib.from_swde import read_swde
from protocols.comparison.overlay import NOISE, Layer, overlay
from protocols.comparison.run import Source, compare_files

SMALL, LARGE = 5_000, 50_000

# Run by its path, because importing the demo's package needs a database's settings.
made_up_cadastre = runpy.run_path(str(Path(__file__).parents[1] / "config/demo/cadastre.py"))[
    "made_up_cadastre"
]


def seconds_per_parcel(data: bytes, count: int) -> float:
    start = time.process_time()
    compare_files([Source("made-up.swd", lambda: io.BytesIO(data))])
    seconds = time.process_time() - start
    print(f"{count} parcels, {len(data) / 1e6:.0f} MB: {seconds:.2f} s of processor time")
    return seconds / count


def overlay_gain(data: bytes) -> float:
    register = read_swde(io.BytesIO(data), "register.swd")
    parcels, contours = (
        Layer([item.id for item in items], [item.geometry for item in items])
        for items in (register.parcel_shapes, register.class_contours)
    )

    def loop() -> int:
        count = 0
        for parcel in parcels.geometries:
            near = contours.geometries[contours.tree.query(parcel, predicate="intersects")]
            count += int((shapely.area(shapely.intersection(parcel, near)) > NOISE).sum())
        return count

    assert loop() == sum(map(len, overlay(parcels, contours)))
    ours, theirs = fastest(lambda: overlay(parcels, contours), loop, rounds=3)
    print(f"overlay of {len(parcels.labels)} parcels: {ours:.3f} s; the loop: {theirs:.3f} s")
    return theirs / ours


def main() -> int:
    card = Scorecard()
    small, large = made_up_cadastre(parcels=SMALL), made_up_cadastre(parcels=LARGE)
    growth = seconds_per_parcel(large, LARGE) / seconds_per_parcel(small, SMALL)
    card.at_most("time per parcel, 50,000 against 5,000", growth, 1.3)
    card.at_most("peak MB, with the made-up file in memory", own_peak_mb(), 2000)
    gain = overlay_gain(made_up_cadastre(parcels=2_000))
    card.at_least("overlay against a per-parcel loop", gain, 1.5)
    return card.status


if __name__ == "__main__":
    sys.exit(main())

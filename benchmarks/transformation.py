"""Stage I, `psip convert` and Hausbrandt on a million points. Needs cs2cs (Debian's proj-bin).

python -m benchmarks.transformation
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyproj

from benchmarks.measure import PSIP, Scorecard, fastest, own_peak_mb, run_for_peak_mb
from formats.points import write_points
from transforms.geodesy.arrays import Complexes, Floats, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.hausbrandt import hausbrandt
from transforms.geodesy.transformer import Transformer

POINTS, FIT_POINTS = 1_000_000, 3199


def stage_one(card: Scorecard, x: Floats, y: Floats) -> None:
    ours = Transformer(SYSTEMS["1965/1"], SYSTEMS["2000/24"])
    peer = pyproj.Transformer.from_crs(3120, 2179)
    mine, theirs = fastest(lambda: ours.transform(x, y), lambda: peer.transform(x, y))
    card.at_least(f"stage I, {mine:.2f} s against pyproj's {theirs:.2f} s, ratio", theirs / mine, 3)


def convert(card: Scorecard, x: Floats, y: Floats, folder: Path) -> None:
    numbered, bare, out = folder / "numbered", folder / "bare", folder / "out"
    with numbered.open("w") as file:
        file.writelines(write_points([str(n) for n in range(1, POINTS + 1)], x, y, decimals=2))
    np.savetxt(bare, np.column_stack([x, y]), "%.2f")
    ours = [*PSIP, "convert", "--from", "1965/1", "--to", "2000/24", str(numbered), "-o", str(out)]
    peer = ["cs2cs", "-f", "%.4f", "EPSG:3120", "EPSG:2179", str(bare)]
    peaks = []
    mine, theirs = fastest(
        lambda: peaks.append(run_for_peak_mb(ours)), lambda: run_for_peak_mb(peer, folder / "peer")
    )
    card.at_least(f"convert, {mine:.2f} s against cs2cs's {theirs:.2f} s, ratio", theirs / mine, 2)
    card.at_most("convert, peak MB", max(peaks), 1000)


def broadcast(points: Complexes, fit: Complexes, residuals: Complexes) -> Complexes:
    """Annex 5, eq. 13, as plain chunked NumPy."""
    result = np.empty_like(points)
    values = np.column_stack([residuals.real, residuals.imag])
    fit_x, fit_y = fit.real.copy(), fit.imag.copy()
    for start in range(0, len(points), 2000):
        part = points[start : start + 2000, np.newaxis]
        weights = 1 / ((part.real - fit_x) ** 2 + (part.imag - fit_y) ** 2)
        result[start : start + 2000] = plane(*(weights @ values).T) / weights.sum(axis=1)
    return result


def corrections(card: Scorecard, points: Complexes, random: np.random.Generator) -> None:
    # Each fit point lies 1 mm to 10 m from one of the points: the case that loses digits.
    fit = points[:FIT_POINTS] + 10 ** random.uniform(-3, 1, FIT_POINTS)
    residuals = plane(*random.normal(0, 0.03, (2, FIT_POINTS)))
    results: dict[str, Complexes] = {}
    mine, theirs = fastest(
        lambda: results.update(ours=hausbrandt(points, fit, residuals)),
        lambda: results.update(plain=broadcast(points, fit, residuals)),
        rounds=2,
    )
    card.at_least(f"Hausbrandt, {mine:.2f} s against {theirs:.2f} s, ratio", theirs / mine, 5)
    difference = float(np.abs(results["ours"] - results["plain"]).max())
    card.at_most("Hausbrandt, largest difference in mm", 1000 * difference, 0.01)


def main() -> int:
    if not shutil.which("cs2cs"):
        sys.exit("cs2cs is missing: install Debian's proj-bin.")
    card, random = Scorecard(), np.random.default_rng(1965)
    x = random.uniform(5_390_000, 5_416_000, POINTS).round(2)
    y = random.uniform(4_740_000, 4_767_000, POINTS).round(2)
    stage_one(card, x, y)
    with tempfile.TemporaryDirectory() as folder:
        convert(card, x, y, Path(folder))
    corrections(card, plane(x, y), random)
    card.at_most("this process with its peers, peak MB", own_peak_mb(), 1000)
    return card.status


if __name__ == "__main__":
    sys.exit(main())

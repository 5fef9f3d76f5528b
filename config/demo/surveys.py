"""Made-up levelling, lengths and angles."""

import math
from itertools import pairwise

import numpy as np

from formats.points import read_points
from formats.points.writer import quote_numbers
from formats.surveys import read_sections
from transforms.geodesy.arrays import plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.tools.reductions import arc_to_chord, height_share, projection_share

_HEADER = "# Dane zmyślone, do pokazu i testów\n"
_BENCHMARKS = {"Rp1": 204.318, "Rp2": 187.652, "Rp3": 221.907}
_JUNCTIONS = {"W1": 198.4, "W2": 193.1, "W3": 210.7, "W4": 202.9}
_LINES = ("Rp1 W1", "Rp2 W2", "Rp3 W3", "W1 W2", "W2 W3", "W3 W1", "W1 W4", "W2 W4", "W3 W4")
_HEIGHT = 200.0
_TRAVERSE = 12
_STATIONS_A_KM = 10


def made_up_levelling() -> tuple[str, str]:
    """Sections and benchmarks of a class III network: nine lines of three sections."""
    random = np.random.default_rng(72)
    heights = _BENCHMARKS | _JUNCTIONS
    sections = "od do długość[km] dh_tam[m] dh_powrót[m]\n"
    for number, line in enumerate(_LINES, 1):
        first, last = line.split()
        between = [f"{number}01", f"{number}02"]
        for point in between:
            heights[point] = (heights[first] + heights[last]) / 2 + random.uniform(-4, 4)
        for start, end in pairwise([first, *between, last]):
            length, rise = random.uniform(0.5, 1.4), heights[end] - heights[start]
            there, back = random.uniform(-0.002, 0.002, 2) * math.sqrt(length)
            sections += f"{start} {end} {length:.2f} {rise + there:.4f} {back - rise:.4f}\n"
    benchmarks = "".join(f"{point} {height:.3f}\n" for point, height in _BENCHMARKS.items())
    return _HEADER + sections, f"{_HEADER}nr H\n{benchmarks}"


def made_up_stations(sections: str) -> str:
    """The field book from which both runs of these sections could have been summed."""
    random, book = np.random.default_rng(71), "od do dh1[m] dh2[m]\n"
    for _, ends, (length, *runs) in read_sections(sections.encode(), "sections").rows:
        for (start, end), rise in zip((ends, ends[::-1]), runs, strict=False):
            count = 2 * math.ceil(length * _STATIONS_A_KM / 2)
            steps = (rise / count + random.uniform(-0.3, 0.3, count)).round(4)
            steps[-1] += rise - steps.sum()
            for step, half in zip(steps, random.integers(-7, 8, count) / 10_000, strict=True):
                book += f"{start} {end} {step + half:.4f} {step - half:.4f}\n"
    return _HEADER + book


def made_up_observations(points: str) -> str:
    """A traverse from the first point of a 1965/1 list, always on to the nearest one."""
    listed = read_points(points.encode(), "points")
    numbers, z = quote_numbers(listed.numbers), plane(listed.x, listed.y)
    order, free = [0], z != z[0]
    while free.any() and len(order) < _TRAVERSE:
        order.append(int(np.where(free, np.abs(z - z[order[-1]]), np.inf).argmin()))
        free &= z != z[order[-1]]
    random, system = np.random.default_rng(31), SYSTEMS["1965/1"]
    names, heights, z = [numbers[i] for i in order], listed.heights(_HEIGHT)[order], z[order]
    scale = 1 + projection_share(system, z[:-1], z[1:])
    scale *= 1 + height_share(system, (heights[:-1] + heights[1:]) / 2)
    lengths = np.abs(np.diff(z)) / scale + random.uniform(-0.015, 0.015, len(scale))
    left, station, right = z[:-2], z[1:-1], z[2:]
    bend = arc_to_chord(system, station, right) - arc_to_chord(system, station, left)
    angles = (np.angle((right - station) / (left - station)) - bend) * 200 / math.pi
    angles = (angles + random.uniform(-0.003, 0.003, len(angles))) % 400
    return "".join(
        [
            _HEADER,
            "# od do długość[m]\n",
            *(f"{' '.join(names[i : i + 2])} {value:.3f}\n" for i, value in enumerate(lengths)),
            "# lewy stanowisko prawy kąt[g]\n",
            *(f"{' '.join(names[i : i + 3])} {value:.4f}\n" for i, value in enumerate(angles)),
        ]
    )

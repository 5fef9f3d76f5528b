"""A made-up control network near Jarosław, catalogued in 1965/1 and in 2000/24."""

from dataclasses import dataclass

import numpy as np

from formats.points import read_points, write_points
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer

CENTRE = 5_401_000 + 4_753_000j
BLUNDER = "1027"
_HEADER = "# Dane zmyślone, do pokazu i testów\n"


@dataclass(frozen=True)
class Network:
    """The texts of its point lists."""

    points: str
    fit: str
    fit_with_blunder: str
    fit_in_source: str
    control: str


def made_up_network(others: int = 1500, height: float = 200) -> Network:
    """40 fit points, 4 control points of kind (a), one of kind (b), and `others` inside them."""
    random = np.random.default_rng(57)

    def scattered(count: int, radius: float) -> Complexes:
        return radius * np.sqrt(random.random(count)) * np.exp(2j * np.pi * random.random(count))

    ring = 12_000 * np.exp(2j * np.pi * np.arange(12) / 12) + scattered(12, 900)
    fit = np.concatenate([ring, scattered(28, 9500)])
    known = (CENTRE + np.concatenate([fit, scattered(4, 8000)])).round(2)
    # The old network bends gently, and each catalogued point has an error of its own.
    bend = 0.025 * (np.sin(known.imag / 4000) + 1j * np.cos(known.real / 5000))
    exact = Transformer(SYSTEMS["1965/1"], SYSTEMS["2000/24"])(known, height)
    catalogue = (exact + bend + scattered(len(known), 0.02)).round(2)
    fit_numbers = [str(1001 + i) for i in range(40)]
    control_numbers = ["2001", "2002", "2003", "2004", "3015"]
    twin = fit_numbers.index("1015")
    blundered = catalogue[:40].copy()
    blundered[fit_numbers.index(BLUNDER)] += 0.45 - 0.2j
    numbers = [*fit_numbers, *control_numbers, *(str(100_001 + i) for i in range(others))]
    return Network(
        points=_text(
            numbers, np.concatenate([known, [known[twin]], CENTRE + scattered(others, 9000)])
        ),
        fit=_text(fit_numbers, catalogue[:40]),
        fit_with_blunder=_text(fit_numbers, blundered),
        fit_in_source=_text(fit_numbers, known[:40]),
        control=_text(control_numbers, np.append(catalogue[40:], catalogue[twin])),
    )


def made_up_local(text: str) -> str:
    """A list in 1965/1 as a town's own system would have it: shifted, turned and slightly bent."""
    points = read_points(text.encode(), "1965")
    z = points.x + 1j * points.y - CENTRE
    return _text(points.numbers, 50_000 + 30_000j + z * (0.9999 + 0.012j) + 2e-9 * z**2)


def _text(numbers: list[str], z: Complexes) -> str:
    return _HEADER + "".join(write_points(numbers, z.real, z.imag, decimals=2))

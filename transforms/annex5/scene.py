"""What the sketch and the map show, in the plane of the target system."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from formats.boundary import Boundary
from transforms.annex5.checks import hull_of
from transforms.annex5.compute import Outcome
from transforms.annex5.roles import Indices
from transforms.geodesy.arrays import Complexes, plane
from transforms.outline import outline_in

#: More ordinary points than this are thinned evenly; fit and control points never are.
MAX_DRAWN = 5000


@dataclass(frozen=True)
class Mark:
    number: str
    #: "fit", "suspect", "excluded", "control", "outside" or "point".
    kind: str
    position: complex
    #: Catalogue minus stage I, in metres.
    deviation: complex = 0j


@dataclass(frozen=True)
class Scene:
    marks: list[Mark]
    hull: Complexes
    outline: list[Complexes]
    thinned: bool

    @property
    def arrow_scale(self) -> float:
        """Metres on the ground for each metre of deviation: a round figure that suits the extent."""
        return round_figure(extent(self.hull) / 15 / 0.04)

    def to_json(self) -> dict[str, Any]:
        def pairs(z: Complexes) -> list[list[float]]:
            return [[round(p.real, 2), round(p.imag, 2)] for p in z.tolist()]

        def figures(mark: Mark) -> list[float]:
            z, d = mark.position, mark.deviation
            return [round(value, 4) for value in (z.real, z.imag, d.real, d.imag)]

        return {
            "marks": [[mark.number, mark.kind, *figures(mark)] for mark in self.marks],
            "hull": pairs(self.hull),
            "outline": [pairs(ring) for ring in self.outline],
            "thinned": self.thinned,
            "arrow_scale": self.arrow_scale,
        }


def extent(z: Complexes) -> float:
    return float(max(np.ptp(z.real), np.ptp(z.imag)))


def round_figure(value: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is not above `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(step * power for step in (1, 2, 5) if step * power <= value * 1.000001)


def build_scene(outcome: Outcome, boundary: Boundary | None) -> Scene:
    one, roles, numbers = outcome.one, outcome.roles, outcome.task.points.numbers
    plain = np.setdiff1d(outcome.others, roles.excluded.index, assume_unique=True)
    is_outside = np.isin(plain, one.outside)
    marks = [
        Mark(numbers[i], kind, complex(outcome.final[i]))
        for kind, indices in (("point", plain[~is_outside]), ("outside", plain[is_outside]))
        for i in _thinned(indices)
    ]
    thinned = len(marks) < len(plain)
    suspects = set(one.suspects)
    for kind, known in (
        ("fit", roles.fit),
        ("control", roles.control),
        ("excluded", roles.excluded),
    ):
        figures = zip(one.result[known.index].tolist(), one.deviations(known).tolist(), strict=True)
        for number, (position, deviation) in zip(known.numbers, figures, strict=True):
            marks.append(
                Mark(number, "suspect" if number in suspects else kind, position, deviation)
            )
    hull = plane(*shapely.get_coordinates(hull_of(one.result[roles.fit.index])).T)
    return Scene(marks, hull, outline_in(boundary, outcome.task.target), thinned)


def _thinned(indices: Indices) -> Indices:
    return indices[:: max(1, math.ceil(len(indices) / MAX_DRAWN))]

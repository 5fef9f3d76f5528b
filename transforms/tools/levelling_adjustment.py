"""A levelling network by weighted least squares, the benchmarks held fixed (G-2, § 86)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from transforms.tools.levelling_routes import Graph, Section


@dataclass(frozen=True)
class Adjustment:
    #: Of the new points, in metres.
    heights: dict[str, float]
    #: Their mean errors in millimetres; empty where nothing is redundant.
    errors: dict[str, float]
    #: Adjusted minus measured rise of each section, in millimetres.
    residuals: list[float]
    #: Each residual over its own mean error; None for a section that nothing else checks.
    standardised: list[float | None]
    redundancy: int
    #: In millimetres for a kilometre of levelling.
    m0: float | None


def adjust(sections: Sequence[Section], fixed: Mapping[str, float]) -> Adjustment:
    """Every point must be connected to a fixed benchmark.

    A weight is one over the length. Among sections levelled both ways, a single run gets half.
    """
    rough = dict(fixed)
    via: dict[str, int] = {}
    for point in Graph(sections).spread(fixed, via):
        if point not in fixed:
            s = sections[via[point]]
            rough[point] = rough[s.start] + s.rise if point == s.end else rough[s.end] - s.rise
    new = list(dict.fromkeys(p for s in sections for p in (s.start, s.end) if p not in fixed))
    count = len(new)
    column = {point: i for i, point in enumerate(new)}
    # All fixed benchmarks share one more row and column, which stay out of the solution.
    start = np.array([column.get(s.start, count) for s in sections])
    end = np.array([column.get(s.end, count) for s in sections])
    single = 2 if any(s.back is not None for s in sections) else 1
    weights = np.array([1 / (s.length * (single if s.back is None else 1)) for s in sections])
    misses = np.array([(s.rise - rough[s.end] + rough[s.start]) * 1000 for s in sections])

    normal, right = np.zeros((count + 1, count + 1)), np.zeros(count + 1)
    for this, other, sign in ((end, start, 1), (start, end, -1)):
        np.add.at(normal, (this, this), weights)
        np.add.at(normal, (this, other), -weights)
        np.add.at(right, this, sign * weights * misses)
    cofactors = np.pad(np.linalg.inv(normal[:count, :count]), (0, 1))
    shifts = cofactors @ right
    residuals = shifts[end] - shifts[start] - misses
    redundancy = len(sections) - count
    m0 = math.sqrt(float(weights @ residuals**2) / redundancy) if redundancy else None
    spare = 1 / weights - (
        cofactors[end, end] + cofactors[start, start] - 2 * cofactors[start, end]
    )
    return Adjustment(
        heights={point: rough[point] + float(shifts[i]) / 1000 for point, i in column.items()},
        errors={p: m0 * math.sqrt(cofactors[i, i]) for p, i in column.items() if m0 is not None},
        residuals=residuals.tolist(),
        standardised=[
            float(abs(v) / (m0 * math.sqrt(q))) if m0 and m0 > 1e-6 and q * p > 1e-7 else None
            for v, q, p in zip(residuals, spare, weights, strict=True)
        ],
        redundancy=redundancy,
        m0=m0,
    )

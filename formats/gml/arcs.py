"""Circular arcs as lines of the same area. Points are complex numbers, in metres."""

import cmath
import math

#: How far the line may stray from the arc.
TOLERANCE = 0.001
MAX_STEPS = 5_000


def sweep(centre: complex, start: complex, end: complex, angle: float) -> list[complex]:
    """The points after `start`, turning by `angle` radians, up to exactly `end`.

    Chords always cut area off, so the inner points are moved out by the fraction of a millimetre
    that gives it back. The steps are equal, so neighbours that share an arc share its points.
    """
    arm = start - centre
    steps = math.ceil(abs(angle) * max(math.sqrt(abs(arm) / (8 * TOLERANCE)), 8))
    steps = min(max(steps, 2), MAX_STEPS)
    step = angle / steps
    if step == 0:
        return [end]
    # The fan of triangles equals the sector when (steps - 2)·k² + 2·k = angle / sin(step).
    ratio = angle / math.sin(step)
    stretch = ratio / (1 + math.sqrt(1 + (steps - 2) * ratio))
    return [*(centre + arm * cmath.rect(stretch, i * step) for i in range(1, steps)), end]


def through(a: complex, b: complex, c: complex, *, whole: bool = False) -> list[complex] | None:
    """The arc from `a` through `b` to `c`, or the whole circle. None if there is no such thing."""
    u, v = b - a, c - a
    if v == 0:
        if u == 0 or whole:
            return None
        # A closed arc: its middle point lies opposite its start.
        return [a, *sweep(a + u / 2, a, b, math.pi), *sweep(a + u / 2, b, a, math.pi)]
    cross = (u.conjugate() * v).imag
    if abs(cross) <= 1e-6 * abs(v):
        return None if whole else [a, b, c]
    centre = a + 1j * (u * abs(v) ** 2 - v * abs(u) ** 2) / (2 * cross)
    sign = math.copysign(1, cross)
    points = [a]
    for start, end in [(a, b), (b, c), (c, a)][: 3 if whole else 2]:
        angle = sign * cmath.phase((end - centre) / (start - centre)) % math.tau
        points += sweep(centre, start, end, sign * angle)
    return points

"""Points that lie far from all the others."""

from collections.abc import Iterator, Sequence
from itertools import product

import shapely

#: In metres. Cells up to two apart are one group, so a stray is over 2 km from the rest.
CELL = 1_000
_AROUND = list(product(range(-2, 3), repeat=2))
#: A larger group is a place of its own, such as a second village.
MAX_GROUP = 10


def strays(points: Sequence[tuple[float, float]]) -> Iterator[tuple[int, float]]:
    """Each stray's position in `points`, and its distance from the nearest that is not one."""
    groups = _groups(points)
    limit = min(MAX_GROUP, max(map(len, groups), default=0) // 2)
    lost = [index for group in groups if len(group) <= limit for index in group]
    if not lost:
        return
    rest = [points[index] for group in groups if len(group) > limit for index in group]
    _, distances = shapely.STRtree(shapely.points(rest)).query_nearest(
        shapely.points([points[index] for index in lost]), return_distance=True, all_matches=False
    )
    yield from zip(lost, distances.tolist(), strict=True)


def _groups(points: Sequence[tuple[float, float]]) -> list[list[int]]:
    cells: dict[tuple[int, int], list[int]] = {}
    for index, (x, y) in enumerate(points):
        cells.setdefault((int(x // CELL), int(y // CELL)), []).append(index)
    groups = []
    while cells:
        start, group = cells.popitem()
        waiting = [start]
        while waiting:
            row, column = waiting.pop()
            for down, across in _AROUND:
                if (cell := (row + down, column + across)) in cells:
                    group += cells.pop(cell)
                    waiting.append(cell)
        groups.append(group)
    return groups

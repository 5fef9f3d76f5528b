"""A building's outline, from a record that may hold several.

SWDE lets one record draw a building twice, say its ground floor and its overall outline, as
elements of different codes or names (ust. 42). It fixes no codes for them.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import shapely

from formats.messages import Message
from formats.swde.outlines import Ring, build

#: Parts that share less than this, in m², only touch.
_TOUCHING = 0.01


class Outline(NamedTuple):
    geometry: shapely.Geometry | None
    fault: Message | None = None
    #: Whether it is one of several that the record gives.
    chosen: bool = False


def building_outline(
    rings: list[Ring], points: Mapping[str, complex], area: float | None
) -> Outline:
    """Parts side by side are joined. Of elements that cover each other, the one nearest to the
    registered `area` is taken or, without an area, the ground floor's or the first."""
    whole, fault = build(rings, points)
    if whole is None or len(rings) == 1 or whole.is_valid:
        return Outline(whole, fault)
    if (joined := _joined(whole)) is not None:
        return Outline(joined)
    drawn = {}
    for element, own in _by_element(rings).items():
        geometry, _ = build(own, points)
        if geometry is None or (joined := _joined(geometry)) is None:
            return Outline(whole)
        drawn[element] = joined
    best = min(
        drawn,
        key=lambda name: (abs(drawn[name].area - area) if area else 0, "przyz" not in name.lower()),
    )
    apart = [part for part in drawn.values() if part.intersection(drawn[best]).area < _TOUCHING]
    return Outline(shapely.union_all([drawn[best], *apart]), chosen=True)


def _joined(geometry: shapely.Geometry) -> shapely.Geometry | None:
    """Its parts as one valid geometry, or None if they are broken or cover each other."""
    parts = shapely.get_parts(geometry)
    if not shapely.is_valid(parts).all():
        return None
    union = shapely.union_all(parts)
    return union if geometry.area - union.area < _TOUCHING else None


def _by_element(rings: list[Ring]) -> dict[str, list[Ring]]:
    """By code or, where all have one code, by name. Any other hole goes with the ring before it."""
    by_name = len({ring.element[0] for ring in rings if not ring.hole}) == 1
    names = {ring.element[by_name] for ring in rings if not ring.hole}
    groups: dict[str, list[Ring]] = defaultdict(list)
    name = ""
    for ring in rings:
        if ring.element[by_name] in names:
            name = ring.element[by_name]
        groups[name].append(ring)
    return groups

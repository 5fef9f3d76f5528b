"""The plan of the village, and of the hamlets that stand in for other obręby."""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise

import shapely

from config.demo.village import commons, editing, homes, roads
from config.demo.village.frames import Plot, Street
from config.demo.village.networks import Networks
from config.demo.village.site import Caption, Parcel, Site, area, areas_of, place_of, unit

#: Radians from east, at the junction.
_BEARING = 0.24
_MAIN = {"kerb": 3, "front": 9, "k": -1.2, "lamps": 5.5, "w": 6.7, "g": 7.9, "t": -4.2, "e": -8.1}
_LANE = {"kerb": 2.25, "front": 6, "k": -1.0, "w": 3.3, "g": 4.6, "e": -3.4, "t": -4.7}
#: Chainages along the main street, from the junction.
_GREEN, _SCHOOL, _STREAM, _BRIDGE = (33, 70), (-26, 44), (70, 91), (75.5, 85.5)
#: How far up the lane the plots of the main street end, and its own begin.
_REAR = 62
_FIELD = 58


def village(centre: complex, seed: int) -> Site:
    """A street with a lane at `centre`, a school, a green, and a stream under a bridge."""
    site = Site(centre, seed, registered=True)
    street = Street(centre, lambda s: _BEARING - 0.17 * math.sin(s / 62), -190, 240, offsets=_MAIN)
    north = cmath.rect(1, _BEARING) * 1j
    lane = Street(
        centre, lambda s: cmath.phase(north) + max(0, s - 70) / 420, 0, 168, offsets=_LANE
    )

    def sideways(chainage: float) -> complex:
        """Boundaries are older than the street, and follow its bends only in part."""
        return north if abs(chainage) < 7 else unit(0.7 * north + 0.3j * street.along(chainage))

    def left_rear(chainage: float, front: complex) -> complex:
        direction = sideways(chainage)
        return front + direction * (_REAR - ((front - centre) / north).real) / (
            (direction / north).real
        )

    def right_rear(chainage: float, front: complex) -> complex:
        return front - sideways(chainage) * (61 + 1.5 * math.sin(chainage / 17))

    east = _cuts(site, _STREAM[1], street.end)
    left_cuts = [*_cuts(site, street.start, -6), 6, *_GREEN, *east]
    right_cuts = [*_cuts(site, street.start, _SCHOOL[0]), _SCHOOL[1], _STREAM[0], *east]
    left = _row(site, street, 1, left_cuts, left_rear)
    right = _row(site, street, -1, right_cuts, right_rear)
    mouth, green = left.pop(-6), left.pop(_GREEN[0])
    banks, school = (left.pop(_STREAM[0]), right.pop(_STREAM[0])), right.pop(_SCHOOL[0])
    school = Plot(street, -1, school.front, school.rear)
    up_lane = [_lane_row(site, lane, side) for side in (1, -1)]

    site.parcel(_road(left_cuts, right_cuts, street), "dr", Caption(street.at(-52, 1.6)))
    lane_sides = [[plots[0].front[0], *(plot.front[1] for plot in plots)] for plots in up_lane]
    lane_outline = area([mouth.front[0], *lane_sides[0], *lane_sides[1][::-1], mouth.front[1]])
    site.parcel(lane_outline, "dr", Caption(lane.at(52, 1.2), lane.along(52)))
    plots = [*left.values(), *right.values(), *up_lane[0], *up_lane[1]]
    unbuilt = {
        id(plots[2]): homes.orchard,
        id(right[east[2]]): homes.orchard,
        id(up_lane[1][1]): homes.building_site,
    }
    parcels = [unbuilt.get(id(plot), homes.homestead)(site, plot) for plot in plots]
    behind = [(p, parcel) for p, parcel in zip(plots, parcels, strict=True) if p.street is street]
    behind += [(green, commons.green(site, green)), (school, commons.school(site, school))]
    _stream(site, street, banks)
    _fields(site, behind)
    commons.cross(site, street.at(_GREEN[0] + 19, 12.5), street.along(_GREEN[0] + 19))
    roads.main_street(site, street, [*plots, school], lane=lane, paved=_SCHOOL, bridge=_BRIDGE)
    Networks(site, street, lane).lay([*plots, school], school, _BRIDGE)
    editing.clear(site)
    return site


def hamlet(centre: complex, seed: int) -> Site:
    """A short street of houses, all of it in BDOT500."""
    site = Site(centre, seed, registered=False)
    bearing = site.chance.uniform(-0.9, 0.9)
    street = Street(centre, lambda s: bearing + s / 700, -65, 65, offsets=_MAIN)

    def row(side: int) -> list[Plot]:
        cuts, inward = _cuts(site, street.start, street.end), side * 1j * cmath.rect(48, bearing)
        return list(_row(site, street, side, cuts, lambda _, front: front + inward).values())

    plots = row(1) + row(-1)
    for plot in plots:
        homes.homestead(site, plot)
    roads.main_street(site, street, plots)
    return site


def _cuts(site: Site, start: float, end: float) -> list[float]:
    """The chainages of the boundaries between plots of varied widths."""
    shares = [site.chance.uniform(23, 32) for _ in range(int((end - start) / 26.4 + 0.2))]
    scale = (end - start) / sum(shares)
    return [start + scale * sum(shares[:n]) for n in range(len(shares))] + [end]


def _row(
    site: Site,
    street: Street,
    side: int,
    cuts: list[float],
    rear: Callable[[float, complex], complex],
) -> dict[float, Plot]:
    """The plots of one side, by the chainage at which each begins."""
    front = {cut: street.at(cut, side * street.offsets["front"]) for cut in cuts}
    return {
        a: Plot(
            street,
            side,
            (front[a], front[b]),
            (rear(a, front[a]), rear(b, front[b])),
            site.chance.choice((1, -1)),
        )
        for a, b in pairwise(cuts)
    }


def _lane_row(site: Site, lane: Street, side: int) -> list[Plot]:
    inward = side * 44j * lane.along(10)
    cuts = _cuts(site, _REAR, lane.end)
    return list(_row(site, lane, side, cuts, lambda _, front: front + inward).values())


def _road(left: list[float], right: list[float], street: Street) -> shapely.Geometry:
    half = street.offsets["front"]
    return area([street.at(s, -half) for s in right] + [street.at(s, half) for s in left[::-1]])


def _further(plot: Plot) -> list[complex]:
    """The far corners of the field behind a plot."""
    return [b + _FIELD * unit(b - a) for a, b in zip(plot.front, plot.rear, strict=True)]


def _stream(site: Site, street: Street, banks: tuple[Plot, Plot]) -> None:
    for bank in banks:
        outline = area([*bank.front, *_further(bank)[::-1]])
        site.parcel(outline, "Wp", Caption(bank.at(7.3 * bank.hand, 26), bank.inward))
    middle = sum(_BRIDGE) / 2
    course = cmath.phase(banks[0].inward)
    skew = cmath.phase(street.along(middle) * 1j) - course

    def heading(s: float) -> float:
        return course + skew * math.cos(s / 14) + 0.2 * math.sin(s / 8) * math.cos(s / 21)

    reach = [bank.depth + _FIELD + 10 for bank in banks]
    commons.stream(site, Street(street.at(middle), heading, -reach[1], reach[0], step=4))


def _fields(site: Site, plots: list[tuple[Plot, Parcel]]) -> None:
    """Behind each plot of the main street, as far as the lane's plots leave room."""
    built = shapely.union_all([parcel.outline for parcel in site.parcels], grid_size=0.01)
    for plot, parcel in plots:
        far = _further(plot)
        for outline in areas_of(area([*plot.rear, *far[::-1]]) - built, 150):
            middle = place_of(outline.centroid)
            wet = 25 < plot.chainage(0, 0) < 150
            site.parcel(
                outline.simplify(0.04), "Ł" if wet else "R", Caption(middle)
            ).sister = parcel
            if outline.area > 900:
                site.height(middle + plot.inward * site.chance.uniform(-22, -12))

"""Roadways, kerbs, pavements, ditches and the driveways that cross them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import shapely

from config.demo.village.frames import Plot, Street
from config.demo.village.site import Caption, Site, area, areas_of, line

PAVEMENT = 2.0
#: The offsets of the ditch, on the right of the main street.
_DITCH = -6.7, -5.3
#: The length of the curves by which a lane leaves the main street.
_FLARE = 6


def main_street(
    site: Site,
    street: Street,
    plots: Sequence[Plot],
    *,
    lane: Street | None = None,
    paved: tuple[float, float] | None = None,
    bridge: tuple[float, float] | None = None,
) -> None:
    """It has a pavement on its left and a ditch on its right, but for the stretch that is `paved`.

    A lane leaves it to the left, at chainage 0.
    """
    kerb, start, end = street.offsets["kerb"], street.start, street.end
    roadway = site.paving("j", street.strip(start, end, -kerb, kerb), "mb")
    for chainage in range(int(start) + 32, int(end), 75):
        roadway.labelled(Caption(street.at(chainage, 1.7), street.along(chainage)))
    for chainage in range(int(start) + 15, int(end), 18):
        site.height(street.at(chainage, 1.1), "s", 0.2)
    _kerb(site, street.run(start, end, -kerb))
    crossing = [_driveway(site, plot) for plot in plots if plot.drive and plot.street is street]
    if lane:
        crossing.append(_lane(site, street, lane))
        for plot in plots:
            if plot.drive and plot.street is lane:
                _driveway(site, plot)
    else:
        _kerb(site, street.run(start, end, kerb))

    pavements = [street.strip(start, end, kerb, kerb + PAVEMENT)]
    if paved:
        pavements.append(street.strip(*paved, -kerb - PAVEMENT, -kerb))
    for part in areas_of(shapely.union_all(pavements) - shapely.union_all(crossing)):
        site.paving("c", part, "kb")
    _ditch(site, street, plots, [stretch for stretch in (paved, bridge) if stretch])
    if bridge:
        edge = kerb + PAVEMENT + 0.6
        site.add("OT_Komunikacja", street.strip(*bridge, -edge, edge), rodzajObiektu="m")
        for offset in (edge - 0.3, 1.8 - edge):
            rail = line(street.run(bridge[0] - 1.5, bridge[1] + 1.5, offset))
            site.add("OT_Komunikacja", rail, rodzajObiektu="b")


def _kerb(site: Site, places: list[complex]) -> None:
    site.add("OT_Komunikacja", line(places), rodzajObiektu="k")


def _lane(site: Site, street: Street, lane: Street) -> Any:
    kerb, half = street.offsets["kerb"], lane.offsets["kerb"]
    edges = []
    for side in (-1, 1):
        a, b = street.at(side * (half + _FLARE), kerb), street.at(side * half, kerb)
        straight = lane.run(kerb + _FLARE, lane.end - 2, -side * half)
        shares = (n / 6 for n in range(6))
        curve = [(1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * straight[0] for t in shares]
        edges.append(curve + straight)
    mouth = street.run(-half - _FLARE, half + _FLARE, kerb)
    _kerb(site, street.run(street.start, -half - _FLARE, kerb) + edges[0][1:])
    _kerb(site, street.run(half + _FLARE, street.end, kerb)[::-1] + edges[1][1:])
    roadway = site.paving("j", area(mouth[1:-1] + edges[1] + edges[0][::-1]), "kb")
    for chainage in range(30, int(lane.end), 60):
        roadway.labelled(Caption(lane.at(chainage, 1.0), lane.along(chainage)))
        site.height(lane.at(chainage - 14, 0.9), "s", 0.1)
    return roadway.geometry


def _driveway(site: Site, plot: Plot) -> Any:
    """From the gate to the kerb, where it widens."""
    left, right = plot.drive or (0, 0)
    kerb = plot.side * plot.street.offsets["kerb"]
    bend = kerb + plot.side * 1.2
    corners = [
        *(plot.on_front(left), plot.on_street(left, bend), plot.on_street(left - 1.2, kerb)),
        *(plot.on_street(right + 1.2, kerb), plot.on_street(right, bend), plot.on_front(right)),
    ]
    driveway = site.paving("u", area(corners), "kb")
    middle = plot.on_street((left + right) / 2, kerb + plot.side * 1.5)
    return driveway.labelled(Caption(middle, plot.across)).geometry


def _ditch(
    site: Site, street: Street, plots: Sequence[Plot], breaks: list[tuple[float, float]]
) -> None:
    """It passes under each driveway in a culvert, and stops at the `breaks`."""
    middle, gaps = sum(_DITCH) / 2, [(low - 1, high + 1) for low, high in breaks]
    for plot in plots:
        if plot.drive and plot.street is street and plot.side < 0:
            low, high = sorted(plot.chainage(x, middle) for x in plot.drive)
            if not any(first < high and low < last for first, last in breaks):
                gaps.append((low - 1, high + 1))
                culvert = line([street.at(low - 1, middle), street.at(high + 1, middle)])
                site.add("OT_Komunikacja", culvert, rodzajObiektu="z")
    ends = (street.start, street.start), (street.end, street.end)
    for (_, start), (end, _) in pairwise([ends[0], *sorted(gaps), ends[1]]):
        if end - start > 2:
            site.add("OT_Komunikacja", street.strip(start, end, *_DITCH), rodzajObiektu="r")

"""Height points: their values, the heights around them, and the objects that they belong to."""

import math
from array import array

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from deliverables.checks.beyond.attachments import ON
from deliverables.checks.beyond.family import Family, points_of
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.marks import mention
from deliverables.checks.nearby import Indices, Points, array_of, close_pairs
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import Message, msg

#: In metres above the sea: the land of Poland, with room for what is buried in its lowest parts.
LOWEST, HIGHEST = -15, 2_500
#: In metres. Deep sewers stay under it; a wrong digit in the tens does not.
JUMP = 9
#: In metres: how far the heights are that one is compared with.
AROUND = 30
#: In metres. Heights are taken at a manhole's inlets, and the manhole is drawn as its centre.
ON_POINT = 1.0

_VALUES = ("rzedna", "rzednaGory", "rzednaDolu")
_OF_NETWORKS = ("GES_Rzedna", "GES_PunktOOkreslonejWysokosci")
_TO_HEIGHT = ("rzednaObiektu", "rodzajPunkt")


class Heights(Family):
    rules = ("height-value", "height-outlier")

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._subjects: list[Subject] = []
        self._heights = array("d")

    def concerns(self, feature: Feature) -> bool:
        return feature.type in (*_OF_NETWORKS, "OT_Rzedna", "BDZ_PunktOOkreslonejWysokosci")

    def see(self, item: Item) -> None:
        try:
            values = {name: float(text) for name in _VALUES if (text := item.text(name))}
        except ValueError:  # The schema reports it.
            return
        if fault := _fault(values):
            self.findings.add("height-value", item.subject, *fault)
        else:
            for height in values.values():
                self._subjects.append(item.subject)
                self._heights.append(height)

    def finish(self) -> None:
        if self._subjects:
            self.apply("height-outlier", self._find_outliers)

    def _find_outliers(self) -> None:
        reported = None
        for index, usual in outliers(points_of(self._subjects), np.array(self._heights)):
            subject, height = self._subjects[index], self._heights[index]
            if subject is not reported:
                reported = subject
                message = msg(
                    "The height is %(height)s m, while those around it are about %(usual)s m. "
                    "Check it against its source.",
                    height=height,
                    usual=round(usual, 1),
                )
                self.findings.add("height-outlier", subject, message, str(height))


def _fault(values: dict[str, float]) -> tuple[Message, str] | None:
    """The message, and what tells this fault from the point's others."""
    if not values:
        return msg("The height point has no height. Fill it in, or remove the point."), "absent"
    for name, value in values.items():
        if not LOWEST <= value <= HIGHEST:
            message = msg(
                "%(name)s is %(value)s, which is no height in Poland. Give it in metres above "
                "sea level.",
                name=name,
                value=value if math.isfinite(value) and abs(value) < 1e15 else str(value),
            )
            return message, f"{name} {value}"
    top, bottom = values.get("rzednaGory", HIGHEST), values.get("rzednaDolu", LOWEST)
    if top < bottom:
        message = msg(
            "The top (%(top)s m) is below the bottom (%(bottom)s m). Swap or correct them.",
            top=top,
            bottom=bottom,
        )
        return message, f"{top} {bottom}"
    return None


def outliers(points: Points, heights: NDArray[np.float64]) -> list[tuple[int, float]]:
    """The position of each height that is far from those around it, and their median."""
    suspects = _suspects(points, heights)
    # One witness in every few metres is enough, however dense the survey.
    witnesses = np.unique(_cells(points, 3), return_index=True)[1]
    this, that = close_pairs(
        shapely.points(points[suspects]), shapely.points(points[witnesses]), AROUND
    )
    this, that = suspects[this], witnesses[that]
    elsewhere = (points[this] != points[that]).any(axis=1)
    this, that = this[elsewhere], that[elsewhere]
    rise = heights[this] - heights[that]
    around, above, below = (
        np.bincount(this[chosen], minlength=len(points))
        for chosen in (slice(None), rise > JUMP, rise < -JUMP)
    )
    found = np.flatnonzero((around >= 3) & (np.maximum(above, below) > 0.75 * around))
    bounds = np.searchsorted(this, [found, found + 1]).T.tolist()
    return [
        (index, float(np.median(heights[that[start:end]])))
        for index, (start, end) in zip(found.tolist(), bounds, strict=True)
    ]


def _cells(points: Points, size: float) -> NDArray[np.int64]:
    column, row = (points // size).astype(np.int64).T
    cells: NDArray[np.int64] = (column << 32) + row
    return cells


def _suspects(points: Points, heights: NDArray[np.float64]) -> Indices:
    """Those that stand out in their cell of a grid, or have too little company there to tell."""
    cells = _cells(points, AROUND)
    order = np.lexsort((heights, cells))
    _, starts, counts = np.unique(cells[order], return_index=True, return_counts=True)
    medians = np.repeat(heights[order[starts + counts // 2]], counts)
    doubtful = (abs(heights[order] - medians) > JUMP / 2) | (np.repeat(counts, counts) < 7)
    return np.sort(order[doubtful])


class HeightOwners(Family):
    """A network's height point means nothing without the pipe or device that it is a height of."""

    rules = ("height-detached",)
    placed_only = False

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._points: list[Subject] = []
        #: By the name that their link uses. One that is misplaced has no geometry here.
        self._owners: dict[str, list[tuple[Subject, Geometry | None]]] = {}

    def concerns(self, feature: Feature) -> bool:
        return feature.base == "GESUT"

    def see(self, item: Item) -> None:
        subject = item.subject
        if subject.type in _OF_NETWORKS:
            if _is_placed(item):
                self._points.append(subject)
        elif not item.parts.keys().isdisjoint(_TO_HEIGHT):
            owner = subject, item.geometry if _is_placed(item) else None
            for link in item.feature.links(*_TO_HEIGHT):
                self._owners.setdefault(link.target, []).append(owner)

    def finish(self) -> None:
        positions, owners = [], []
        for index, point in enumerate(self._points):
            linked = self._owners.get(point.gml_id, []) + self._owners.get(point.urn, [])
            positions += [index] * len(linked)
            owners += linked
            # In a delivery of changes, its owner may be one that the county already holds.
            if not linked and not self.settings.changes_only:
                message = msg(
                    "No pipe, cable or device links to this height point. Link it from its "
                    "object, or remove it."
                )
                self.findings.add("height-detached", point, message, "unlinked")
        self._find_distant(np.array(positions, dtype=np.intp), owners)

    def _find_distant(
        self, positions: Indices, owners: list[tuple[Subject, Geometry | None]]
    ) -> None:
        shapes = array_of([geometry for _, geometry in owners])
        shapely.prepare(shapes[shapely.get_num_coordinates(shapes) > 64])
        reach = np.where(shapely.get_dimensions(shapes) == 0, ON_POINT, ON)
        points = shapely.points(points_of(self._points))[positions]
        fine = shapely.dwithin(shapes, points, reach) | shapely.is_missing(shapes)
        astray = np.setdiff1d(positions, positions[fine])
        for index, first in zip(astray, np.searchsorted(positions, astray), strict=True):
            message = msg(
                "The height point is %(distance)s m from its object (%(other)s). Move it onto "
                "the object, or link it from the right one.",
                distance=round(float(shapely.distance(shapes[first], points[first])), 2),
                other=mention(owners[first][0]),
            )
            self.findings.add("height-detached", self._points[index], message, "distant")


def _is_placed(item: Item) -> bool:
    """A geometry with its axes swapped has a place too, but not among its own vertices."""
    place = item.subject.place
    return place is not None and item.points[len(item.points) // 2, 1] == place[0]

"""Objects that are away from what they belong on: valves, blocks and boundary points."""

from collections import defaultdict
from functools import partial

import numpy as np
import shapely
from shapely import Geometry

from deliverables.checks.beyond.family import Drawn, Family, points_of
from deliverables.checks.ends import is_conduit
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.marks import mention
from deliverables.checks.nearby import JOINED, array_of, is_near, lines_of, rings_of, short_lines
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import msg

#: In metres: how far something may be from the object that it is on.
ON = 0.05

_PIPES = {
    "GES_UrzadzeniaSiecWodociagowa": "GES_PrzewodWodociagowy",
    "GES_UrzadzeniaSiecKanalizacyjna": "GES_PrzewodKanalizacyjny",
    "GES_UrzadzeniaSiecGazowa": "GES_PrzewodGazowy",
    "GES_UrzadzeniaSiecCieplownicza": "GES_PrzewodCieplowniczy",
}
_DEVICE_2015 = "GES_UrzadzenieTechniczneZwiazaneZSiecia"
_VALVES = ("w", "zasuwaLubZawor", "trojnik")
#: An extract has the points of its obręb's boundary without the parcels along it.
_BOUNDED = ("EGB_DzialkaEwidencyjna", "EGB_ObrebEwidencyjny", "EGB_JednostkaEwidencyjna")
_BUILDINGS = ("EGB_Budynek", "OT_BudynekNiewykazanyWEGIB")
_TO_BUILDING = ("blokZBudynkiem", "budynekZBlokiemBud", "budynekZWyodrebnionymBlokiemBudynku")


class Valves(Family):
    rules = ("device-off-line",)

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        #: Both by the type of the network's pipes.
        self._pipes: defaultdict[str, Drawn] = defaultdict(Drawn)
        self._valves: defaultdict[str, list[Subject]] = defaultdict(list)

    def concerns(self, feature: Feature) -> bool:
        # In a delivery of changes, a new valve is on a pipe that the county already holds.
        wanted = is_conduit(feature) or feature.type in _PIPES or feature.type == _DEVICE_2015
        return wanted and not self.settings.changes_only

    def see(self, item: Item) -> None:
        name = item.subject.type
        if is_conduit(item.feature):
            self._pipes[name].add(item)
        elif item.kind in _VALVES and len(item.points) == 1:
            network = _PIPES.get(name) or "GES_Przewod" + item.text("rodzajSieci").capitalize()
            if network != "GES_Przewod":
                self._valves[network].append(item.subject)

    def finish(self) -> None:
        for network, valves in self._valves.items():
            self.apply("device-off-line", partial(self._find, valves, self._pipes[network]))

    def _find(self, valves: list[Subject], pipes: Drawn) -> None:
        pieces = short_lines(lines_of(pipes.geometries).shapes).shapes
        message = msg(
            "The valve or tee is more than 5 cm from every pipe of its network. Move it onto its "
            "pipe, or draw the pipe."
        )
        for index in np.flatnonzero(~is_near(points_of(valves), pieces, ON)):
            self.findings.add("device-off-line", valves[index], message)


class Blocks(Family):
    rules = ("block-apart",)

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        #: By each name that a link may use.
        self._buildings: dict[str, tuple[Subject, Geometry]] = {}
        self._blocks: list[tuple[Subject, Geometry, list[str]]] = []

    def concerns(self, feature: Feature) -> bool:
        return feature.type in (*_BUILDINGS, "EGB_BlokBudynku", "OT_BlokBudynku")

    def see(self, item: Item) -> None:
        subject = item.subject
        if subject.type in _BUILDINGS:
            self._buildings[subject.gml_id] = self._buildings[subject.urn] = subject, item.geometry
        else:
            targets = [link.target for link in item.feature.links(*_TO_BUILDING)]
            self._blocks.append((subject, item.geometry, targets))

    def finish(self) -> None:
        for subject, geometry, targets in self._blocks:
            buildings = [self._buildings[each] for each in targets if each in self._buildings]
            outlines = array_of([outline for _, outline in buildings])
            shapely.prepare(outlines)
            if buildings and not shapely.dwithin(outlines, geometry, ON).any():
                message = msg(
                    "The block does not touch its building (%(other)s). Move it, or link it to "
                    "the right building.",
                    other=mention(buildings[0][0]),
                )
                self.findings.add("block-apart", subject, message)


class BoundaryPoints(Family):
    rules = ("boundary-point",)

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._parcels = Drawn()
        self._points: list[Subject] = []

    def concerns(self, feature: Feature) -> bool:
        wanted = feature.type in (*_BOUNDED, "EGB_PunktGraniczny")
        return wanted and not self.settings.changes_only

    def see(self, item: Item) -> None:
        if item.subject.type == "EGB_PunktGraniczny":
            self._points.append(item.subject)
        else:
            self._parcels.add(item)

    def finish(self) -> None:
        if self._points and any(each.type == _BOUNDED[0] for each in self._parcels.subjects):
            self.apply("boundary-point", self._find)

    def _find(self) -> None:
        outlines = short_lines(rings_of(self._parcels.geometries).shapes).shapes
        message = msg(
            "The boundary point is on the boundary of no parcel in the files. Correct its "
            "coordinates or the parcel's, or end the point."
        )
        for index in np.flatnonzero(~is_near(points_of(self._points), outlines, JOINED)):
            self.findings.add("boundary-point", self._points[index], message)

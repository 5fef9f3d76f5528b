"""Utility lines that stop just short of another line of their network."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from formats.messages import msg

#: In metres. Coordinates are rounded to centimetres, so a junction may miss its line by this much.
JOINED = 0.015
MAX_GAP = 0.5
#: How far to the side of a line's continuation the other line may pass.
ASIDE = 0.05
_NOT_DEVICES = ("GES_Rzedna", "GES_PunktOOkreslonejWysokosci", "GES_KorytarzPrzesylowy")
_CASINGS = ("GES_ObudowaPrzewodu", "GES_UrzadzeniaTowarzyszczaceLiniowe")


class Network:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._lines: dict[str, list[tuple[Geometry, Subject]]] = {}
        self._devices: list[Geometry] = []

    def see(self, item: Item) -> None:
        kind = item.subject.type
        if item.feature.base != "GESUT" or kind in _NOT_DEVICES or kind in _CASINGS:
            return
        if not kind.startswith("GES_Przewod"):
            self._devices.append(item.geometry)
        elif shapely.get_type_id(item.geometry) == 1 and shapely.length(item.geometry) > 0:
            self._lines.setdefault(kind, []).append((item.geometry, item.subject))

    def finish(self) -> None:
        devices = shapely.STRtree(self._devices)
        for network in self._lines.values():
            for index, other, end, gap in _gaps([line for line, _ in network], devices):
                subject = network[index][1]
                message = msg(
                    "The line ends %(gap)s m short of the line at line %(line)s of %(file)s. Join them.",
                    gap=round(gap, 2),
                    line=network[other][1].line or 0,
                    file=network[other][1].file,
                )
                self._findings.add("network-gap", replace(subject, place=(end.y, end.x)), message)


def _gaps(
    lines: list[Geometry], devices: shapely.STRtree
) -> Iterator[tuple[int, int, Geometry, float]]:
    tree, count = shapely.STRtree(lines), len(lines)
    ends = np.concatenate([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])
    at, touched = tree.query(ends, "dwithin", JOINED)
    loose = np.ones(len(ends), dtype=bool)
    loose[at[at % count != touched]] = False
    # Lines meet at a manhole's wall, not at its centre.
    loose[devices.query(ends, "dwithin", MAX_GAP)[0]] = False
    reported = set()
    for position, other in tree.query(ends, "dwithin", MAX_GAP).T.tolist():
        index, end = position % count, ends[position]
        pair = frozenset((index, other))
        if not loose[position] or index == other or pair in reported:
            continue
        # Cables side by side end near each other too, but do not point at each other.
        ahead = _continuation(lines[index], end, at_start=position < count)
        if shapely.dwithin(ahead, lines[other], ASIDE) and not shapely.dwithin(
            lines[index].intersection(end.buffer(2 * MAX_GAP)), lines[other], JOINED
        ):
            reported.add(pair)
            loose[position] = False
            yield index, other, end, end.distance(lines[other])


def _continuation(line: Geometry, end: Geometry, at_start: bool) -> Geometry:
    behind = line.interpolate(0.01 if at_start else -0.01)
    scale = MAX_GAP / max(end.distance(behind), 1e-9)
    tip = end.x + (end.x - behind.x) * scale, end.y + (end.y - behind.y) * scale
    return shapely.LineString([(end.x, end.y), tip])

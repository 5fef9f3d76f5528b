"""Lines that do not meet their continuation in a neighbouring obręb's data.

That data may be another firm's, so a finding tells nothing of it but a place.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np
import shapely
from shapely import Geometry

from deliverables.checks.beyond.border import Border, Side
from deliverables.checks.beyond.family import Drawn, Family
from deliverables.checks.ends import is_conduit, is_device
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.inputs import find_gml
from deliverables.checks.item import Item
from deliverables.checks.marks import mark
from deliverables.checks.nearby import Geometries, array_of
from deliverables.checks.result import Settings, Source
from formats.gml import Feature, read_features
from formats.messages import Message, Refusal, msg

#: BDOT500's lines that run on across a border, by type and kind, with one name for both models.
_ROUTES = {
    ("OT_Komunikacja", "k"): "kerb",
    ("BDZ_Kraweznik", ""): "kerb",
    ("OT_Komunikacja", "t"): "track",
    ("BDZ_Tor", ""): "track",
    ("OT_Komunikacja", "r"): "road ditch",
    ("BDZ_Row", "rowPrzydrozny"): "road ditch",
    ("OT_Wody", "m"): "ditch",
    ("BDZ_Row", "rowMelioracyjny"): "ditch",
    ("OT_Komunikacja", "b"): "barrier",
    ("BDZ_ObiektZwiazanyZKomunikacja", "barieraDrogowaOchronna"): "barrier",
    **{("OT_Ogrodzenia", kind): "fence" for kind in "obf"},
    **{
        ("BDZ_ObiektZwiazanyZKomunikacja", kind): "fence"
        for kind in ("ogrodzenieTrwale", "brama", "furtka")
    },
}
_ROUTE_TYPES = {name for name, _ in _ROUTES}
#: A fence ends at a plot's edge, so it needs no continuation there.
_MAY_END = "fence"
_DEVICES = "devices"
#: In metres: how far from the delivery's own extent a neighbour's object is still kept.
_MARGIN = 100


def _network_of(item: Item) -> str:
    if is_conduit(item.feature):
        return item.subject.type
    return _DEVICES if is_device(item.feature) else _ROUTES.get((item.subject.type, item.kind), "")


class Neighbours(Family):
    rules = ("neighbour-gap",)

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self.on = self.on if settings.neighbours else set()
        self.notes: list[Message] = []
        self._ours: defaultdict[str, Drawn] = defaultdict(Drawn)

    def concerns(self, feature: Feature) -> bool:
        return is_conduit(feature) or is_device(feature) or feature.type in _ROUTE_TYPES

    def see(self, item: Item) -> None:
        if network := _network_of(item):
            self._ours[network].add(item)

    def finish(self) -> None:
        self.apply("neighbour-gap", self._compare)
        self._ours.clear()

    def _compare(self) -> None:
        settings = self.settings
        ours = {network: drawn.geometries for network, drawn in self._ours.items()}
        whole = np.concatenate([array_of([settings.own_area]), *ours.values()])
        if shapely.is_missing(whole).all():
            return
        theirs = self._read_all(shapely.box(*shapely.total_bounds(whole)).buffer(_MARGIN))
        # Where a neighbour was not read, nothing is known of what lies beyond the border.
        border = Border(
            Side(ours, ours.pop(_DEVICES, array_of([]))),
            Side(theirs, theirs.pop(_DEVICES, array_of([]))),
            None if settings.own_area_rough else settings.own_area,
            None if self.notes else settings.neighbour_area,
        )
        for network, owner, point, gap in border.misses():
            message = msg(
                "The line misses its continuation in the neighbouring obręb by %(gap)s m. Join "
                "it to the neighbour's line, or tell the county if that one is wrong.",
                gap=round(gap, 2),
            )
            mark(
                self.findings, "neighbour-gap", self._ours[network].subjects[owner], point, message
            )
        self._report_dead_ends(border)

    def _report_dead_ends(self, border: Border) -> None:
        message = msg(
            "The line ends at the border, and the neighbouring obręb has no continuation of it. "
            "Check where it really ends, and tell the county if the neighbour's line is missing."
        )
        for network, owner, point in border.our_dead_ends():
            if network != _MAY_END:
                subject = self._ours[network].subjects[owner]
                mark(self.findings, "neighbour-gap", subject, point, message)
        if self.settings.changes_only:  # The continuation may be among what did not change.
            return
        message = msg(
            "A line of the neighbouring obręb reaches the border here, and these files do not "
            "continue it. Draw its continuation, or explain why it ends here."
        )
        for network, _, point in border.their_dead_ends():
            if network != _MAY_END:
                mark(self.findings, "neighbour-gap", Subject(system=self.system), point, message)

    def _read_all(self, extent: Geometry) -> dict[str, Geometries]:
        found: defaultdict[str, list[Geometry]] = defaultdict(list)
        unread = 0
        shapely.prepare(extent)
        for source in self.settings.neighbours:
            try:
                for network, geometry in self._read(source, extent):
                    found[network].append(geometry)
            except (Refusal, OSError):  # Its message would name another firm's file.
                unread += 1
        if unread:
            note = msg(
                "Lines were not compared with all of the neighbouring obręby. Files that are "
                "unreadable, too large or in another coordinate system: %(count)s. This does not "
                "affect the verdict.",
                count=unread,
            )
            self.notes.append(note)
        return {network: array_of(geometries) for network, geometries in found.items()}

    def _read(self, source: Source, extent: Geometry) -> list[tuple[str, Geometry]]:
        """All or nothing, since half a neighbour would seem to lack continuations."""
        found, systems = [], set()
        for feature in _features(source):
            wanted = self.concerns(feature) and self.settings.base in ("", feature.base)
            if not wanted or not feature.current:
                continue
            item = Item(feature, Subject(type=feature.type))
            if item.built and (network := _network_of(item)):
                systems.add(item.built.system or self.system)
                if shapely.intersects(extent, shapely.envelope(item.geometry)):
                    found.append((network, item.geometry))
        if systems and self.system not in systems:
            raise Refusal
        return found


def _features(source: Source) -> Iterator[Feature]:
    with ExitStack() as stack:
        for member in find_gml([source], stack).gml:
            with member.open() as file:
                yield from read_features(file, member.name)

"""Areas that overlap where the ground can belong to only one of them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from deliverables.checks.beyond.family import Drawn, Family
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.marks import mark, mention, name_of
from deliverables.checks.nearby import close_pairs, small_areas
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.gml.elements import text_of
from formats.messages import Message, msg


class Least(NamedTuple):
    """The smallest overlap that counts. A thinner one comes of rounding or of tracing."""

    square_metres: float
    width: float


CADASTRAL, SURFACES, SOILS = Least(0.05, 0.02), Least(0.5, 0.1), Least(10, 1)
#: The share of their joint extent that two buildings must have in common to be one building.
SAME_EXTENT = 0.7

_PARCEL, _BUILDING, _UNLISTED = (
    "EGB_DzialkaEwidencyjna",
    "EGB_Budynek",
    "OT_BudynekNiewykazanyWEGIB",
)
_SOIL, _USE = "EGB_KonturKlasyfikacyjny", "EGB_KonturUzytkuGruntowego"
#: Paved ground and lawns, by type and kind; None for every kind.
_SURFACES: dict[str, tuple[str, ...] | None] = {
    "OT_Komunikacja": ("j", "c", "g", "u"),
    "OT_ZagospodarowanieTerenu": ("t",),
    "BDZ_Jezdnia": None,
    "BDZ_Plac": None,
    "BDZ_CiagRuchuPieszegoIRowerowego": None,
    "BDZ_TerenUprawTrwalychITrawnik": ("trawnik",),
}
#: How many pairs are measured at once.
_STEP = 5_000
_GROUND = ("", "0", "naPowierzchniGruntu")
_UNCLASSIFIED = frozenset(
    ["B", "Ba", "Bi", "Bp", "Bz", "K", "dr", "Tk", "Ti", "Tp", "Wm", "Wp", "Ws", "Tr", "N"]
)


class Overlap(NamedTuple):
    subject: Subject
    other: Subject
    area: float
    #: Of the subject's area.
    share: float
    point: tuple[float, float]


class Areas(Family):
    rules = ("area-overlap", "building-in-egib", "surface-overlap", "class-contour")

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        self._types: defaultdict[str, Drawn] = defaultdict(Drawn)
        self._levels: defaultdict[str, Drawn] = defaultdict(Drawn)

    def concerns(self, feature: Feature) -> bool:
        if feature.type in _SURFACES:
            return "surface-overlap" in self.on
        if feature.type in (_SOIL, _USE):
            return "class-contour" in self.on
        return feature.type in (_PARCEL, _BUILDING, _UNLISTED)

    def see(self, item: Item) -> None:
        name = item.subject.type
        if name in _SURFACES:
            kinds = _SURFACES[name]
            if kinds is None or item.kind in kinds:
                level = item.text("polozenie") or item.text("poziom")
                self._levels["" if level in _GROUND else level].add(item)
        elif _takes_part(item):
            self._types[name].add(item)

    def finish(self) -> None:
        for name in (_PARCEL, _BUILDING, _UNLISTED):
            self._find_among("area-overlap", self._types[name], CADASTRAL)
        for drawn in self._levels.values():
            self._find_among("surface-overlap", drawn, SURFACES)
        self.apply("building-in-egib", self._find_listed_buildings)
        self.apply("class-contour", self._find_needless_classes)

    def _find_among(self, rule: str, drawn: Drawn, least: Least) -> None:
        def find() -> None:
            for found in overlaps(drawn, drawn, least):
                message = msg(
                    "The object overlaps another (%(other)s) by %(area)s m². Give them a common "
                    "edge, or cut one out of the other.",
                    other=mention(found.other),
                    area=round(found.area, 2),
                )
                self._report(rule, found, message)

        self.apply(rule, find)

    def _find_listed_buildings(self) -> None:
        by_building: dict[str, list[Overlap]] = {}
        for found in overlaps(self._types[_UNLISTED], self._types[_BUILDING], CADASTRAL):
            by_building.setdefault(name_of(found.subject), []).append(found)
        for covering in by_building.values():
            if sum({name_of(each.other): each.share for each in covering}.values()) > 0.5:
                found = max(covering, key=lambda each: each.area)
                message = msg(
                    "Most of the building lies on a building of EGiB (%(other)s). BDOT500 holds "
                    "only those that EGiB lacks, so remove it or correct its outline.",
                    other=mention(found.other),
                )
                self._report("building-in-egib", found, message)
        if self.settings.buildings and not self._types[_BUILDING].subjects:
            self._find_registered_buildings(self._types[_UNLISTED])

    def _find_registered_buildings(self, drawn: Drawn) -> None:
        """Of a register that is not among the files, only the buildings' extents are known."""
        ours = shapely.envelope(drawn.geometries)
        theirs = shapely.box(*np.array(self.settings.buildings).T)
        this, that = close_pairs(ours, theirs, None)
        common = shapely.area(shapely.intersection(ours[this], theirs[that]))
        both = shapely.area(ours[this]) + shapely.area(theirs[that]) - common
        message = msg(
            "EGiB has a building of nearly the same extent here. BDOT500 holds only those that "
            "EGiB lacks, so remove it or correct its outline."
        )
        for index in np.unique(this[common > SAME_EXTENT * both]):
            self.findings.add("building-in-egib", drawn.subjects[index], message, "register")

    def _find_needless_classes(self) -> None:
        for found in overlaps(self._types[_SOIL], self._types[_USE], SOILS):
            message = msg(
                "The soil class covers %(area)s m² of a land use that is not classified "
                "(%(other)s). Cut that land out of the class contour, or correct its use.",
                area=round(found.area),
                other=mention(found.other),
            )
            self._report("class-contour", found, message)

    def _report(self, rule: str, found: Overlap, message: Message) -> None:
        mark(self.findings, rule, found.subject, found.point, message, name_of(found.other))


def _takes_part(item: Item) -> bool:
    if item.subject.type == _USE:
        return text_of(item.feature.element, "OFU") in _UNCLASSIFIED
    if item.subject.type == _SOIL:  # The schemas allow a contour of wasteland.
        return text_of(item.feature.element, "OZU") != "N"
    # One building may stand on another that is wholly underground.
    return item.text("liczbaKondygnacjiNadziemnych") != "0"


def overlaps(these: Drawn, those: Drawn, least: Least) -> Iterator[Overlap]:
    """Each two objects that overlap, once. Within one set, the later name is the subject."""
    if not these.subjects or not those.subjects:
        return
    ours, theirs = these.geometries, those.geometries
    first = small_areas(ours)
    second = first if these is those else small_areas(theirs)
    this, that = close_pairs(first.shapes, second.shapes, None)
    if these is those:
        once = first.owners[this] < first.owners[that]
        this, that = this[once], that[once]
    shared: dict[tuple[int, int], list[shapely.Geometry]] = {}
    for start in range(0, len(this), _STEP):
        a, b = this[start : start + _STEP], that[start : start + _STEP]
        meet = shapely.relate_pattern(first.shapes[a], second.shapes[b], "T********")
        a, b = a[meet], b[meet]
        common = shapely.intersection(first.shapes[a], second.shapes[b])
        wide = ~shapely.is_empty(shapely.buffer(common, -least.width / 2))
        for i, j, part in zip(
            first.owners[a[wide]], second.owners[b[wide]], common[wide], strict=True
        ):
            shared.setdefault((i, j), []).append(part)
    for (i, j), parts in shared.items():
        subject, other, areas = these.subjects[i], those.subjects[j], shapely.area(parts)
        if these is those and name_of(subject) < name_of(other):
            subject, other, i, j = other, subject, j, i
        if (area := float(areas.sum())) > least.square_metres and name_of(subject) != name_of(
            other
        ):
            point = shapely.point_on_surface(parts[np.argmax(areas)])
            yield Overlap(subject, other, area, area / max(ours[i].area, area), (point.x, point.y))

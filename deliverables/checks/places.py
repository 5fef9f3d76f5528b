"""Where objects lie: their system, the order of their axes, the contract's area and their own obręb."""

from collections import Counter
from functools import lru_cache

import shapely

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.result import Settings
from deliverables.checks.strays import strays
from formats.gml import system_of
from formats.messages import excerpt, msg

#: In metres. Outlines of a contract are rough, and networks are drawn to their next node.
MARGIN = 50
#: In metres, beyond an obręb's boundary. A utility line is delivered with the device at its end.
NETWORK_MARGIN = 100
#: In metres. Nearer than this, a stray may be a lone farm.
SURELY_ASTRAY = 10_000
#: In metres.
_SQUARE = 200
#: West, south, east, north, generously, in kilometres.
_EXTENTS = {
    "2000/15": (5_300, 5_550, 5_700, 6_100),
    "2000/18": (6_300, 5_420, 6_700, 6_150),
    "2000/21": (7_300, 5_420, 7_700, 6_100),
    "2000/24": (8_300, 5_420, 8_700, 6_100),
    "1992": (140, 110, 900, 850),
    "1965/1": (4_400, 5_250, 4_900, 5_700),
    "1965/2": (4_350, 5_600, 4_850, 6_050),
    "1965/3": (3_250, 5_750, 3_750, 6_250),
    "1965/4": (3_500, 5_350, 3_950, 5_850),
    "1965/5": (100, 700, 400, 1_050),
}
_system_of = lru_cache(maxsize=64)(system_of)


def _fits(system: str, west: float, south: float, east: float, north: float) -> bool:
    left, bottom, right, top = _EXTENTS[system]
    return (
        left <= west / 1e3 and east / 1e3 <= right and bottom <= south / 1e3 <= north / 1e3 <= top
    )


class _Surroundings:
    """An area with a margin around it."""

    def __init__(self, area: shapely.Geometry, margin: int) -> None:
        self.margin = margin
        self.shape = area.buffer(margin)
        shapely.prepare(self.shape)
        #: Whether each square of a grid is wholly inside, once an object has been met in it.
        self._covered: dict[tuple[float, float], bool] = {}

    def meets(self, item: Item) -> bool:
        """Most objects are far from the edge, and the square of one vertex settles them."""
        assert item.subject.place
        north, east = item.subject.place
        corner = west, south = east // _SQUARE * _SQUARE, north // _SQUARE * _SQUARE
        if corner not in self._covered:
            square = shapely.box(west, south, west + _SQUARE, south + _SQUARE)
            self._covered[corner] = bool(self.shape.covers(square))
        return self._covered[corner] or bool(self.shape.intersects(item.geometry))


def _with_margins(area: shapely.Geometry) -> dict[bool, _Surroundings]:
    return {False: _Surroundings(area, MARGIN), True: _Surroundings(area, NETWORK_MARGIN)}


class Places:
    def __init__(self, findings: Findings, settings: Settings) -> None:
        self._findings = findings
        self._wanted = settings.system
        self._area = None if settings.area is None else _Surroundings(settings.area, MARGIN)
        #: The own obręb with its margin, by whether the object is a network's.
        self._own = {} if settings.own_area is None else _with_margins(settings.own_area)
        self._own_is_rough = settings.own_area_rough
        self._beyond_own: list[tuple[Subject, int]] = []
        self._placed: list[Subject] = []
        self._outside: list[Subject] = []
        self._systems: Counter[str] = Counter()

    def see(self, item: Item) -> bool:
        """Give the object its place. Returns whether its coordinates can be believed."""
        subject, srs_name, points = item.subject, item.srs_name, item.points
        if not len(points):
            return False
        east, north = item.spot or points[len(points) // 2].tolist()
        box = (east, north) * 2 if len(points) == 1 else shapely.bounds(item.geometry).tolist()
        turned = box[1], box[0], box[3], box[2]
        # Without a srsName, the coordinates themselves tell the system.
        systems = [_system_of(srs_name)] if srs_name else [self._wanted, *_EXTENTS]
        for system in filter(_EXTENTS.__contains__, systems):
            if _fits(system, *box):
                subject.place, subject.system = (north, east), system
                return item.current and self._see_placed(item)
            if _fits(system, *turned):
                subject.system = system
                self._swapped(item, (east, north))
                return False
        if item.current:
            message = msg(
                "The coordinates (X %(x)s, Y %(y)s) do not fit a Polish system named by srsName "
                "“%(name)s”. Correct them or the name.",
                x=north,
                y=east,
                name=excerpt(srs_name),
            )
            self._findings.add("wrong-zone", subject, message)
        return False

    def _see_placed(self, item: Item) -> bool:
        subject = item.subject
        self._systems[subject.system] += 1
        if self._area is not None and not self._area.meets(item):
            if self._is_swapped_into(self._area.shape, item):
                return False
            self._outside.append(subject)
        elif self._own:
            own = self._own[item.feature.base == "GESUT"]
            if not own.meets(item):
                if self._is_swapped_into(own.shape, item):
                    return False
                self._beyond_own.append((subject, own.margin))
        self._placed.append(subject)
        return True

    def _is_swapped_into(self, area: shapely.Geometry, item: Item) -> bool:
        """In 1992 and in zone 5 swapped coordinates are still plausible ones."""
        assert item.subject.place
        north, east = item.subject.place
        swapped = bool(shapely.intersects_xy(area, north, east))
        if swapped:
            self._swapped(item, (east, north))
        return swapped

    def _swapped(self, item: Item, place: tuple[float, float]) -> None:
        item.subject.place = place
        if item.current:
            self._systems[item.subject.system] += 1
            message = msg("X and Y are swapped. Write the northing first, then the easting.")
            self._findings.add("swapped-axes", item.subject, message)

    def systems(self) -> list[str]:
        """Those of the objects seen, the commonest first."""
        return [name for name, _ in self._systems.most_common()]

    def finish(self) -> str:
        """Returns the report's system."""
        system = self._wanted or next(iter(self.systems()), "")
        for subject in self._placed:
            if subject.system != system:
                message = msg(
                    "The object is in the system %(found)s, not %(wanted)s. Convert it.",
                    found=subject.system,
                    wanted=system,
                )
                self._findings.add("wrong-zone", subject, message)
        for subject in self._outside:
            if subject.system == system:
                message = msg("The object lies outside the contract's area. Move or remove it.")
                self._findings.add("outside-area", subject, message)
        for subject, margin in self._beyond_own:
            if subject.system == system:
                message = msg(
                    "The object lies more than %(metres)s m outside the obręb or unit that these "
                    "files are for. Deliver it with its own obręb, or correct its coordinates.",
                    metres=margin,
                )
                self._findings.add("outside-obreb", subject, message, doubtful=self._own_is_rough)
        if self._area is None and not self._own:
            self._find_strays([each for each in self._placed if each.system == system])
        return system

    def _find_strays(self, subjects: list[Subject]) -> None:
        # The corner of a whole obręb may well be far from an extract's parcels.
        subjects = [
            each
            for each in subjects
            if each.type not in ("EGB_JednostkaEwidencyjna", "EGB_ObrebEwidencyjny")
        ]
        for index, distance in strays([each.place for each in subjects if each.place]):
            message = msg(
                "The object lies about %(km)s km from the others. Check its coordinates.",
                km=round(distance / 1000),
            )
            doubtful = distance < SURELY_ASTRAY
            self._findings.add("outside-area", subjects[index], message, doubtful=doubtful)

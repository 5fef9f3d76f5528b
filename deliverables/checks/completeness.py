"""Whether a delivery is whole, and is the right one. docs/gml-completeness.md has the rules."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack

import numpy as np
import shapely

from deliverables.checks.built_up import Box, Coverage, groups_of
from deliverables.checks.changes import BUILDING, Changes, place_of
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.inputs import find_gml
from deliverables.checks.item import Item, subject_of
from deliverables.checks.losses import FEWEST, Baseline, find_losses
from deliverables.checks.result import Report, Settings, Source
from deliverables.checks.roster import Entry, OtherDelivery, Roster
from formats.gml import read_features
from formats.messages import Message, msg

NO_BOUNDARY = msg(
    "Not checked: whether the objects lie in their own obręb, since its boundary is not known."
)
ROUGH_BOUNDARY = msg(
    "The obręb's boundary was made of parcels and may be partial, so objects outside it only warn."
)
NO_EARLIER_DATA = msg(
    "Not checked: whether objects were lost, since no issued data or earlier round holds any "
    "to compare with."
)
NO_BUILDINGS = msg(
    "Not checked: whether built-up parts were left empty, since no building of EGiB is known here."
)
CHANGES_ONLY = msg(
    "The files were checked as changes only, so lost objects and empty built-up parts were not "
    "looked for."
)
#: The notes by which a report says what it could not look at.
LIMITS = (CHANGES_ONLY, NO_EARLIER_DATA, NO_BOUNDARY, ROUGH_BOUNDARY, NO_BUILDINGS)


class Completeness:
    def __init__(self, findings: Findings, settings: Settings) -> None:
        self._findings = findings
        self._settings = settings
        self._current: list[Subject] = []
        self._deleted: list[Subject] = []
        self._buildings: list[Box] = list(settings.buildings)
        self._coverage = Coverage()
        #: Whether the files hold objects of a base that ought to cover the built-up parts.
        self._covers = False

    def see(self, item: Item, placed: bool) -> None:
        """`placed` says that the object is current and its coordinates can be believed."""
        subject, base = item.subject, item.feature.base
        if placed and subject.type == BUILDING and item.geometry:
            self._buildings.append(item.geometry.bounds)
        if self._settings.base not in ("", base):
            return
        if item.current:
            self._current.append(subject)
            if base != "EGiB":
                self._covers = True
                if placed and item.spot:
                    self._coverage.add_point(*item.spot)
                elif placed:
                    self._coverage.add(item.geometry)
        elif item.feature.deleted:
            self._deleted.append(subject)

    def finish(self, report: Report, earlier: Sequence[Changes]) -> None:
        settings, limits = self._settings, []
        if settings.changes_only:
            limits.append(CHANGES_ONLY)
        elif not self._look_for_losses(earlier):
            limits.append(NO_EARLIER_DATA)
        if settings.own_area is None:
            limits.append(NO_BOUNDARY)
        elif settings.own_area_rough:
            limits.append(ROUGH_BOUNDARY)
        if self._covers and not settings.changes_only:
            issued = [box for each in earlier if each.binding for box in each.buildings]
            if not self._look_for_gaps([*self._buildings, *issued], report.system):
                limits.append(NO_BUILDINGS)
        self._look_for_copies()
        report.notes += limits

    def _look_for_losses(self, earlier: Sequence[Changes]) -> bool:
        """Returns whether there was anything to compare with."""
        baselines = [each for each in self._baselines(earlier) if len(each.roster)]
        if baselines:
            # An ended object accounts only for itself, not for another that stood in its place.
            ended = (Entry(each.urn, each.type, None) for each in self._deleted)
            find_losses(self._findings, baselines, Roster.of([*ended, *_entries(self._current)]))
        return bool(baselines)

    def _baselines(self, earlier: Sequence[Changes]) -> Iterator[Baseline]:
        settings = self._settings
        for changes in earlier:
            if changes.binding or settings.earlier_rounds is None:
                name = msg("the issued data") if changes.binding else msg("the round before")
                yield Baseline(name, Roster.of(_entries(changes.expected(settings.base))))
        for number, roster in settings.earlier_rounds or ():
            name = msg("round %(number)s", number=number)
            yield Baseline(name, roster.within(settings.area).within(settings.own_area))

    def _look_for_gaps(self, buildings: list[Box], system: str) -> bool:
        """Returns whether any building is known in the delivery's area."""
        for area in (self._settings.area, self._settings.own_area):
            buildings = _inside(buildings, area)
        if not buildings:
            return False
        for place, count in groups_of(self._coverage.far_from(buildings)):
            message = msg(
                "Nothing was delivered near this group of buildings (buildings: %(count)s). "
                "Check that this part was not left out.",
                count=count,
            )
            subject = Subject(type=BUILDING, place=place, system=system)
            self._findings.add("built-up-empty", subject, message, f"{place[0]:.0f} {place[1]:.0f}")
        return True

    def _look_for_copies(self) -> None:
        if not self._settings.other_deliveries:
            return
        own = Roster.of(_entries(self._current)).drawn()
        told = {
            other.name: _copied(other, own)
            for other in self._settings.other_deliveries
            if _is_copy(own, other.roster.drawn())
        }
        for name, message in told.items():
            self._findings.add("delivered-elsewhere", Subject(), message, name)


def _is_copy(own: Roster, other: Roster) -> bool:
    """Most of either is in the other. Neighbours share only what lies along their boundary."""
    ours, theirs = int(own.found_in(other).sum()), int(other.found_in(own).sum())
    return 2 * ours > len(own) or (theirs >= FEWEST and 2 * theirs > len(other))


def _copied(other: OtherDelivery, own: Roster) -> Message:
    if not other.name:
        return msg(
            "These objects were already delivered for another obręb. Send this obręb's files."
        )
    return msg(
        "Objects already delivered for another obręb, in “%(name)s”: %(count)s of %(total)s. "
        "Send this obręb's files.",
        name=other.name,
        count=int(own.found_in(other.roster).sum()),
        total=len(own),
    )


def _inside(buildings: list[Box], area: shapely.Geometry | None) -> list[Box]:
    if area is None or not buildings:
        return buildings
    west, south, east, north = np.array(buildings).T
    shapely.prepare(area)
    kept = shapely.intersects_xy(area, (west + east) / 2, (south + north) / 2)
    return [box for box, inside in zip(buildings, kept, strict=True) if inside]


def _entries(subjects: Iterable[Subject]) -> Iterator[Entry]:
    return (Entry(each.urn, each.type, each.place) for each in subjects)


def read_roster(sources: Sequence[Source], base: str) -> Roster:
    """The current objects of that base in those files."""
    entries = []
    with ExitStack() as stack:
        for member in find_gml(sources, stack).gml:
            with member.open() as file:
                for feature in read_features(file, member.name):
                    if feature.base == base and not feature.is_label and feature.current:
                        item = Item(feature, subject_of(feature, member.name))
                        entries.append(Entry(item.subject.urn, item.subject.type, place_of(item)))
    return Roster.of(entries)

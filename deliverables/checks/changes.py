"""The difference from the previous round, or from the data that the county issued."""

from collections import Counter
from typing import NamedTuple

import shapely

from deliverables.checks.built_up import Box
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.issued_links import IssuedLinks
from deliverables.checks.item import Item, subject_of
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.gml.content import Content, digest
from formats.messages import msg

BUILDING = "EGB_Budynek"


class _Old(NamedTuple):
    subject: Subject
    base: str
    version: str
    digest: bytes
    #: Whether it lies where this delivery is to cover.
    in_area: bool


class Changes:
    def __init__(
        self, findings: Findings, settings: Settings, targets: set[str], binding: bool = True
    ) -> None:
        """The earlier data is `binding` if it is the county's own, and not a round's."""
        self.binding = binding
        #: The buildings of the earlier data.
        self.buildings: list[Box] = []
        self._findings = findings
        self._areas = [area for area in (settings.area, settings.own_area) if area is not None]
        shapely.prepare(self._areas)
        self._whole = not settings.changes_only
        self._targets = targets
        self._links = IssuedLinks(findings) if binding else None
        self._old: dict[str, _Old] = {}
        self._states: dict[str, str] = {}
        self._bases = {settings.base}

    def see_previous(self, feature: Feature, file: str) -> None:
        if not feature.base or feature.is_label:
            return
        item = Item(feature, subject_of(feature, file))
        subject, shape = item.subject, item.geometry
        if not (item.current and _key(subject)):
            return
        if item.built and shape is not None and not shape.is_empty:
            subject.place, subject.system = place_of(item), item.built.system
            if subject.type == BUILDING:
                self.buildings.append(shape.bounds)
        in_area = shape is None or all(area.intersects(shape) for area in self._areas)
        self._old[_key(subject)] = _Old(subject, feature.base, item.version, _digest(item), in_area)
        if self._links:
            self._links.see_issued(item, _key(subject))

    def see(self, item: Item) -> None:
        key = _key(item.subject)
        if self._links:
            self._links.see(item, key)
        self._bases.add(item.feature.base)
        old = self._old.get(key)
        if not item.current:
            if old:
                self._states.setdefault(key, "removed")
        elif old is None:
            self._states[key] = "added"
        elif old.digest == _digest(item):
            self._states[key] = "unchanged"
        else:
            self._states[key] = "changed"
            if item.subject.urn and old.version == item.version:
                message = msg(
                    "The object differs from the earlier data but has the same wersjaId. "
                    "Give it a new version."
                )
                self._findings.add("changed-without-version", item.subject, message)

    def expected(self, base: str) -> list[Subject]:
        """The earlier objects that a whole base ought to hold. With "", those of any base delivered."""
        bases = {base} if base else self._bases
        return [old.subject for old in self._old.values() if old.in_area and old.base in bases]

    def finish(self) -> dict[str, int]:
        counts = Counter(self._states.values())
        for key, old in self._old.items():
            # It is in the county's data, where a link may find it.
            self._targets.update((key, old.subject.gml_id))
            if key not in self._states and self._is_missed(old):
                counts["removed"] += 1
                message = msg(
                    "The object was in the earlier data and is now missing. "
                    "Restore it, or deliver it with koniecObiekt."
                )
                if old.subject.urn:  # A gml:id alone may differ from one export to the next.
                    self._findings.add("vanished", old.subject, message)
        if self._links:
            ended = {key for key, state in self._states.items() if state == "removed"}
            self._links.finish(ended, self._stays)
        return {state: counts[state] for state in ("added", "changed", "removed", "unchanged")}

    def _is_missed(self, old: _Old) -> bool:
        return self._whole and old.base in self._bases and old.in_area

    def _stays(self, key: str) -> bool:
        return key not in self._states and not self._is_missed(self._old[key])


def place_of(item: Item) -> tuple[float, float] | None:
    """The (north, east) of the object's middle vertex, as a finding gives it."""
    if not len(item.points):
        return None
    east, north = item.points[len(item.points) // 2].tolist()
    return north, east


def _key(subject: Subject) -> str:
    """What names an object from one round to the next."""
    return subject.urn or subject.gml_id


def _digest(item: Item) -> bytes:
    return digest(item.subject.type, Content(item.feature.element).pairs, item.geometry)

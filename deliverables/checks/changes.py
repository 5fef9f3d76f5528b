"""The difference from the previous round, or from the data that the county issued."""

from collections import Counter
from typing import NamedTuple

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, subject_of
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.gml.content import Content, digest
from formats.messages import msg


class _Old(NamedTuple):
    subject: Subject
    base: str
    version: str
    digest: bytes
    #: Whether this delivery ought to hold it.
    in_area: bool


class Changes:
    def __init__(self, findings: Findings, settings: Settings, targets: set[str]) -> None:
        self._findings = findings
        self._area = settings.area
        self._targets = targets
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
            east, north = item.points[0].tolist()
            subject.place, subject.system = (north, east), item.built.system
        in_area = self._area is None or shape is None or self._area.intersects(shape)
        self._old[_key(subject)] = _Old(subject, feature.base, item.version, _digest(item), in_area)

    def see(self, item: Item) -> None:
        self._bases.add(item.feature.base)
        key = _key(item.subject)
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

    def finish(self) -> dict[str, int]:
        counts = Counter(self._states.values())
        for key, old in self._old.items():
            if key in self._states:
                continue
            if old.base in self._bases and old.in_area:
                counts["removed"] += 1
                message = msg(
                    "The object was in the earlier data and is now missing. "
                    "Restore it, or deliver it with koniecObiekt."
                )
                if old.subject.urn:  # A gml:id alone may differ from one export to the next.
                    self._findings.add("vanished", old.subject, message)
            else:  # It stays in the county's data, where a link may still find it.
                self._targets.update((key, old.subject.gml_id))
        return {state: counts[state] for state in ("added", "changed", "removed", "unchanged")}


def _key(subject: Subject) -> str:
    """What names an object from one round to the next."""
    return subject.urn or subject.gml_id


def _digest(item: Item) -> bytes:
    return digest(item.subject.type, Content(item.feature.element).pairs, item.geometry)

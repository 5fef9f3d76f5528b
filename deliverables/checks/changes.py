"""The difference from the previous round, or from the data that the county issued."""

import hashlib
import re
from collections import Counter
from typing import NamedTuple

import shapely

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import HREF, Item, name_of, subject_of
from deliverables.checks.result import Settings
from formats.gml import Feature, link_target
from formats.messages import msg

_NOT_CONTENT = {"idIIP", "identifier", "boundedBy", "geometria", "cyklZyciaObiektu"}
_NOT_CONTENT |= {"startWersjaObiekt", "koniecWersjaObiekt", "koniecObiekt"}
#: A link by gml:id changes with its target's version, though it names the same object.
_VERSION_SUFFIX = re.compile(r"_\d{4}-?\d\d-?\d\dT[\w.:+-]*$")
_TRAILING_ZEROS = re.compile(r"(\.\d*?[1-9])0+\b|\.0+\b")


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
        if not (item.current and subject.urn):
            return
        if item.built and shape is not None and not shape.is_empty:
            east, north = item.points[0].tolist()
            subject.place, subject.system = (north, east), item.built.system
        in_area = self._area is None or shape is None or self._area.intersects(shape)
        self._old[subject.urn] = _Old(subject, feature.base, item.version, _digest(item), in_area)

    def see(self, item: Item) -> None:
        self._bases.add(item.feature.base)
        urn = item.subject.urn
        old = self._old.get(urn)
        if not item.current:
            if old:
                self._states.setdefault(urn, "removed")
        elif old is None:
            self._states[urn or item.subject.gml_id] = "added"
        elif old.digest == _digest(item):
            self._states[urn] = "unchanged"
        else:
            self._states[urn] = "changed"
            if old.version == item.version:
                message = msg(
                    "The object differs from the earlier data but has the same wersjaId. "
                    "Give it a new version."
                )
                self._findings.add("changed-without-version", item.subject, message)

    def finish(self) -> dict[str, int]:
        counts = Counter(self._states.values())
        for urn, old in self._old.items():
            if urn in self._states:
                continue
            if old.base in self._bases and old.in_area:
                counts["removed"] += 1
                message = msg(
                    "The object was in the earlier data and is now missing. "
                    "Restore it, or deliver it with koniecObiekt."
                )
                self._findings.add("vanished", old.subject, message)
            else:  # It stays in the county's data, where a link may still find it.
                self._targets.update((urn, old.subject.gml_id))
        return {state: counts[state] for state in ("added", "changed", "removed", "unchanged")}


def _digest(item: Item) -> bytes:
    """The same however another program spells the same object."""
    values = [item.subject.type]
    for holder in item.feature.element:
        if name_of(holder.tag) in _NOT_CONTENT:
            continue
        for part in holder.iter():
            text = _TRAILING_ZEROS.sub(r"\1", " ".join((part.text or "").split()))
            if value := text or _VERSION_SUFFIX.sub("", link_target(part.get(HREF, ""))):
                values.append(f"{name_of(holder.tag)}={value}")
    digest = hashlib.blake2b("\0".join(sorted(values)).encode(), digest_size=16)
    if item.geometry is not None:
        points = shapely.get_coordinates(shapely.normalize(item.geometry))
        digest.update(points.round(3).tobytes())
    return digest.digest()

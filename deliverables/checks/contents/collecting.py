"""Counting and measuring objects during the check's one pass.

Objects that agree in all that is counted form a group, so each object costs one look-up. Their
geometries are measured in batches, and then let go.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from deliverables.checks.contents import classes
from deliverables.checks.contents.classes import NOT_GIVEN, SEVERAL, UNKNOWN, Counted
from deliverables.checks.item import HREF, Item

#: A batch is measured once it has this many vertices.
BATCH = 50_000
#: In metres. A longer straight side leads to a mistyped vertex. Borders in EGiB can be longer.
LONGEST_SIDE, LONGEST_BORDER = 2_000, 20_000
_NOT_BUILT = ("p", "projektowany", "wBudowie")
_SOURCE_KEYS = {"": NOT_GIVEN} | {code: code for code in classes.SOURCES}


class _Traits(NamedTuple):
    counted: Counted
    #: The optional attributes that have a value.
    filled: tuple[str, ...]
    #: The keys of those that this object cannot have.
    exempt: tuple[str, ...]
    source: str
    network: str
    system: str


@dataclass(slots=True)
class _Sums:
    count: int = 0
    length: float = 0.0
    area: float = 0.0
    #: How many are lines or areas that went into the sums, and how many could not.
    measured: int = 0
    unmeasured: int = 0

    def to_json(self) -> dict[str, Any]:
        return {"count": self.count, "length": round(self.length, 2), "area": round(self.area, 2)}


class Contents:
    """Is shown every object but labels. `finish` gives `Report.contents`."""

    def __init__(self) -> None:
        self._groups: defaultdict[tuple[Any, ...], _Sums] = defaultdict(_Sums)
        self._ended = 0
        self._waiting: list[tuple[Geometry, _Sums, int]] = []
        self._vertices = 0

    def see(self, item: Item, placed: bool) -> None:
        """`placed` says whether the object's coordinates can be believed."""
        if not item.current:
            self._ended += 1
            return
        sums = self._groups[_traits(item)]
        sums.count += 1
        if not (item.spot or item.built):
            return
        if item.fault or not placed:
            sums.unmeasured += 1
        elif (vertices := len(item.points)) > 1:
            longest = LONGEST_BORDER if item.feature.base == "EGiB" else LONGEST_SIDE
            self._waiting.append((item.geometry, sums, longest))
            self._vertices += vertices
            if self._vertices >= BATCH:
                self._measure()

    def _measure(self) -> None:
        if not self._waiting:
            return
        shapes, groups, longest = zip(*self._waiting, strict=True)
        self._waiting, self._vertices = [], 0
        for sums, sound, length, area in zip(groups, *_sizes(shapes, longest), strict=True):
            if sound:
                sums.measured += 1
                sums.length += length
                sums.area += area
            else:
                sums.unmeasured += 1

    def finish(self, system: str) -> dict[str, Any]:
        """Only geometry in `system` is measured. docs/round-contents.md describes the keys."""
        self._measure()
        totals = _Totals()
        for key, sums in self._groups.items():
            traits = _Traits(*key)
            if traits.system != system:
                sums = _Sums(sums.count, unmeasured=sums.unmeasured + sums.measured)
            totals.add(traits, sums)
        return totals.to_json() | {"ended": self._ended}


def _traits(item: Item) -> tuple[Any, ...]:
    """The fields of `_Traits`, as a plain tuple, which is quicker to make."""
    counted, parts = classes.counted(item.feature.model, item.subject.type), item.parts
    filled = [
        name
        for name in counted.optional
        if (part := parts.get(name)) is not None
        and ((part.text or "").strip() or len(part) or part.get(HREF))
    ]
    exempt: tuple[str, ...] = ()
    if counted.kinds:
        exempt = tuple(key for key, kinds in counted.kinds.items() if item.kind not in kinds)
    if counted.status and item.text(counted.status) in _NOT_BUILT:
        exempt += (classes.IN_USE,)
    source = _SOURCE_KEYS.get(item.text("zrodlo"), UNKNOWN) if counted.has_source else ""
    network = _named_network(item) if counted.network == NOT_GIVEN else counted.network
    return counted, tuple(filled), exempt, source, network, item.subject.system


def _named_network(item: Item) -> str:
    parts = item.feature.element.iterchildren("{*}rodzajSieci")
    codes = {(part.text or "").strip() for part in parts} - {""}
    if len(codes) == 1:
        return classes.NETWORK_CODES.get(codes.pop(), UNKNOWN)
    return SEVERAL if codes else NOT_GIVEN


def _sizes(
    shapes: tuple[Geometry, ...], longest: tuple[int, ...]
) -> tuple[list[bool], list[float], list[float]]:
    """For each geometry: whether it can be believed, its length if it is a line, and its area."""
    batch: NDArray[Any] = np.array(shapes, dtype=object)
    around, areas = shapely.length(batch), shapely.area(batch)
    sound = shapely.is_valid(batch) & np.isfinite(around)
    for index in np.flatnonzero(sound & (around > longest)):
        cut = shapely.segmentize(batch[index], longest[index])
        sound[index] = shapely.get_num_coordinates(cut) == shapely.get_num_coordinates(batch[index])
    lengths = np.where(shapely.get_dimensions(batch) == 1, around, 0.0)
    return sound.tolist(), lengths.tolist(), areas.tolist()


class _Totals:
    def __init__(self) -> None:
        self._classes: defaultdict[str, _Sums] = defaultdict(_Sums)
        self._networks: defaultdict[str, _Sums] = defaultdict(_Sums)
        self._sources: Counter[str] = Counter()
        #: By attribute, and for the operat by class: how many objects have it, of how many that can.
        self._attributes: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._operaty: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._unmeasured = 0

    def add(self, traits: _Traits, sums: _Sums) -> None:
        counted = traits.counted
        self._unmeasured += sums.unmeasured
        _add(self._classes[counted.name], sums.count, sums.length, sums.area)
        if traits.network:  # A casing runs along its pipe, and does not make the network longer.
            length = sums.length if counted.is_conduit else 0.0
            _add(self._networks[traits.network], sums.count, length, sums.area)
        if traits.source:
            self._sources[traits.source] += sums.count
        filled = {counted.optional[name] for name in traits.filled}
        for key in set(counted.optional.values()).difference(traits.exempt):
            share = {"filled": sums.count * (key in filled), "of": sums.count}
            self._attributes[key].update(share)
            if key == classes.OPERAT:
                self._operaty[counted.name].update(share)

    def to_json(self) -> dict[str, Any]:
        return {
            "objects": sum(sums.count for sums in self._classes.values()),
            "length": round(sum(sums.length for sums in self._classes.values()), 2),
            "area": round(sum(sums.area for sums in self._classes.values()), 2),
            "unmeasured": self._unmeasured,
            "classes": {name: sums.to_json() for name, sums in sorted(self._classes.items())},
            "networks": {name: sums.to_json() for name, sums in sorted(self._networks.items())},
            "sources": dict(sorted(self._sources.items())),
            "attributes": {name: dict(share) for name, share in sorted(self._attributes.items())},
            "operaty": {name: dict(share) for name, share in sorted(self._operaty.items())},
        }


def _add(sums: _Sums, count: int, length: float, area: float) -> None:
    sums.count += count
    sums.length += length
    sums.area += area

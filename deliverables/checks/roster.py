"""A compact list of a delivery's current objects, to compare other deliveries with.

It holds each object's class, one point of it and a digest of its identifier, and nothing else.
"""

import hashlib
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import NDArray

_NOWHERE = (np.nan, np.nan)
#: Stands for a key or a spot that an object lacks. It matches nothing.
_NONE = 0


class Entry(NamedTuple):
    #: "" if the object has no idIIP.
    urn: str
    type: str
    #: (north, east).
    place: tuple[float, float] | None


@dataclass(frozen=True)
class Roster:
    """Arrays with a row for each object."""

    #: A digest of its idIIP, without the version.
    keys: NDArray[np.uint64]
    #: A digest of its class and its place to the centimetre, which a new idIIP does not change.
    spots: NDArray[np.uint64]
    #: North and east; NaN without a geometry.
    places: NDArray[np.float64]
    #: The position of its class in `classes`.
    types: NDArray[np.intp]
    classes: list[str]

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> Self:
        """An object that is listed twice, as in two files, counts once."""
        listed = list({entry.urn or entry: entry for entry in entries}.values())
        classes = {name: at for at, name in enumerate(sorted({each.type for each in listed}))}
        return cls(
            _digests([each.urn for each in listed]),
            _digests([_spot(each) for each in listed]),
            np.array([each.place or _NOWHERE for each in listed], float).reshape(-1, 2),
            np.array([classes[each.type] for each in listed], np.intp),
            list(classes),
        )

    def __len__(self) -> int:
        return len(self.keys)

    def found_in(self, other: "Roster") -> NDArray[np.bool_]:
        """For each object, whether `other` has its idIIP, or an object of its class in its place."""
        return _among(self.keys, other.keys) | _among(self.spots, other.spots)

    def within(self, area: shapely.Geometry | None) -> "Roster":
        """Without the objects that lie outside the area."""
        if area is None:
            return self
        north, east = self.places.T
        shapely.prepare(area)
        return self._only(np.isnan(north) | shapely.intersects_xy(area, east, north))

    def drawn(self) -> "Roster":
        """Without the objects that have no geometry."""
        return self._only(self.spots != _NONE)

    def _only(self, kept: NDArray[np.bool_]) -> "Roster":
        return Roster(
            self.keys[kept], self.spots[kept], self.places[kept], self.types[kept], self.classes
        )

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **vars(self))
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        with np.load(io.BytesIO(stored), allow_pickle=False) as arrays:
            keys, spots, places, types = (arrays[n] for n in ("keys", "spots", "places", "types"))
            return cls(keys, spots, places, types, arrays["classes"].tolist())


class EarlierRound(NamedTuple):
    """A round of the same deliverable, whose objects a whole base is expected to keep."""

    number: int
    roster: Roster


class OtherDelivery(NamedTuple):
    """What was delivered for another obręb or unit."""

    #: Its round's name; "" if that is another firm's, of which a finding must tell nothing.
    name: str
    roster: Roster


def _spot(entry: Entry) -> str:
    return f"{entry.type} {entry.place[0]:.2f} {entry.place[1]:.2f}" if entry.place else ""


def _digests(texts: Sequence[str]) -> NDArray[np.uint64]:
    joined = b"".join(
        hashlib.blake2b(text.encode(), digest_size=8).digest() if text else bytes(8)
        for text in texts
    )
    return np.frombuffer(joined, "<u8")


def _among(values: NDArray[np.uint64], others: NDArray[np.uint64]) -> NDArray[np.bool_]:
    return (values != _NONE) & np.isin(values, others)

"""What an index answers with."""

from dataclasses import dataclass, field
from typing import Any

from shapely import Geometry

from formats.messages import Message
from maps.drawing.objects import Box

#: In the order in which changes are listed.
STATES = ("added", "changed", "removed")


@dataclass
class Summary:
    #: Such as "2000/21"; "" if it is unknown.
    system: str = ""
    #: Around everything that is drawn.
    bounds: Box | None = None
    #: What to open on: the part of `covered` where the surveyed objects, or else the parcels, are.
    extent: Box | None = None
    #: Current objects, drawn or not.
    count: int = 0
    #: How many of them each layer has.
    layers: dict[str, int] = field(default_factory=dict)
    #: The class, kind and dimension of each symbol that is drawn.
    symbols: list[tuple[str, str, int]] = field(default_factory=list)
    #: Counts by baseline and state. A baseline that could not be compared is absent.
    changes: dict[str, dict[str, int]] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    #: `bounds` without far strays, and without districts and contours that reach far past the rest.
    covered: Box | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "system": self.system,
            "bounds": self.bounds and list(self.bounds),
            "extent": self.extent and list(self.extent),
            "covered": self.covered and list(self.covered),
            "count": self.count,
            "layers": self.layers,
            "symbols": [list(symbol) for symbol in self.symbols],
            "changes": self.changes,
            "notes": [note.to_json() for note in self.notes],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Summary":
        return cls(
            data["system"],
            data["bounds"] and Box(*data["bounds"]),
            data["extent"] and Box(*data["extent"]),
            data["count"],
            data["layers"],
            [tuple(symbol) for symbol in data["symbols"]],
            data["changes"],
            [Message.from_json(note) for note in data["notes"]],
            Box(*covered) if (covered := data.get("covered")) else None,
        )


@dataclass(frozen=True, slots=True)
class Record:
    """One version of an object, as its file wrote it but without owners' data."""

    #: Negative for a baseline's object, which only a `Change` gives.
    id: int
    gml_id: str
    #: "" if the object has no idIIP.
    urn: str
    type: str
    kind: str
    #: A parcel's or a building's identifier, else "".
    name: str
    #: Repeated ones are joined by commas.
    attributes: dict[str, str]
    geometry: Geometry | None
    #: Why the geometry could not be read.
    fault: Message | None
    current: bool
    began: str
    ended: str
    operaty: list[str]
    layer: str
    file: str
    line: int
    #: The 2021 class and kind whose symbol it takes.
    symbol: tuple[str, str] = ("", "")


@dataclass(frozen=True, slots=True)
class Change:
    #: Its number among its baseline's changes, from 1.
    id: int
    #: One of `STATES`.
    state: str
    before: Record | None
    after: Record | None
    #: The Hausdorff distance between the two geometries, in metres.
    moved: float
    #: Name, value before and value after. A value that the index may not hold reads "…".
    attributes: list[tuple[str, str, str]]

"""What a comparison of the register's description with its map takes and gives."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from shapely import Geometry

from formats.messages import Message
from protocols.comparison.overlay import Layer

Subject = Literal["parcel", "building"]


@dataclass(frozen=True)
class Tolerances:
    #: A piece of the map smaller than this, in m², is ignored.
    sliver: float = 1.0
    #: The boundary points' error in metres, from which the area tolerance follows. It is a
    #: project's own setting, not the law's.
    point_error: float = 0.10


class Evidence(NamedTuple):
    """A row of the table that puts description beside map. Figures are m²."""

    label: Message
    described: str | float | None
    mapped: str | float | None


class Sketch(NamedTuple):
    """A part of a finding's small map."""

    #: "subject", "fault" (the piece in question) or "context".
    role: str
    label: str
    geometry: Geometry


@dataclass(frozen=True)
class Finding:
    """There is at most one for each subject, id and rule, so that runs can be compared."""

    subject: Subject
    #: The full identifier where it is known, such as 180404_2.0007.AR_2.253/1.
    id: str
    #: As 180404_2.0007; "0007" if the unit is unknown; "" if both are.
    obreb: str
    #: Annex 7's.
    code: int
    rule: str
    detail: Message
    evidence: tuple[Evidence, ...] = ()
    sketch: tuple[Sketch, ...] = ()
    #: For a building, the parcels that it stands on.
    parcels: tuple[str, ...] = ()


@dataclass
class Comparison:
    findings: list[Finding] = field(default_factory=list)
    #: For each subject, the rules that the input allowed to be run.
    rules_run: dict[Subject, set[str]] = field(default_factory=dict)
    #: For each subject, the ids of all that the input held, on either side.
    ids: dict[Subject, set[str]] = field(default_factory=dict)
    #: For each subject and rule, the ids that the rule could be applied to.
    examined: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    #: The parcels' outlines.
    parcel_map: Layer = field(default_factory=lambda: Layer([], []), compare=False)
    system: str = ""
    #: What was read, which side was missing, and what was therefore not checked.
    notes: list[Message] = field(default_factory=list)

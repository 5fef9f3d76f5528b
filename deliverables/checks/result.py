"""What a check of GML files takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, NamedTuple

from shapely import Geometry

from deliverables.checks.roster import EarlierRound, OtherDelivery
from formats.messages import Message, Refusal

ERROR, WARNING, OFF = "error", "warning", "off"


class UnreadablePrevious(Refusal):
    """The fault is in `Settings.previous`, not in the files that were to be checked."""


class Source(NamedTuple):
    """A GML file or a ZIP. `open` may be called more than once."""

    name: str
    open: Callable[[], IO[bytes]]


class Operat(NamedTuple):
    """A material of the inventory, with its Annex 4 verdict."""

    identifier: str
    kerg: str
    #: "usable", "partly", "unusable", or "" while there is none.
    verdict: str
    #: Whether these files ought to cite it, going by its obręby and bases.
    expected: bool


@dataclass(frozen=True)
class Settings:
    #: The folder of a schema pack. EGiB and the 2015 model get no positive verdict without one.
    schemas: Path | None = None
    #: By rule, in place of its default.
    severities: Mapping[str, str] = field(default_factory=dict)
    #: The system that the files must be in, such as "2000/24"; "" for any.
    system: str = ""
    #: The contract's area in that system, x east and y north.
    area: Geometry | None = None
    #: The base that the files must hold: "BDOT500", "GESUT", "EGiB", or "" for any.
    base: str = ""
    #: The county's own data, whose objects may neither vanish nor change without a new version.
    previous: Sequence[Source] = ()
    #: The round before. The county never took it in, so differences from it are only counted.
    last_round: Sequence[Source] = ()
    #: None where there is no inventory to check against.
    operaty: Sequence[Operat] | None = None
    #: Whether rules take the severities of GUGiK's validator. `severities` still come first.
    strict: bool = False
    #: Whether the files hold only what was added, changed or ended, and not a whole base.
    changes_only: bool = False
    #: The boundary of the obręb or unit that the files are for, in the coordinates of `area`.
    own_area: Geometry | None = None
    #: The accepted deliveries of the neighbouring obręby, whose lines these files must meet.
    neighbours: Sequence[Source] = ()
    #: Whether `own_area` may be only a part of the obręb, so that objects outside it only warn.
    own_area_rough: bool = False
    #: The rounds whose objects a whole base ought to keep. None for `last_round` alone.
    earlier_rounds: Sequence[EarlierRound] | None = None
    #: What was delivered for other obręby, which these files must not repeat.
    other_deliveries: Sequence[OtherDelivery] = ()
    #: The register's buildings: the west, south, east and north of each.
    buildings: Sequence[tuple[float, float, float, float]] = ()
    #: The obręby that `neighbours` cover wholly, where their boundaries are known.
    neighbour_area: Geometry | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: str
    #: A plain sentence that says what to mend.
    message: Message
    file: str = ""
    line: int | None = None
    gml_id: str = ""
    #: The feature's type, such as OT_Budynek.
    type: str = ""
    #: (north, east) in the report's system.
    place: tuple[float, float] | None = None
    #: The same for the same fault of the same object in a later round, whatever its line,
    #: version or file name.
    key: str = ""
    #: The ids of the rules of GUGiK's validator that the fault breaks.
    gugik: tuple[str, ...] = ()
    #: The key of the object's first finding of this rule and cause. It does not shift when
    #: another of them is mended, as `key` does.
    family: str = ""


@dataclass
class Report:
    findings: list[Finding] = field(default_factory=list)
    #: By rule, including the findings past the limit of those listed.
    totals: dict[str, int] = field(default_factory=dict)
    #: The rules that were off, or whose findings are not all listed.
    partial_rules: list[str] = field(default_factory=list, kw_only=True)
    #: Features by type.
    features: dict[str, int] = field(default_factory=dict)
    #: Objects `added`, `changed`, `removed` and `unchanged` since `Settings.last_round`
    #: or, without one, since `Settings.previous`.
    changes: dict[str, int] | None = None
    #: The names of the GML files that were checked, and of the schemas used.
    files: list[str] = field(default_factory=list)
    schemas: list[str] = field(default_factory=list)
    #: Whether every file was validated against an official schema or the built-in model.
    schema_checked: bool = False
    #: Whether GUGiK's severities were used.
    strict: bool = field(default=False, kw_only=True)
    errors: int = 0
    warnings: int = 0
    #: The required system or, with none required, that of most objects.
    system: str = ""
    #: Those that the objects are really in, the commonest first.
    systems_found: list[str] = field(default_factory=list)
    #: Whether the files hold objects of EGiB, or GESUT's records of persons.
    personal: bool = False
    notes: list[Message] = field(default_factory=list)
    #: The names of the sources that were read to the last byte and hold no personal data.
    cleared: list[str] = field(default_factory=list, kw_only=True)
    #: Counts, lengths, areas and shares of the current objects: see `checks.contents`.
    contents: dict[str, Any] | None = field(default=None, kw_only=True)

    @property
    def passed(self) -> bool:
        return self.schema_checked and not self.errors

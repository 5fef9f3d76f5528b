"""The rules that go beyond GUGiK's validator. docs/gml-topology.md says what each one finds."""

from deliverables.checks.beyond.areas import Areas
from deliverables.checks.beyond.attachments import Blocks, BoundaryPoints, Valves
from deliverables.checks.beyond.family import Family
from deliverables.checks.beyond.heights import HeightOwners, Heights
from deliverables.checks.beyond.labels import Labels
from deliverables.checks.beyond.neighbours import Neighbours
from deliverables.checks.beyond.register import ChangeDates, Register
from deliverables.checks.beyond.slopes import Slopes
from deliverables.checks.beyond.stretches import Stretches
from deliverables.checks.beyond.values import OperatNumbers, Utilities
from deliverables.checks.beyond.vertices import Vertices
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import Message

_FAMILIES: tuple[type[Family], ...] = (
    *(Vertices, Stretches, Areas, Slopes, Valves, Blocks, BoundaryPoints),
    *(Heights, HeightOwners, Utilities, OperatNumbers, Register, ChangeDates),
)
#: Those of this package, and those that `network` and `dates` apply beside their own.
RULE_NAMES = frozenset(
    {"label-orphan", "overshoot", "version-chain", "future-date"}.union(
        Neighbours.rules, *(family.rules for family in _FAMILIES)
    )
)


class Beyond:
    def __init__(self, findings: Findings, settings: Settings, targets: set[str]) -> None:
        """`targets` is what a link may name. It is complete only by `finish`."""
        self._labels = Labels(findings, settings, targets)
        self._neighbours = Neighbours(findings, settings)
        families = [*(family(findings, settings) for family in _FAMILIES), self._neighbours]
        self._families = [family for family in families if family.on]
        self._concerned: dict[tuple[str, int], list[Family]] = {}

    def see(self, item: Item, placed: bool) -> None:
        """`placed` says that the object is current and its coordinates can be believed."""
        if not item.current:
            return
        feature = item.feature
        concerned = self._concerned.get(key := (feature.type, feature.model))
        if concerned is None:
            concerned = [family for family in self._families if family.concerns(feature)]
            self._concerned[key] = concerned
        for family in concerned:
            if placed or not family.placed_only:
                family.see(item)

    def see_label(self, feature: Feature, subject: Subject) -> None:
        self._labels.see(feature, subject)

    def finish(self, system: str) -> list[Message]:
        """Returns notes for the report, whose system is `system`."""
        self._labels.finish(system)
        self._concerned.clear()
        while self._families:  # Each is let go once it is done, and what it collected with it.
            family = self._families.pop()
            family.system = system
            family.finish()
        return self._neighbours.notes

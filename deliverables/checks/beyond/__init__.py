"""The rules that go beyond GUGiK's validator. docs/gml-topology.md says what each one finds."""

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.messages import Message


class Beyond:
    def __init__(self, findings: Findings, settings: Settings, targets: set[str]) -> None:
        """`targets` is what a link may name. It is complete only by `finish`."""

    def see(self, item: Item, placed: bool) -> None:
        """`placed` says that the object is current and its coordinates can be believed."""

    def see_label(self, feature: Feature, subject: Subject) -> None:
        pass

    def finish(self, system: str) -> list[Message]:
        """Returns notes for the report, whose system is `system`."""
        return []

"""Labels and symbols of objects that are not in the files."""

from dataclasses import replace

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.marks import any_on
from deliverables.checks.result import Settings
from formats.gml import Feature
from formats.gml.elements import Element
from formats.gml.presentation import shown_object, vertices_in
from formats.messages import excerpt, msg


class Labels:
    def __init__(self, findings: Findings, settings: Settings, targets: set[str]) -> None:
        self._findings = findings
        self._targets = targets
        # Changes may move the label of any object that the county holds.
        blind = settings.changes_only and not settings.previous
        self._on = any_on(findings, "label-orphan") and not blind
        #: Those whose object has not been met so far.
        self._open: list[tuple[Subject, str]] = []

    def see(self, feature: Feature, subject: Subject) -> None:
        if self._on and (target := shown_object(feature.element)) and target not in self._targets:
            subject.place = _place(feature.element)
            self._open.append((subject, target))

    def finish(self, system: str) -> None:
        for subject, target in self._open:
            if target not in self._targets:
                message = msg(
                    "The label or symbol is of “%(target)s”, which is not in the files. Remove it, "
                    "or link it to its object.",
                    target=excerpt(target, 200),
                )
                # A label has no idIIP, and its gml:id may change with every export.
                lasting = replace(subject, urn=target, system=system)
                self._findings.add("label-orphan", lasting, message)


def _place(element: Element) -> tuple[float, float] | None:
    for holder in element.iter("{*}geometria", "{*}geometriaKarto"):
        for east, north in vertices_in(holder):
            return north, east
    return None

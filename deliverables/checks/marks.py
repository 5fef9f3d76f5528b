"""Reporting a fault at its exact place, under a key that lasts for as long as the fault does."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.nearby import Crowded
from deliverables.checks.result import OFF
from formats.messages import Message, msg


def name_of(subject: Subject) -> str:
    """The same in all the object's versions, and in every file that holds a copy of it."""
    return subject.urn or subject.gml_id or f"{subject.file}:{subject.line}"


def mention(subject: Subject) -> Message:
    return msg("%(file)s, line %(line)s", file=subject.file, line=subject.line or 0)


def any_on(findings: Findings, *rules: str) -> bool:
    return any(findings.severity(rule) != OFF for rule in rules)


def mark(
    findings: Findings,
    rule: str,
    subject: Subject,
    point: Iterable[float],
    message: Message,
    detail: str = "",
) -> None:
    """`point` is east, north. Without a `detail`, it is what tells the object's faults apart."""
    east, north = map(float, point)
    placed = replace(subject, place=(north, east))
    findings.add(rule, placed, message, detail or f"{north:.2f} {east:.2f}")


def apply_rule(findings: Findings, rule: str, system: str, search: Callable[[], None]) -> None:
    """Search for a rule's faults unless it is off. A search that had to give up is reported."""
    if not any_on(findings, rule):
        return
    try:
        search()
    except Crowded as crowd:
        message = msg(
            "So many objects lie on one another here that this rule could not be applied in full. "
            "Remove the copies and check again."
        )
        mark(findings, rule, Subject(system=system), crowd.point, message, "crowd")

"""Collecting findings: severities, the limit on those listed, and keys that outlast a round."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from deliverables.checks.gugik import Tests
from deliverables.checks.result import ERROR, OFF, WARNING, Finding, Report
from deliverables.checks.rules import RULES
from deliverables.checks.severities import naming, of_finding
from formats.messages import Message, excerpt, msg

MAX_LISTED = 5_000


@dataclass(slots=True)
class Subject:
    """The little that is remembered of an object once it has been read."""

    file: str = ""
    line: int | None = None
    gml_id: str = ""
    type: str = ""
    #: Names the object in all its versions; "" if it has no idIIP.
    urn: str = ""
    #: (north, east) in `system`.
    place: tuple[float, float] | None = None
    system: str = ""


def _key(name: str, ordinal: int) -> str:
    return hashlib.sha256(f"{name}|{ordinal}".encode()).hexdigest()[:32]


class Findings:
    def __init__(self, severities: Mapping[str, str], strict: bool = False) -> None:
        self._strict = strict
        self._chosen = severities
        self._listed: dict[str, list[tuple[str, Subject, Message, str, int | None, Tests]]] = {
            rule: [] for rule in RULES
        }
        self._counts: Counter[tuple[str, str]] = Counter()

    def severity(self, rule: str) -> str:
        return self._chosen.get(rule, RULES[rule].severity)

    def add(
        self,
        rule: str,
        subject: Subject,
        message: Message,
        detail: str = "",
        *,
        line: int | None = None,
        doubtful: bool = False,
        gugik: Tests = (),
    ) -> None:
        """`detail` tells an object's faults apart. `gugik` are the validator's tests that it breaks.

        A `doubtful` one is a warning at most, unless the check is strict and those tests reject it.
        """
        severity = of_finding(rule, self._chosen.get(rule), self._strict, doubtful, gugik)
        if severity == OFF:
            return
        self._counts[rule, severity] += 1
        if len(self._listed[rule]) < MAX_LISTED:
            entry = severity, subject, naming(message, gugik), detail, line or subject.line, gugik
            self._listed[rule].append(entry)

    def add_unlisted(self, rule: str, count: int) -> None:
        if count and self.severity(rule) != OFF:
            self._counts[rule, self.severity(rule)] += count

    def write(self, report: Report) -> None:
        """Places wait until now, because the report's system is that of most objects."""
        report.strict = self._strict
        repeats: Counter[str] = Counter()
        for rule, listed in self._listed.items():
            listed.sort(key=lambda entry: (entry[1].file, entry[4] or 0))
            for severity, of, message, detail, line, gugik in listed:
                name = f"{rule}|{of.urn or of.gml_id or of.type}|{detail}"
                repeats[name] += 1
                place = of.place if of.system == report.system else None
                gml_id, kind = excerpt(of.gml_id, 200), excerpt(of.type, 80)
                marks = _key(name, repeats[name]), tuple(test.id for test in gugik), _key(name, 1)
                report.findings.append(
                    Finding(rule, severity, message, of.file, line, gml_id, kind, place, *marks)
                )
            errors, warnings = self._counts[rule, ERROR], self._counts[rule, WARNING]
            report.errors += errors
            report.warnings += warnings
            if total := errors + warnings:
                report.totals[rule] = total
            if total > len(listed) or self.severity(rule) == OFF:
                report.partial_rules.append(rule)
            if total > len(listed):
                report.notes.append(
                    msg(
                        "Only the first %(listed)s of %(total)s findings of the rule %(rule)s are listed.",
                        listed=len(listed),
                        total=total,
                        rule=rule,
                    )
                )

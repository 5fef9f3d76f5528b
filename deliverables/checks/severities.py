"""How grave a finding is: by the project's own choice, by GUGiK's validator, or by default."""

from deliverables.checks.gugik import Tests, rejects, tests_of
from deliverables.checks.result import ERROR, OFF, WARNING
from deliverables.checks.rules import RULES
from formats.messages import Message, listing, msg


def of_rule(rule: str, strict: bool) -> str:
    """The gravest that a rule's findings can be, where the project has made no choice for it."""
    return ERROR if strict and rejects(tests_of(rule)) else RULES[rule].severity


def of_finding(rule: str, chosen: str | None, strict: bool, doubtful: bool, broken: Tests) -> str:
    """`broken` are the validator's tests that the fault breaks; none if it lies beyond them."""
    if chosen in (OFF, WARNING):
        return chosen
    if strict and rejects(broken):
        return ERROR
    if doubtful:
        return WARNING
    return chosen or (WARNING if broken and not rejects(broken) else RULES[rule].severity)


def naming(message: Message, broken: Tests) -> Message:
    """A finding's message, followed by the ids under which the validator reports it."""
    if not broken:
        return message
    ids = listing(test.id for test in broken)
    return msg("%(message)s (GUGiK: %(ids)s)", message=message, ids=ids)


def statement(strict: bool) -> Message:
    """For a report."""
    if strict:
        return msg("GUGiK's severities were used: what its validator rejects is an error.")
    return msg("PSIP's own severities were used, so GUGiK's validator may reject more.")

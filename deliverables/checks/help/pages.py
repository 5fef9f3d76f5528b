"""What a rule's help says of GUGiK's validator, and the whole help as plain text."""

from collections.abc import Iterator
from textwrap import fill

from deliverables.checks import gugik, severities
from deliverables.checks.help import HELP
from deliverables.checks.result import ERROR, WARNING
from deliverables.checks.rules import RULES
from formats.messages import Message, Refusal, Translate, excerpt, msg

_SEVERITIES = {ERROR: msg("error"), WARNING: msg("warning")}
_STANDINGS = {
    None: msg("With GUGiK's severities these are errors:"),
    gugik.BROKEN: msg("These only warn, because the validator's own test does not work:"),
    gugik.NOISY: msg("These only warn, because real files break them:"),
}


def validator_ids(rule: str) -> list[tuple[Message, list[str]]]:
    """The ids of the validator's rules that this one covers, under how grave they are and why."""
    ids = [test.id for test in gugik.tests_of(rule)]
    groups = (
        (standing, [each for each in ids if gugik.LENIENT.get(each) == reason])
        for reason, standing in _STANDINGS.items()
    )
    return [group for group in groups if group[1]]


def as_text(name: str, translate: Translate) -> str:
    """`name` is a rule's, or an id of the validator."""
    rule = gugik.TESTS[name].rule if name in gugik.TESTS else name
    if rule not in RULES:
        raise Refusal(
            msg(
                "There is no rule “%(name)s”. The rules are: %(names)s.",
                name=excerpt(name),
                names=", ".join(RULES),
            )
        )
    paragraphs = (fill(text, 79, break_on_hyphens=False) for text in _paragraphs(rule, translate))
    return "\n\n".join(paragraphs) + "\n"


def _paragraphs(rule: str, translate: Translate) -> Iterator[str]:
    yield f"{rule}: {RULES[rule].label.text(translate)}"
    headings = msg("What it means"), msg("Basis"), msg("How to mend it")
    for heading, text in zip(headings, HELP[rule], strict=True):
        yield f"{heading.text(translate)}: {text.text(translate)}"
    yield msg(
        "Severity: %(default)s; with --strict: %(strict)s.",
        default=_SEVERITIES[severities.of_rule(rule, strict=False)],
        strict=_SEVERITIES[severities.of_rule(rule, strict=True)],
    ).text(translate)
    for standing, ids in validator_ids(rule):
        yield f"{standing.text(translate)} {', '.join(ids)}."

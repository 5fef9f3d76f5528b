"""Each rule's help: what the rule means, what it rests on, and how to mend what it finds."""

from deliverables.checks.help import beyond, completeness, objects
from deliverables.checks.help.entry import Help

__all__ = ["HELP", "Help"]

#: By rule.
HELP: dict[str, Help] = objects.HELP | beyond.HELP | completeness.HELP

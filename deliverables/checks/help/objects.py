"""Help on the rules on single objects: their form, attributes, links and geometry."""

from deliverables.checks.help.entry import Help

HELP: dict[str, Help] = {}

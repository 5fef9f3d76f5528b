"""Help on the rules on whether a delivery is whole, and is the right one."""

from deliverables.checks.help.entry import Help

HELP: dict[str, Help] = {}

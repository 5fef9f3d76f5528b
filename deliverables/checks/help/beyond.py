"""Help on the rules beyond GUGiK's validator: topology, heights, sizes and versions."""

from deliverables.checks.help.entry import Help

HELP: dict[str, Help] = {}

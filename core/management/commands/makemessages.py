from typing import Any

from django.core.management.commands import makemessages


class Command(makemessages.Command):
    """Also extracts `msg(...)`, and keeps the catalogue free of what changes with every edit."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=msg"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def handle(self, *args: Any, **options: Any) -> None:
        options |= {"locale": ["pl"], "no_location": True, "no_obsolete": True, "no_wrap": True}
        options["ignore_patterns"] += ["tests", "benchmarks", "build"]
        super().handle(*args, **options)

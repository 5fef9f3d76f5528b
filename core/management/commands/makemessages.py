"""Makes the catalogue from the source, and keeps what old records still need.

A `Message` is stored under its English text, so a record goes on asking for that text after the
source has reworded or dropped it. The catalogue marks such messages, and one that leaves the source
stays in it as retired, with its translation.
"""

from pathlib import Path
from typing import Any

import polib  # type: ignore[import-untyped]
from django.core.management.commands import makemessages

STORED = "May be stored in records."
RETIRED = "Retired: only old records have it."


class Command(makemessages.Command):
    """Also extracts `msg(...)`, and keeps the catalogue free of what changes with every edit."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=msg"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def handle(self, *args: Any, **options: Any) -> None:
        options |= {"locale": ["pl"], "no_location": True, "no_obsolete": True, "no_wrap": True}
        options["ignore_patterns"] += ["tests", "benchmarks", "build"]
        marking = [f'--keyword={name}:1,"{STORED}"' for name in ("msg", "gettext_noop")]
        self.xgettext_options = [*self.xgettext_options, *marking]
        super().handle(*args, **options)

    def write_po_file(self, potfile: str, locale: str) -> None:
        catalogue = Path(potfile).parent / locale / "LC_MESSAGES" / f"{self.domain}.po"
        if catalogue.exists():
            extracted = polib.pofile(potfile, wrapwidth=0)
            _keep_stored(polib.pofile(catalogue), extracted)
            extracted.save()
        super().write_po_file(potfile, locale)


def _keep_stored(catalogue: polib.POFile, extracted: polib.POFile) -> None:
    """Add to `extracted` what the catalogue marks as stored, so that the merge does not drop it."""
    present = {entry.msgid: entry for entry in extracted if not entry.msgctxt}
    for entry in catalogue.translated_entries():
        if STORED not in entry.comment:
            continue
        if entry.msgid not in present:
            comment = f"{STORED}\n{RETIRED}"
            extracted.append(polib.POEntry(msgid=entry.msgid, comment=comment, flags=entry.flags))
        elif STORED not in (kept := present[entry.msgid]).comment:  # Now only a page has it.
            kept.comment = f"{kept.comment}\n{STORED}".strip()

"""Keeps two people from overwriting each other unknowingly.

Each write takes the project's next revision and stamps it on the records that it changes. A form
carries the revision at which it was drawn, and may not touch a record stamped later. One number
thus guards a single record, a selection and a spreadsheet filled offline alike.
"""

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from formats.messages import Refusal, listing, msg
from projects.models import Counter, Project
from projects.models.counters import REVISION
from projects.services import tallies


def current(project: Project) -> int:
    """Read this before the records that a page shows."""
    return Counter.read(project.pk, REVISION)


def begin(project: Project) -> int:
    """Call this first in a transaction: it also puts the project's writers in a queue."""
    transaction.on_commit(lambda: tallies.catch_up([project.pk]), robust=True)
    return Counter.step(project.pk, REVISION)


def refuse_newer(records: Iterable[Any], seen: int) -> None:
    if changed := dict.fromkeys(str(record) for record in records if record.revision > seen):
        raise Refusal(
            msg(
                "Nothing was saved, because someone has changed this since you opened it: %(names)s. "
                "Open it again to see their change.",
                names=listing(changed),
            )
        )

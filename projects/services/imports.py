"""Imports: read, preview, list every bad row, then write all or nothing.

The user may skip bad rows. A skip names its rows, so one that goes bad later stops the import.
"""

import copy
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.models import User
from core.services import records
from formats.memory import collector_paused
from formats.messages import Message, Refusal, excerpt, listing, located, msg
from projects import history
from projects.access import Access, require
from projects.importing import IMPORTERS, BadLine, ImportKind, Place, Plan, Sheet
from projects.importing.rows import grouped, place_of
from projects.models import Import, Project
from projects.services import revisions

MAX_ERRORS = 2000
_REPEATED = 5
#: The options that decide which cells are the headings.
_HEADINGS_CHOSEN_BY = ("sheet", "sheets", "header_line")


@dataclass(frozen=True)
class Preview:
    """How a file was understood, and what importing it would do."""

    #: None unless the file was read as a table with headings.
    sheet: Sheet | None
    plan: Plan
    errors: list[Message]
    #: Those of the errors that the user can get rid of with `skip`.
    skippable: list[BadLine] = field(default_factory=list)

    @property
    def grouped_errors(self) -> list[Message]:
        """For a person: a cause that many rows share is said once, with all of their numbers."""
        faults, rows = _listed(self.plan), _bad_lines(self.plan)
        if max(Counter(row.cause.text() for row in rows).values(), default=0) <= _REPEATED:
            return self.errors
        of_file = [cause for place, cause in faults if place is None]
        return of_file + grouped(rows) + self.errors[len(faults) :]


def upload(
    *,
    user: User,
    project: Project,
    importer: ImportKind[Any],
    file: "File[Any]",
    options: dict[str, Any] | None = None,
) -> Import:
    require(user, project, *importer.rights)
    name, stored = importer.keep(project, file)
    return Import.objects.create(
        project=project,
        kind=importer.key,
        name=name,
        file=stored,
        created_by=user,
        options=_chosen(options or {}),
    )


def adjust(
    *,
    user: User,
    batch: Import,
    options: dict[str, Any],
    columns: dict[str, int] | None,
    kinds: dict[str, str] | None = None,
) -> Import:
    """Choose how the file is read, and which standard kind each of its own `kinds` stands for.

    Another sheet or header has other columns, so those are guessed anew. A skipped row stays
    skipped only if it is still bad for the same cause.
    """
    access, importer = _access(user, batch), IMPORTERS[batch.kind]
    if unknown := set(columns or {}) - set(importer.columns):
        raise Refusal(msg("Unknown fields: %(names)s.", names=listing(sorted(unknown))))
    if unknown := set((kinds or {}).values()) - {"", *importer.standard_kinds}:
        names = listing(map(excerpt, sorted(unknown)))
        raise Refusal(msg("These are not standard kinds: %(names)s.", names=names))
    stored = Import.objects.get(pk=batch.pk)
    draft = copy.copy(stored)
    draft.options = _chosen(options | {"kinds": stored.kinds | (kinds or {}), "skipped": []})
    moved = any(draft.options.get(name) != stored.options.get(name) for name in _HEADINGS_CHOSEN_BY)
    draft.columns = None if moved else columns
    if skipped := skipped_rows(stored):
        still_bad = {(row.place, row.cause.text()) for row in _preview(access, draft).skippable}
        kept = [row for row in skipped if (row.place, row.cause.text()) in still_bad]
        draft.options = _skipping(draft, kept)
    with transaction.atomic():
        values = {"options": draft.options, "columns": draft.columns}
        return records.save(_locked_as_read(stored), values)


def skip(*, user: User, batch: Import, rows: Iterable[Place]) -> Import:
    """Leave these bad rows out, besides those skipped already. Only a listed row can be skipped."""
    listed = _preview(_access(user, batch), batch).skippable
    skipped, wanted = skipped_rows(batch), set(rows)
    if wanted - {row.place for row in [*listed, *skipped]}:
        raise Refusal(msg("Only rows that the preview lists as bad can be skipped. Look again."))
    skipped += [row for row in listed if row.place in wanted]
    with transaction.atomic():
        return records.save(_locked_as_read(batch), {"options": _skipping(batch, skipped)})


@transaction.atomic
def skip_nothing(*, user: User, batch: Import) -> Import:
    """Take back every skip."""
    _access(user, batch)
    batch = _locked_open(batch)
    return records.save(batch, {"options": _skipping(batch, [])})


def skipped_rows(batch: Import) -> list[BadLine]:
    """The rows that the user has left out, each with what was wrong with it."""
    return [BadLine.from_json(row) for row in batch.options.get("skipped", ())]


def preview(*, user: User, batch: Import) -> Preview:
    return _preview(_access(user, batch), batch)


def apply(*, user: User, batch: Import) -> Import:
    return _apply(user, batch)[0]


def apply_unseen(*, user: User, batch: Import) -> Any:
    """For a caller that has shown no preview, and so needs what the plan's `write` returns."""
    return _apply(user, batch)[1]


def _preview(access: Access, batch: Import) -> Preview:
    importer = IMPORTERS[batch.kind]
    try:
        read = _read(batch)
    except Refusal as refusal:
        return Preview(None, Plan(), list(refusal.messages))
    plan = importer.examine(access, read, 0)
    skippable = _bad_lines(plan) if importer.can_skip else []
    return Preview(read if isinstance(read, Sheet) else None, plan, _errors(batch, plan), skippable)


def _apply(user: User, batch: Import) -> tuple[Import, object]:
    access, importer = _access(user, batch), IMPORTERS[batch.kind]
    batch = Import.objects.select_related("project", "file").get(pk=batch.pk)
    read = _read(batch)
    with transaction.atomic(), collector_paused():
        # The project before its revision, as the set-up's forms lock them, or the two deadlock.
        revision = revisions.begin(records.locked(batch.project))
        batch = _locked_as_read(batch)
        plan = importer.examine(access, read, revision)
        if errors := _errors(batch, plan):
            raise Refusal(*errors)
        written = plan.write()
        if skipped := skipped_rows(batch):
            count = len({row.place for row in skipped})
            history.note_skipped_rows(access, batch, count, grouped(skipped))
        values = {
            "applied_at": timezone.now(),
            "meanings": plan.meanings,
            "counts": {"added": plan.added, "changed": plan.changed, "unchanged": plan.unchanged},
        }
        return records.save(batch, values), written


def _read(batch: Import) -> Any:
    importer = IMPORTERS[batch.kind]
    read, skipped = importer.read(batch), {row.place for row in skipped_rows(batch)}
    return importer.without(read, skipped) if skipped else read


def _access(user: User, batch: Import) -> Access:
    return require(user, batch.project, *IMPORTERS[batch.kind].rights)


def _chosen(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in ("", None, [], {})}


def _skipping(batch: Import, rows: list[BadLine]) -> dict[str, Any]:
    return _chosen(batch.options | {"skipped": [row.to_json() for row in rows]})


def _locked_open(batch: Import) -> Import:
    batch = records.locked(batch)
    if batch.applied_at:
        raise Refusal(msg("This file has already been imported."))
    return batch


def _locked_as_read(batch: Import) -> Import:
    """A file is read under no lock, so another window may have changed the choices meanwhile."""
    locked = _locked_open(batch)
    if (locked.options, locked.columns) != (batch.options, batch.columns):
        raise Refusal(msg("The way this file is read has just been changed. Look again."))
    return locked


def _listed(plan: Plan) -> list[tuple[Place | None, Message]]:
    """The first faults: those of the whole file, then by sheet and line."""
    faults = [(place_of(where) if where else None, cause) for where, cause in plan.faults]
    order = {name: position for position, name in enumerate(plan.sheets)}

    def position(fault: tuple[Place | None, Message]) -> tuple[int, int]:
        return (order.get(fault[0].sheet, 0), fault[0].line) if fault[0] else (-1, 0)

    return sorted(faults, key=position)[:MAX_ERRORS]


def _bad_lines(plan: Plan) -> list[BadLine]:
    return [BadLine(place, cause) for place, cause in _listed(plan) if place]


def _errors(batch: Import, plan: Plan) -> list[Message]:
    errors = [_located(cause, batch.name, place) for place, cause in _listed(plan)]
    if len(plan.faults) > MAX_ERRORS:
        more = msg("more lines are wrong; only the first %(count)s are listed.", count=MAX_ERRORS)
        errors.append(located(more, batch.name))
    return errors


def _located(cause: Message, file: str, place: Place | None) -> Message:
    if place and place.sheet:
        return msg(
            "%(file)s, sheet “%(sheet)s”, line %(line)s: %(cause)s",
            file=file,
            sheet=place.sheet,
            line=place.line,
            cause=cause,
        )
    return located(cause, file, place.line if place else None)

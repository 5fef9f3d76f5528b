"""Imports: read, preview, list every bad row, then write all or nothing."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.models import User
from core.services import files, records
from formats.memory import collector_paused
from formats.messages import Message, Refusal, listing, located, msg
from projects.access import Access, require
from projects.importing import IMPORTERS, ImportKind, Plan, Sheet
from projects.models import Import, Project
from projects.services import revisions

MAX_ERRORS = 2000
_REPEATED = 5


@dataclass(frozen=True)
class Preview:
    #: None unless the file was read as a table with headings.
    sheet: Sheet | None
    plan: Plan
    errors: list[Message]

    @property
    def grouped_errors(self) -> list[Message]:
        """For a person: a cause that many rows share is said once, with all of their numbers."""
        faults = _listed(self.plan)
        lines: dict[str, list[int]] = defaultdict(list)
        for line, cause in faults:
            lines[cause.text()] += [line] if line else []
        if max(map(len, lines.values()), default=0) <= _REPEATED:
            return self.errors
        causes = {cause.text(): cause for _, cause in faults}
        grouped = [_at(found, causes[text]) for text, found in lines.items()]
        return grouped + self.errors[len(faults) :]


def upload(
    *,
    user: User,
    project: Project,
    importer: ImportKind[Any],
    file: "File[Any]",
    options: dict[str, Any] | None = None,
) -> Import:
    require(user, project, *importer.rights)
    name, stored = files.store_upload(file, importer.max_bytes)
    return Import.objects.create(
        project=project,
        kind=importer.key,
        name=name,
        file=stored,
        created_by=user,
        options=_chosen(options or {}),
    )


@transaction.atomic
def adjust(
    *, user: User, batch: Import, options: dict[str, Any], columns: dict[str, int] | None
) -> Import:
    """Choose how the file is read. Another sheet or header has other columns, so those are guessed anew."""
    _access(user, batch)
    batch, options = _locked_open(batch), _chosen(options)
    moved = any(options.get(name) != batch.options.get(name) for name in ("sheet", "header_line"))
    if unknown := set(columns or {}) - set(IMPORTERS[batch.kind].columns):
        raise Refusal(msg("Unknown fields: %(names)s.", names=listing(sorted(unknown))))
    return records.save(batch, {"options": options, "columns": None if moved else columns})


def preview(*, user: User, batch: Import) -> Preview:
    access, importer = _access(user, batch), IMPORTERS[batch.kind]
    try:
        read = importer.read(batch)
    except Refusal as refusal:
        return Preview(None, Plan(), list(refusal.messages))
    plan = importer.examine(access, read, 0)
    return Preview(read if isinstance(read, Sheet) else None, plan, _errors(batch, plan))


def apply(*, user: User, batch: Import) -> Import:
    return _apply(user, batch)[0]


def apply_unseen(*, user: User, batch: Import) -> Any:
    """For a caller that has shown no preview, and so needs what the plan's `write` returns."""
    return _apply(user, batch)[1]


def _apply(user: User, batch: Import) -> tuple[Import, object]:
    access, importer = _access(user, batch), IMPORTERS[batch.kind]
    read = importer.read(batch)
    with transaction.atomic(), collector_paused():
        revision = revisions.begin(batch.project)
        batch = _locked_open(batch)
        plan = importer.examine(access, read, revision)
        if errors := _errors(batch, plan):
            raise Refusal(*errors)
        written = plan.write()
        values = {
            "applied_at": timezone.now(),
            "meanings": plan.meanings,
            "counts": {"added": plan.added, "changed": plan.changed, "unchanged": plan.unchanged},
        }
        return records.save(batch, values), written


def _access(user: User, batch: Import) -> Access:
    return require(user, batch.project, *IMPORTERS[batch.kind].rights)


def _chosen(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in ("", None)}


def _locked_open(batch: Import) -> Import:
    batch = records.locked(batch)
    if batch.applied_at:
        raise Refusal(msg("This file has already been imported."))
    return batch


def _listed(plan: Plan) -> list[tuple[int | None, Message]]:
    return sorted(plan.faults, key=lambda fault: fault[0] or 0)[:MAX_ERRORS]


def _errors(batch: Import, plan: Plan) -> list[Message]:
    errors = [located(cause, batch.name, line) for line, cause in _listed(plan)]
    if len(plan.faults) > MAX_ERRORS:
        more = msg("more lines are wrong; only the first %(count)s are listed.", count=MAX_ERRORS)
        errors.append(located(more, batch.name))
    return errors


def _at(lines: list[int], cause: Message) -> Message:
    if len(lines) > 1:
        return msg("Lines %(lines)s: %(cause)s", lines=", ".join(map(str, lines)), cause=cause)
    return msg("Line %(line)s: %(cause)s", line=lines[0], cause=cause) if lines else cause

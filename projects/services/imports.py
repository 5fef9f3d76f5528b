"""Imports: read, preview, list every bad row, then write all or nothing."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.models import User
from core.services import files, records
from formats import tables
from formats.memory import collector_paused
from formats.messages import Message, Refusal, listing, located, msg
from projects.access import Access, require
from projects.importing import IMPORTERS, Importer, Plan, Sheet
from projects.models import Import, Project
from projects.services import revisions

MAX_ERRORS = 2000
_REPEATED = 5


@dataclass(frozen=True)
class Preview:
    #: None if the file cannot be read at all.
    sheet: Sheet | None
    plan: Plan
    errors: list[Message]

    @property
    def grouped_errors(self) -> list[Message]:
        """For a person: a cause that many rows share is said once, with all of their numbers."""
        lines: dict[str, list[int]] = defaultdict(list)
        causes = {}
        for line, cause in [*self.sheet.table.faults, *self.plan.faults] if self.sheet else []:
            lines[cause.text()].append(line or 0)
            causes[cause.text()] = cause
        if max(map(len, lines.values()), default=0) <= _REPEATED:
            return self.errors
        return [
            msg(
                "Lines %(lines)s: %(cause)s",
                lines=", ".join(map(str, sorted(filter(None, found))[:MAX_ERRORS])),
                cause=causes[text],
            )
            if any(found)
            else causes[text]
            for text, found in islice(lines.items(), MAX_ERRORS)
        ]


def upload(*, user: User, project: Project, importer: Importer, file: "File[Any]") -> Import:
    require(user, project, importer.right)
    name, stored = files.store_upload(file, tables.MAX_BYTES)
    return Import.objects.create(
        project=project, kind=importer.key, name=name, file=stored, created_by=user
    )


@transaction.atomic
def adjust(
    *, user: User, batch: Import, options: dict[str, Any], columns: dict[str, int] | None
) -> Import:
    """Choose how the file is read. Another sheet or header has other columns, so those are guessed anew."""
    _access(user, batch)
    batch = _locked_open(batch)
    options = {name: value for name, value in options.items() if value not in ("", None)}
    moved = any(options.get(name) != batch.options.get(name) for name in ("sheet", "header_line"))
    if unknown := set(columns or {}) - set(IMPORTERS[batch.kind].columns):
        raise Refusal(msg("Unknown fields: %(names)s.", names=listing(sorted(unknown))))
    return records.save(batch, {"options": options, "columns": None if moved else columns})


def preview(*, user: User, batch: Import) -> Preview:
    access = _access(user, batch)
    try:
        sheet = _read(batch)
    except Refusal as refusal:
        return Preview(None, Plan(), list(refusal.messages))
    plan = IMPORTERS[batch.kind].plan(access, sheet, 0)
    return Preview(sheet, plan, _errors(batch, sheet, plan))


def apply(*, user: User, batch: Import) -> Import:
    access = _access(user, batch)
    sheet = _read(batch)
    with transaction.atomic(), collector_paused():
        revision = revisions.begin(batch.project)
        batch = _locked_open(batch)
        plan = IMPORTERS[batch.kind].plan(access, sheet, revision)
        if errors := _errors(batch, sheet, plan):
            raise Refusal(*errors)
        plan.write()
        fields = {column: name for name, column in sheet.columns.items()}
        keys = map(tables.heading_key, sheet.table.headings)
        values = {
            "applied_at": timezone.now(),
            "meanings": {key: fields.get(column, "") for column, key in enumerate(keys) if key},
            "counts": {"added": plan.added, "changed": plan.changed, "unchanged": plan.unchanged},
        }
        return records.save(batch, values)


def _access(user: User, batch: Import) -> Access:
    return require(user, batch.project, IMPORTERS[batch.kind].right)


def _locked_open(batch: Import) -> Import:
    batch = records.locked(batch)
    if batch.applied_at:
        raise Refusal(msg("This file has already been imported."))
    return batch


def _read(batch: Import) -> Sheet:
    options = dict(batch.options)
    date_order = options.pop("date_order", "")
    vocabulary = _vocabulary(batch)
    table = tables.read_table(files.read_stored(batch.file), batch.name, vocabulary, **options)
    columns = (
        tables.guess_columns(table.headings, vocabulary) if batch.columns is None else batch.columns
    )
    return Sheet(
        table, {name: i for name, i in columns.items() if i < len(table.headings)}, date_order
    )


def _vocabulary(batch: Import) -> dict[str, str]:
    """The importer's own headings, overruled by what this project's earlier imports made of them."""
    earlier = Import.objects.filter(project=batch.project, kind=batch.kind).exclude(applied_at=None)
    remembered: dict[str, str] = {}
    for meanings in earlier.order_by("-applied_at").values_list("meanings", flat=True)[:20]:
        remembered = meanings | remembered
    vocabulary = {}
    for name, column in IMPORTERS[batch.kind].columns.items():
        own = [key for key, meaning in remembered.items() if meaning == name]
        others = "|".join(key for key, meaning in remembered.items() if meaning != name)
        vocabulary[name] = "|".join([*own, f"(?!(?:{others})$)(?:{column.headings})"])
    return vocabulary


def _errors(batch: Import, sheet: Sheet, plan: Plan) -> list[Message]:
    faults = sorted([*sheet.table.faults, *plan.faults], key=lambda fault: fault[0] or 0)
    if not sheet.table.rows:
        faults.append((None, msg("there are no rows under the header.")))
    errors = [located(cause, batch.name, line) for line, cause in faults[:MAX_ERRORS]]
    if len(faults) > MAX_ERRORS:
        more = msg("more lines are wrong; only the first %(count)s are listed.", count=MAX_ERRORS)
        errors.append(located(more, batch.name))
    return errors

"""Importing a table whose columns are known by their headings."""

from collections.abc import Set
from dataclasses import replace
from typing import ClassVar

from core.services import files
from formats import tables
from formats.messages import msg
from projects.access import Access
from projects.forms import OptionsForm
from projects.importing.kinds import ImportKind, Plan
from projects.importing.rows import Place
from projects.importing.sheets import Sheet
from projects.models import Import
from projects.roles import Right


class Importer(ImportKind[Sheet]):
    """A subclass gives its `right`, its `columns` and `plan`."""

    right: ClassVar[Right]
    max_bytes, options_form = tables.MAX_BYTES, OptionsForm
    can_skip = True

    @property
    def rights(self) -> tuple[Right, ...]:
        return (self.right,)

    def plan(self, access: Access, sheet: Sheet, revision: int) -> Plan:
        """The part of `examine` that depends on what the columns mean."""
        raise NotImplementedError

    def read(self, batch: Import) -> Sheet:
        options = batch.reading_options
        options.pop("sheets", None)
        date_order = options.pop("date_order", "")
        vocabulary = self._vocabulary(batch)
        table = tables.read_table(files.read_stored(batch.file), batch.name, vocabulary, **options)
        columns = batch.columns
        if columns is None:
            columns = tables.guess_columns(table.headings, vocabulary)
        present = {name: i for name, i in columns.items() if i < len(table.headings)}
        return Sheet(table, present, date_order)

    def without(self, read: Sheet, rows: Set[Place]) -> Sheet:
        return replace(read, skipped=rows)

    def examine(self, access: Access, read: Sheet, revision: int) -> Plan:
        plan, table = self.plan(access, read, revision), read.table
        plan.faults[:0] = [fault for fault in table.faults if ("", fault[0]) not in read.skipped]
        if not table.rows:
            plan.faults.append((None, msg("there are no rows under the header.")))
        plan.description = [
            table.description,
            msg("header at line %(line)s", line=table.header_line)
            if table.header_line
            else msg("no header"),
        ]
        plan.labels = {
            name: column.label for name, column in self.columns.items() if name in read.columns
        }
        fields = {column: name for name, column in read.columns.items()}
        keys = map(tables.heading_key, table.headings)
        plan.meanings = {key: fields.get(column, "") for column, key in enumerate(keys) if key}
        return plan

    def _vocabulary(self, batch: Import) -> dict[str, str]:
        """Its own headings, overruled by what this project's earlier imports made of them."""
        earlier = Import.objects.filter(project=batch.project, kind=batch.kind)
        applied = earlier.exclude(applied_at=None).order_by("-applied_at")
        remembered: dict[str, str] = {}
        for meanings in applied.values_list("meanings", flat=True)[:20]:
            remembered = meanings | remembered
        vocabulary = {}
        for name, column in self.columns.items():
            own = [key for key, meaning in remembered.items() if meaning == name]
            others = "|".join(key for key, meaning in remembered.items() if meaning != name)
            vocabulary[name] = "|".join([*own, f"(?!(?:{others})$)(?:{column.headings})"])
        return vocabulary

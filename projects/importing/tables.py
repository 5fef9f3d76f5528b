"""Importing a table whose columns are known by their headings."""

from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import islice
from typing import ClassVar

from django.utils.translation import gettext

from core.services import files
from formats import tables
from formats.messages import Message, Refusal, listing, located, msg
from formats.text import fold
from projects.access import Access
from projects.forms import OptionsForm
from projects.importing.kinds import ImportKind, Layout, Plan
from projects.importing.rows import Place
from projects.importing.sheets import Sheet
from projects.models import Import
from projects.roles import Right

#: `{heading's key: field}`; "" for a column that is not imported.
Meanings = dict[str, str]
#: With more, the sheet and the records made of it would take a process past 500 MB.
MAX_SHEET_ROWS = 60_000
_ROWS_KEPT_WHOLE = 1000


class Importer(ImportKind[Sheet]):
    """An import of a table with headings. A subclass gives its `right`, its `columns` and `plan`."""

    right: ClassVar[Right]
    #: The fields that name a record. A sheet without any of them is not read unless chosen.
    key_fields: ClassVar[tuple[str, ...]] = ()
    #: For a field: those of its headings that count only if no other column names it.
    vague: ClassVar[dict[str, str]] = {}
    max_bytes, options_form = tables.MAX_BYTES, OptionsForm
    can_skip = True

    @property
    def rights(self) -> tuple[Right, ...]:
        return (self.right,)

    def plan(self, access: Access, sheet: Sheet, revision: int) -> Plan:
        """The part of `examine` that depends on what the columns mean."""
        raise NotImplementedError

    def improve_guess(self, headings: list[str], columns: dict[str, int]) -> dict[str, int]:
        """A kind's last word on the guessed columns. The user's own choice does not come here."""
        return columns

    def likeliest(self, headings: list[str], vocabulary: tables.Vocabulary) -> dict[str, int]:
        """`guess_columns`, except that a `vague` heading gives way to a plain one."""
        found = tables.guess_columns(headings, vocabulary)
        for name in self.vague.keys() & found.keys():
            if tables.guess_columns([headings[found[name]]], {name: self.vague[name]}):
                free = ["" if i in found.values() else text for i, text in enumerate(headings)]
                plain = f"(?!(?:{self.vague[name]})$)(?:{vocabulary[name]})"
                found |= tables.guess_columns(free, {name: plain})
        return found

    def read(self, batch: Import) -> Sheet:
        options, (meanings, kinds) = batch.options, _remembered(batch)
        found = tables.read_tables(
            files.read_stored(batch.file),
            batch.name,
            self._vocabulary(meanings),
            key_fields=self.key_fields,
            sheets=options.get("sheets") or ([options["sheet"]] if "sheet" in options else []),
            header_line=options.get("header_line"),
            encoding=options.get("encoding", ""),
        )
        _refuse_long(found, batch.name)
        first, order = found.tables[0], options.get("date_order", "")
        if batch.columns is None:
            columns = self._guess(first.headings, meanings)
        else:
            columns = {name: i for name, i in batch.columns.items() if i < len(first.headings)}
            meanings |= _meanings(first.headings, columns)
        further = [
            Sheet(table, columns, order)
            if table.headings == first.headings
            else Sheet(table, self._guess(table.headings, meanings), order)
            for table in found.tables[1:]
        ]
        for part in (Sheet(first, columns), *further):
            _forget_unused(part)
        return Sheet(
            first,
            columns,
            order,
            further,
            kinds=kinds,
            available={sheet.name: sheet.read for sheet in found.sheets},
            notes=found.notes,
        )

    def without(self, read: Sheet, rows: Set[Place]) -> Sheet:
        return replace(read, skipped=rows)

    def examine(self, access: Access, read: Sheet, revision: int) -> Plan:
        plan, parts = self.plan(access, read, revision), read.parts
        plan.faults[:0] = _faults_of_structure(read)
        if not any(part.table.rows for part in parts):
            plan.faults.append((None, msg("there are no rows under the header.")))
        plan.description, plan.sheets, plan.reading = _description(read), read.available, read.notes
        plan.passed_over = [
            (Place(part.label, row.line), row.text) for part in parts for row in part.table.passed
        ]
        plan.layouts = self._layouts(parts)
        used = {name for part in parts for name in part.columns}
        plan.labels = {name: column.label for name, column in self.columns.items() if name in used}
        for part in reversed(parts):
            plan.meanings |= _meanings(part.table.headings, part.columns)
        return plan

    def _vocabulary(self, meanings: Meanings) -> dict[str, str]:
        """Its own headings, and those that the user has matched by hand."""
        return {
            name: "|".join([*(key for key in meanings if meanings[key] == name), column.headings])
            for name, column in self.columns.items()
        }

    def _guess(self, headings: list[str], meanings: Meanings) -> dict[str, int]:
        """Each field's column: as the user has matched that heading before, or by the vocabulary."""
        meant = [self._meant(heading, meanings) for heading in headings]
        columns = {name: meant.index(name) for name in self.columns if name in meant}
        unknown = [text if name is None else "" for text, name in zip(headings, meant, strict=True)]
        rest = {name: column.headings for name, column in self.columns.items() if name not in meant}
        wanted = ["" if name == "" else text for text, name in zip(headings, meant, strict=True)]
        return self.improve_guess(wanted, columns | self.likeliest(unknown, rest))

    def _meant(self, heading: str, meanings: Meanings) -> str | None:
        """The user's choice. A heading set aside stays so as a part of a header of two rows."""
        if (key := tables.heading_key(heading)) in meanings:
            return meanings[key]
        parts = heading.parts if isinstance(heading, tables.Heading) else ()
        unused = [part for part in parts if meanings.get(tables.heading_key(part)) == ""]
        words = self._vocabulary({})
        fields = tables.guess_columns([heading], words).keys() if unused else ()
        return "" if tables.guess_columns(unused, words).keys() & fields else None

    def _layouts(self, parts: list[Sheet]) -> list[Layout]:
        labels = {name: str(column.label) for name, column in self.columns.items()}
        alike: dict[tuple[str, ...], list[Sheet]] = {}
        for part in parts:
            alike.setdefault(_named_columns(part.table), []).append(part)
        layouts = []
        for headings, same in alike.items():
            columns = same[0].columns
            notes = tables.column_notes(headings, columns, labels)
            names = [part.label for part in same] if len(alike) > 1 else []
            layouts.append(Layout(names, notes[: len(columns)], notes[len(columns) :]))
        return layouts


def _refuse_long(found: tables.Tables, name: str) -> None:
    if found.sheets and sum(len(table.rows) for table in found.tables) > MAX_SHEET_ROWS:
        cause = msg(
            "one import takes up to %(limit)s rows of a spreadsheet. Split it, or save it as CSV.",
            limit=MAX_SHEET_ROWS,
        )
        raise Refusal(located(cause, name))


def _forget_unused(part: Sheet) -> None:
    """Free the cells of named columns that no field takes, except in the first rows."""
    used = part.columns.values()
    unused = [i for i, heading in enumerate(part.table.headings) if heading and i not in used]
    for row in islice(part.table.rows, _ROWS_KEPT_WHOLE, None):
        for column in unused:
            row.cells[column] = ""


def _remembered(batch: Import) -> tuple[Meanings, dict[str, str]]:
    """What this project's users have made of headings and of own kinds; the latest choice wins."""
    earlier = Import.objects.filter(project=batch.project_id, kind=batch.kind)
    applied = earlier.exclude(applied_at=None).order_by("applied_at")
    meanings: Meanings = {}
    kinds: dict[str, str] = {}
    for columns, meant, mapped in applied.values_list("columns", "meanings", "options__kinds"):
        meanings |= meant if columns else {}  # A mere guess is made afresh.
        kinds |= {fold(own): standard for own, standard in (mapped or {}).items()}
    return meanings, kinds | {fold(own): standard for own, standard in batch.kinds.items()}


def _meanings(headings: list[str], columns: dict[str, int]) -> Meanings:
    """Of two columns with one heading, the one that is used decides."""
    keys = list(map(tables.heading_key, headings))
    used = {keys[column]: name for name, column in columns.items()}
    return {key: used.get(key, "") for key in keys if key}


def _named_columns(table: tables.Table) -> tuple[str, ...]:
    """The headings, with a name for each column that has none but holds something."""
    return tuple(
        text or (gettext("no heading") if any(row.cells[i] != "" for row in table.rows) else "")
        for i, text in enumerate(table.headings)
    )


def _faults_of_structure(read: Sheet) -> Iterator[tuple[Place | int | None, Message]]:
    for part in read.parts:
        for line, cause in part.table.faults:
            if cause in (tables.ANOTHER_TABLE, tables.TABLE_BESIDE):
                # Not the row's fault: with it skipped, those below would get the wrong columns.
                yield None, part.about(msg("Line %(line)s: %(cause)s", line=line, cause=cause))
            elif (place := Place(part.label, line)) not in read.skipped:
                yield place.brief, cause


def _description(read: Sheet) -> list[Message]:
    """What kind of file it is, and where the header stands."""
    source, line = read.table.description, read.table.header_line
    if read.further:
        names = listing(part.table.sheet for part in read.parts)
        source = msg("spreadsheet, sheets: %(sheets)s", sheets=names)
    if any(part.table.header_line != line for part in read.further):
        lines = listing(part.table.header_line or "–" for part in read.parts)
        return [source, msg("their headers at lines %(lines)s", lines=lines)]
    return [source, msg("header at line %(line)s", line=line) if line else msg("no header")]

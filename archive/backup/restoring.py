"""Restoring a backup: check all of it, then the files, then the database in one transaction."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection, transaction

from archive import zips
from archive.backup import manifest, rows, sequences
from archive.backup.manifest import Manifest
from archive.backup.schema import Schema, wrong_kind
from core.models import StoredFile
from core.services.files import is_intact
from formats.messages import Refusal, excerpt, located, msg

#: What reading a broken ZIP, or JSON of the wrong shape, may raise.
_FAULTS = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(LookupError, ValueError, TypeError, AttributeError),
)


def restore_backup(path: Path, *, demo: bool) -> Manifest:
    """The rows go into the tables that they came from; migrations then bring them up to date."""
    with path.open("rb") as file:
        _require_empty()
        archive, made, schema = _checked(file, str(path), demo=demo)
        for digest in _intact_files(archive, made):
            _restore_file(archive, digest)
        # SQLite changes tables only with foreign keys off, and switches them only outside a
        # transaction.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _require_empty()
            schema.create()
            for label, table in made.tables.items():
                with archive.open(manifest.table_entry(label)) as lines:
                    rows.load(schema.models[label], table.columns, lines)
            _continue_ids(made, schema)
            connection.check_constraints()
    call_command("migrate", verbosity=0, interactive=False)
    # SQLite forgets a table's counter when a migration rebuilds the table.
    with transaction.atomic():
        _continue_ids(made, Schema.installed(demo=demo))
    return made


def _continue_ids(made: Manifest, schema: Schema) -> None:
    for label, table in made.tables.items():
        if table.last_id and (model := schema.models.get(label)) and model._meta.auto_field:
            sequences.continue_after(model, max(table.last_id, sequences.last_id(model) or 0))


def _require_empty() -> None:
    if connection.introspection.table_names():
        raise Refusal(
            msg(
                "The database is not empty. Restore into a new data folder or a new database, "
                "before PSIP is first started there."
            )
        )


def _checked(file: IO[bytes], name: str, *, demo: bool) -> tuple[ZipFile, Manifest, Schema]:
    with _refusing_faults(name):
        archive = ZipFile(file)
        made = Manifest.from_bytes(archive.read(manifest.NAME))
        migrations = list(map(str, made.migrations))
    if made.demo != demo:
        raise wrong_kind()
    schema = Schema(migrations)
    with _refusing_faults(name):
        if unlisted := schema.models.keys() - made.tables.keys() - {manifest.SESSIONS_TABLE}:
            raise LookupError(min(unlisted))
        for label, table in made.tables.items():
            if sorted(table.columns) != sorted(rows.fields_of(schema.models[label])):
                raise LookupError(label)
            _require_digest(archive, manifest.table_entry(label), table.sha256)
        for digest in _intact_files(archive, made):
            _require_digest(archive, manifest.file_entry(digest), digest)
    return archive, made, schema


@contextmanager
def _refusing_faults(name: str) -> Iterator[None]:
    try:
        yield
    except _FAULTS as error:
        cause = msg(
            "this is not a backup, or it is damaged or cut off (%(reason)s).",
            reason=excerpt(str(error), 140),
        )
        raise Refusal(located(cause, name)) from error


def _require_digest(archive: ZipFile, entry: str, digest: str) -> None:
    if zips.digest_of(archive, entry) != digest:
        raise ValueError(entry)


def _intact_files(archive: ZipFile, made: Manifest) -> Iterator[str]:
    column, damaged = made.tables[manifest.FILES_TABLE].columns.index("sha256"), set(made.damaged)
    with archive.open(manifest.table_entry(manifest.FILES_TABLE)) as lines:
        for line in lines:
            if (digest := json.loads(line)[column]) not in damaged:
                yield digest


def _restore_file(archive: ZipFile, digest: str) -> None:
    stored, entry = StoredFile(sha256=digest), archive.getinfo(manifest.file_entry(digest))
    if not is_intact(stored):
        default_storage.delete(stored.path)
        with archive.open(entry) as content:
            file = File(content)
            file.size = entry.file_size
            default_storage.save(stored.path, file)

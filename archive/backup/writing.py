"""Making a backup."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from django.core.files.storage import default_storage
from django.utils import timezone

from archive import zips
from archive.backup import manifest, rows, sequences
from archive.backup.manifest import Manifest, Table
from archive.backup.schema import Schema
from archive.snapshot import snapshot
from core.models import StoredFile
from core.version import VERSION
from formats.messages import Refusal, located, msg


def write_backup(path: Path, *, demo: bool) -> Manifest:
    """A file is stored before its row and never changes, so files need no snapshot of their own.

    One damaged file must not leave all later work without a backup: the manifest names it.
    """
    with _new_file(path) as file, ZipFile(file, "w") as archive:
        with snapshot():
            moment, schema = timezone.now(), Schema.installed(demo=demo)
            tables = {
                label: _add_table(archive, label, model)
                for label, model in schema.models.items()
                if label != manifest.SESSIONS_TABLE
            }
            stored = schema.models[manifest.FILES_TABLE]._base_manager
            digests = list(stored.order_by("pk").values_list("pk", flat=True))
        damaged = [digest for digest in digests if not _add_file(archive, digest)]
        made = Manifest(VERSION, moment.isoformat(), demo, schema.migrations, tables, damaged)
        zips.add(archive, manifest.NAME, [made.to_bytes()])
    return made


def _add_table(archive: ZipFile, label: str, model: Any) -> Table:
    digest = zips.add(archive, manifest.table_entry(label), rows.dump(model))
    count = model._base_manager.count()
    return Table(list(rows.fields_of(model)), count, digest, sequences.last_id(model))


def _add_file(archive: ZipFile, digest: str) -> bool:
    """Whether the file is intact. An altered one is copied as it is, but never restored."""
    name = StoredFile(sha256=digest).path
    if not default_storage.exists(name):
        return False
    return zips.add(archive, manifest.file_entry(digest), _readable_part(name)) == digest


def _readable_part(name: str) -> Iterator[bytes]:
    """A bad sector cuts the file short, and it then counts as altered."""
    try:
        with default_storage.open(name) as file:
            yield from zips.pieces_of(file)
    except OSError as error:
        if error.errno != errno.EIO:
            raise


@contextmanager
def _new_file(path: Path) -> Iterator[IO[bytes]]:
    """It appears whole, flushed and for its owner alone, or not at all."""
    taken = Refusal(located(msg("the file exists, and is never overwritten."), str(path)))
    if os.path.lexists(path):
        raise taken
    if not path.parent.is_dir():
        raise Refusal(located(msg("there is no such folder."), str(path.parent)))
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".psip-part-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _publish(draft, path)
    except FileExistsError:
        raise taken from None
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    except OSError as error:
        if error.errno != errno.EINVAL:  # Some network shares cannot flush a folder.
            raise
    finally:
        os.close(folder)


def _publish(draft: str, path: Path) -> None:
    try:
        os.link(draft, path)
    except OSError:  # Without hard links, as on exFAT, claim the name and then move into it.
        path.touch(0o600, exist_ok=False)
        os.replace(draft, path)

"""Files are stored by SHA-256, never changed, and checked whenever they are read."""

import errno
import hashlib
import json
import logging
import re
import sqlite3
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.utils import timezone

from core.models import StoredFile, TemporaryFile
from core.storage import DurableStorage
from formats.limits import too_large
from formats.messages import Refusal, msg

logger = logging.getLogger(__name__)

DISK_FULL = msg(
    "The server's disk is full, so this was not saved. Tell the administrator, then try again."
)
#: No upload or write pauses for this long.
ABANDONED_SECONDS = 6 * 3600
#: With no room for its shared-memory file, SQLite cannot even be opened.
_SQLITE_FULL = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
#: The files that `local_path` has checked, and how each stood on the disk then.
_checked: dict[Path, tuple[int, int, int] | None] = {}


class DamagedFile(Refusal):
    """A stored file is missing, or its bytes are not those that were stored."""


def store(content: "bytes | Path | File[Any]", *, temporary: bool = False) -> StoredFile:
    """The bytes reach the storage before the row exists, so a row never lacks its file.

    `temporary` bytes are erased once no record uses them, unless they are ever stored without it.
    """
    if isinstance(content, Path):
        with content.open("rb") as handle:
            return store(File(handle), temporary=temporary)
    file = ContentFile(content) if isinstance(content, bytes) else content
    stored = StoredFile(sha256=digest_of(file), size=file.size)
    _claim(stored.sha256, temporary)
    if not is_intact(stored):
        try:
            # Other storages rename what they would replace.
            if not isinstance(default_storage, DurableStorage):
                default_storage.delete(stored.path)
            default_storage.save(stored.path, file)
        except OSError as error:
            logger.exception("Could not store %s", stored.sha256)
            if is_disk_full(error):
                raise Refusal(DISK_FULL) from error
            raise Refusal(
                msg("The server could not store the file (%(reason)s).", reason=error.strerror)
            ) from error
    return StoredFile.objects.get_or_create(sha256=stored.sha256, defaults={"size": stored.size})[0]


def _claim(digest: str, temporary: bool) -> None:
    """Keep these bytes from being erased, or wait until that is over: see `services.temporary`."""
    mark = TemporaryFile.objects.filter(pk=digest)
    if not temporary:
        if mark.exists():  # On SQLite even deleting nothing would wait for every other writer.
            mark.delete()
    elif not (mark.update(touched_at=timezone.now()) or StoredFile.objects.filter(pk=digest)):
        TemporaryFile.objects.get_or_create(pk=digest, defaults={"touched_at": timezone.now()})


def is_disk_full(error: BaseException | None) -> bool:
    """Whether a file or the database failed for lack of room, here or further down the chain."""
    while error:
        if (
            getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            or getattr(error, "sqlite_errorcode", None) in _SQLITE_FULL
            or getattr(error, "sqlstate", None) == "53100"  # PostgreSQL's disk_full.
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def clear_abandoned() -> None:
    """Remove the parts of files that killed processes were receiving or storing."""
    drafts = default_storage.drafts() if isinstance(default_storage, DurableStorage) else []
    for path in (*settings.SCRATCH_DIR.glob("*.upload*"), *drafts):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - ABANDONED_SECONDS:
                path.unlink()


def is_intact(stored: StoredFile) -> bool:
    if not default_storage.exists(stored.path):
        return False
    with default_storage.open(stored.path) as file:
        return digest_of(file) == stored.sha256


def open_stored(stored: StoredFile) -> IO[bytes]:
    if not is_intact(stored):
        logger.error("Stored file %s is missing or altered", stored.sha256)
        raise DamagedFile(
            msg(
                "The stored file %(digest)s is missing or altered. "
                "Ask the administrator to restore it from a backup.",
                digest=stored.sha256[:12],
            )
        )
    return default_storage.open(stored.path)


def local_path(stored: StoredFile) -> Path:
    """The file's place on this machine's disk, for a reader that cannot take a stream.

    It is checked once in each process, and again whenever it is touched: a map's tiles read a
    large file too often to check it every time. From another storage, a copy is kept in scratch.
    """
    local = isinstance(default_storage, FileSystemStorage)
    path = Path(default_storage.path(stored.path) if local else settings.SCRATCH_DIR / stored.path)
    if (state := _state_of(path)) is None or _checked.get(path) != state:
        with open_stored(stored) as file:
            if not local:
                DurableStorage(settings.SCRATCH_DIR).save(stored.path, File(file))
        _checked[path] = _state_of(path)
    return path


def _state_of(path: Path) -> tuple[int, int, int] | None:
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    return found.st_ino, found.st_size, found.st_ctime_ns


def read_stored(stored: StoredFile) -> bytes:
    with open_stored(stored) as file:
        return file.read()


def store_json(data: object) -> StoredFile:
    return store(json_bytes(data))


def json_bytes(data: object) -> bytes:
    """Equal data gives equal bytes, and so an equal checksum."""
    return json.dumps(data, ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode()


def store_upload(
    upload: "File[Any]", limit: int, *, temporary: bool = False
) -> tuple[str, StoredFile]:
    """Store an uploaded file of at most `limit` bytes, and return its name with it."""
    return _name_within(upload, limit), store(upload, temporary=temporary)


def read_upload(upload: "File[Any]", limit: int) -> tuple[str, bytes]:
    """The same for a file that is not to be kept."""
    return _name_within(upload, limit), b"".join(upload.chunks())


def _name_within(upload: "File[Any]", limit: int) -> str:
    name = clean_name(upload.name or "")
    if upload.size > limit:
        raise too_large(name, limit)
    return name


def clean_name(name: str) -> str:
    """A file name without folders or characters that Windows or a header would choke on."""
    last = re.split(r"[/\\]", name)[-1]
    visible = "".join(c if c.isprintable() and c not in ':*?"<>|' else "_" for c in last)
    return visible.strip(" .")[-200:] or "plik"


def digest_of(file: "File[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks(1 << 20):
        digest.update(chunk)
    return digest.hexdigest()

"""The administrator's schema pack."""

import errno
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File

from core.models import StoredFile, User
from core.services import files
from core.services.accounts import require_administrator
from deliverables.checks.packs import inspect_pack
from deliverables.models import SchemaPack
from formats.archives import Member, members
from formats.messages import Refusal, located, msg

MAX_BYTES = 100_000_000
_BAD_NAME = (errno.ENAMETOOLONG, errno.EEXIST, errno.EISDIR, errno.ENOTDIR)


def install(*, user: User, upload: "File[Any]") -> SchemaPack:
    """A pack from which no schema compiles is refused, and the one in use stays."""
    require_administrator(user)
    name, file = files.store_upload(upload, MAX_BYTES)
    with tempfile.TemporaryDirectory(dir=settings.SCRATCH_DIR) as folder:
        schemas = inspect_pack(unpack(file, name, Path(folder)))
    return SchemaPack.objects.create(name=name, file=file, schemas=schemas)


def unpack(file: StoredFile, name: str, folder: Path) -> Path:
    with (
        files.open_stored(file) as packed,
        members(packed, name, max_unpacked=3 * MAX_BYTES) as found,
    ):
        for member in found:
            if member.name.lower().endswith(".xsd"):
                _write(member, folder / member.name.removeprefix(f"{name}/"))
    return folder


def _write(member: Member, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with member.open() as source, path.open("wb") as target:
            shutil.copyfileobj(source, target)
    except OSError as error:
        if error.errno not in _BAD_NAME:
            raise
        cause = msg("the name is too long, or is that of both a file and a folder.")
        raise Refusal(located(cause, member.name)) from None

"""A schema pack: one ZIP that holds the schemas together with all that they import."""

import errno
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from deliverables.checks.packs import inspect_pack
from formats.archives import Member, members
from formats.messages import Refusal, located, msg

MAX_UNPACKED = 300_000_000
_BAD_NAME = (errno.ENAMETOOLONG, errno.EEXIST, errno.EISDIR, errno.ENOTDIR)


def schemas_in(packed: IO[bytes], name: str, scratch: str) -> Iterator[str]:
    """The names of the pack's schemas that compile. Made for `run_confined`."""
    yield from inspect_pack(extract(packed, name, Path(scratch)))


def extract(packed: IO[bytes], name: str, folder: Path) -> Path:
    """Write the pack's XSD files into a folder, and return it."""
    with members(packed, name, max_unpacked=MAX_UNPACKED) as found:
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

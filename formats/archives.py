"""The files of an uploaded ZIP, read as streams. Nothing is ever extracted to disk."""

import io
import re
import stat
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from formats.messages import Message, Refusal, excerpt, located, msg
from formats.text import POLISH_LETTERS

_MAGIC = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_LITTER = {"__macosx", "thumbs.db", ".ds_store"}
_ENCRYPTED, _UTF8 = 0x1, 0x800
_UNICODE_PATH = 0x7075
#: zipfile unpacks bzip2 and LZMA with no bound on memory, so a small file could exhaust it.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)
#: A generous allowance for one entry of the archive's directory, in bytes.
_ENTRY_BYTES = 1_000


@dataclass(frozen=True)
class Member:
    #: As in "a.zip/folder/x.gml".
    name: str
    size: int
    #: Gives a new seekable stream at the file's start, usable while `members` is open.
    open: Callable[[], IO[bytes]]


@contextmanager
def members(
    file: IO[bytes], name: str, *, max_unpacked: int = 8_000_000_000, max_members: int = 20_000
) -> Iterator[list[Member]]:
    """A ZIP's files, or the file itself if it is no ZIP. `file` must seek, and stays open."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    itself = [Member(name, size, lambda: io.BufferedReader(_View(file, size)))]
    if file.read(4) not in _MAGIC:
        yield itself
        return
    too_many = located(msg("the archive holds more than %(count)s files.", count=max_members), name)
    try:
        if _directory_size(file, size) > max(max_members, 1_000) * _ENTRY_BYTES:
            raise Refusal(too_many)
        archive = zipfile.ZipFile(file)
    except _DAMAGE:
        cause = msg("the file is cut off or damaged. Save or pack it again, and send it anew.")
        raise Refusal(located(cause, name)) from None
    with archive:
        if _is_document(archive):
            yield itself
            return
        found = _listed(archive, name)
        if len(found) > max_members:
            raise Refusal(too_many)
        # No member yields more than it declares (see `_Unpacked`), so this bounds the real size.
        if sum(member.size for member in found) > max_unpacked:
            cause = msg("the archive unpacks to more than %(size)s MB.", size=max_unpacked / 1e6)
            raise Refusal(located(cause, name))
        yield found


def _directory_size(file: IO[bytes], size: int) -> int:
    """zipfile loads the whole directory before anything can be counted, so look at it first."""
    file.seek(max(0, size - 66_000))
    tail = file.read()
    end = tail.rfind(b"PK\x05\x06")
    if end >= 76 and tail.startswith(b"PK\x06\x06", end - 76):
        return struct.unpack_from("<Q", tail, end - 36)[0]
    return struct.unpack_from("<I", tail, end + 12)[0] if end >= 0 else 0


def _is_document(archive: zipfile.ZipFile) -> bool:
    names = set(archive.namelist())
    return "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names


def _listed(archive: zipfile.ZipFile, name: str) -> list[Member]:
    found: dict[str, Member] = {}
    code_page = _code_page(archive.infolist())
    for info in archive.infolist():
        written = unicodedata.normalize("NFC", _name(info, code_page)).replace("\\", "/")
        if cause := _objection(info, written):
            raise Refusal(located(cause, name))
        parts = [part for part in written.split("/") if part not in ("", ".")]
        if not parts or written.endswith("/") or _LITTER & {part.lower() for part in parts}:
            continue
        path = "/".join(parts)
        # On Windows, names that differ only in case would overwrite each other.
        if path.casefold() in found:
            cause = msg("the archive holds “%(name)s” twice.", name=excerpt(path, 200))
            raise Refusal(located(cause, name))
        full = f"{name}/{path}"
        found[path.casefold()] = Member(full, info.file_size, partial(_open, archive, info, full))
    return list(found.values())


def _objection(info: zipfile.ZipInfo, path: str) -> Message | None:
    shown = excerpt(path, 200)
    if re.match(r"/|[A-Za-z]:", path) or ".." in path.split("/"):
        return msg("the name “%(name)s” leads outside the archive's folder.", name=shown)
    if re.search(r"[\x00-\x1f\x7f]", path):
        return msg("the name “%(name)s” holds control characters.", name=shown)
    if stat.S_ISLNK(info.external_attr >> 16):
        return msg("“%(name)s” is a link, not a file.", name=shown)
    if info.flag_bits & _ENCRYPTED:
        return msg("“%(name)s” is encrypted. Pack the files without a password.", name=shown)
    if info.compress_type not in _METHODS:
        return msg("“%(name)s” is packed by an unusual method. Choose Deflate.", name=shown)
    return None


def _raw_name(info: zipfile.ZipInfo) -> bytes:
    return info.orig_filename.encode("utf-8" if info.flag_bits & _UTF8 else "cp437")


def _code_page(infos: list[zipfile.ZipInfo]) -> str:
    """One program wrote all the names, so together they tell more than each alone."""
    raw = b"".join(_raw_name(info) for info in infos if _as_utf8(_raw_name(info)) is None)
    return max(
        ("cp852", "cp1250"),
        key=lambda page: sum(c in POLISH_LETTERS for c in raw.decode(page, "replace")),
    )


def _as_utf8(raw: bytes) -> str | None:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return None


def _name(info: zipfile.ZipInfo, code_page: str) -> str:
    raw, extra = _raw_name(info), info.extra
    while len(extra) >= 4:
        kind, length = struct.unpack_from("<HH", extra)
        body, extra = extra[4 : 4 + length], extra[4 + length :]
        # WinRAR and 7-Zip keep the true name here, with a checksum of the one it stands for.
        if kind == _UNICODE_PATH and body[1:5] == struct.pack("<I", zlib.crc32(raw)):
            with suppress(UnicodeDecodeError):
                return body[5:].decode() or raw.decode()
    return _as_utf8(raw) or raw.decode(code_page, "replace")


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        cause = msg("the packed file is damaged: its size or checksum is wrong. Pack it again.")
        raise Refusal(located(cause, name)) from None


def _open(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> IO[bytes]:
    if archive.fp is None:
        raise ValueError("A member can be opened only inside its `members` block.")
    with _refusing_damage(name):
        return io.BufferedReader(_Unpacked(archive.open(info), info.file_size, name))


class _View(io.RawIOBase):
    """A position of its own in a file, which closing leaves open."""

    def __init__(self, file: IO[bytes], size: int) -> None:
        self._file = file
        self._size = size
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self._fetch(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)

    def _fetch(self, count: int) -> bytes:
        self._file.seek(self._position)
        return self._file.read(count)


class _Unpacked(_View):
    """zipfile stops at the declared size and checks the CRC there, which exposes a false size."""

    def __init__(self, file: IO[bytes], size: int, name: str) -> None:
        super().__init__(file, size)
        self._name = name

    def _fetch(self, count: int) -> bytes:
        with _refusing_damage(self._name):
            data = super()._fetch(count)
            if count and not data and self._position < self._size:
                raise EOFError
            return data

    def close(self) -> None:
        self._file.close()
        super().close()

"""The files of an uploaded ZIP, read as streams. None is ever extracted under its own name.

`unpacked` is for readers of data: it also opens ZIPs within the ZIP, refuses other packers and says
what it passed over. `members` gives one archive's own files.
"""

import io
import re
import shutil
import stat
import struct
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any

from formats import litter, packers
from formats.messages import Message, Refusal, excerpt, listing, located, msg
from formats.text import POLISH_LETTERS

#: A ZIP in a ZIP in a ZIP is read, and one more is refused.
MAX_DEPTH = 3
MAX_UNPACKED, MAX_MEMBERS = 8_000_000_000, 20_000
#: Inner ZIPs must be copied to a temporary file before they can be read. This bounds that file.
MAX_INNER_BYTES = 2**31

_MAGIC = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
#: ZIPs by their format, but documents to their users.
_DOCUMENT = re.compile(r"\.(?:xls[xmb]|doc[xm]|pptx|od[stpg]|qgz|kmz)$", re.IGNORECASE)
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

    def head(self, count: int = litter.HEAD_BYTES) -> bytes:
        """The file's first bytes."""
        with self.open() as stream:
            return stream.read(count)


@dataclass
class Contents:
    """What `unpacked` found, at every depth."""

    files: list[Member] = field(default_factory=list)
    #: What systems and editors left for themselves: see `formats.litter`.
    litter: list[Member] = field(default_factory=list)
    #: The inner ZIPs, whose own files are in the two lists above.
    archives: list[Member] = field(default_factory=list)
    #: Whether an archive or one of its entries has a comment, which nobody reads.
    commented: bool = False

    @property
    def notes(self) -> list[Message]:
        """What to tell the user about the litter."""
        if not self.litter:
            return []
        names = listing(excerpt(member.name, 300) for member in self.litter)
        return [msg("System and lock files were passed over: %(names)s.", names=names)]


@contextmanager
def members(
    file: IO[bytes], name: str, *, max_unpacked: int = 8_000_000_000, max_members: int = 20_000
) -> Iterator[list[Member]]:
    """A ZIP's files without its litter, or the file itself if it is no ZIP.

    `file` must seek, and stays open.
    """
    with ExitStack() as stack:
        walk, itself = _Walk(stack, name, max_unpacked, max_members), _whole(file, name)
        packers.refuse_other_packer(itself.head(packers.HEAD_BYTES), name)
        found = walk.entries(file, itself)
        yield [itself] if found is None else [member for member in found if not _is_litter(member)]


@contextmanager
def unpacked(
    file: IO[bytes], name: str, *, max_unpacked: int = MAX_UNPACKED, max_members: int = MAX_MEMBERS
) -> Iterator[Contents]:
    """The files of a ZIP and of the ZIPs in it, or the file itself if it is no ZIP.

    The limits hold for all depths together. `file` must seek, and stays open.
    """
    with ExitStack() as stack:
        walk = _Walk(stack, name, max_unpacked, max_members)
        walk.add(_whole(file, name), file)
        yield walk.contents


def _whole(file: IO[bytes], name: str) -> Member:
    size = file.seek(0, io.SEEK_END)
    return Member(name, size, lambda: io.BufferedReader(_View(file, size)))


def _is_litter(member: Member) -> bool:
    name = member.name
    return litter.may_be_litter(name) and litter.is_litter(name, member.size, member.head(64))


def _damaged(name: str) -> Refusal:
    cause = msg("the file is cut off or damaged. Save or pack it again, and send it anew.")
    return Refusal(located(cause, name))


class _Walk:
    """Goes through one upload's archives, counting all that they hold against the same limits."""

    def __init__(self, stack: ExitStack, name: str, max_unpacked: int, max_members: int) -> None:
        self.contents = Contents()
        self._stack, self._name = stack, name
        self._max_unpacked, self._max_members = max_unpacked, max_members
        self._bytes = self._count = 0
        self._spool: IO[bytes] | None = None

    def add(self, member: Member, file: IO[bytes] | None = None, depth: int = 0) -> None:
        """`file` is the member's content, if it is at hand; `depth` counts the ZIPs around it."""
        if _is_litter(member):
            self.contents.litter.append(member)
            return
        head = member.head(packers.HEAD_BYTES)
        packers.refuse_other_packer(head, member.name)
        found = None
        if head.startswith(_MAGIC):
            if not _DOCUMENT.search(member.name):
                found = self.entries(self._copy(member) if file is None else file, member)
        elif depth and member.name.lower().endswith(".zip"):
            raise _damaged(member.name)
        if found is None:
            self.contents.files.append(member)
            return
        if depth == MAX_DEPTH:
            cause = msg(
                "ZIPs within ZIPs are read to a depth of %(depth)s, and this one lies deeper. "
                "Unpack it, and pack the files together.",
                depth=MAX_DEPTH,
            )
            raise Refusal(located(cause, member.name))
        if depth:
            self.contents.archives.append(member)
        for inner in found:
            self.add(inner, depth=depth + 1)

    def entries(self, file: IO[bytes], member: Member) -> list[Member] | None:
        """One archive's files, or None if it is a document or no ZIP at all."""
        file.seek(0)
        if file.read(4) not in _MAGIC:
            return None
        too_many = msg("the archive holds more than %(count)s files.", count=self._max_members)
        try:
            if _directory_size(file, member.size) > max(self._max_members, 1_000) * _ENTRY_BYTES:
                raise Refusal(located(too_many, self._name))
            archive = zipfile.ZipFile(file)
        except _DAMAGE:
            raise _damaged(member.name) from None
        if _is_document(archive):
            archive.close()
            return None
        found = _listed(self._stack.enter_context(archive), member.name)
        # An inner archive's folders count too, since each takes memory while it is open.
        self._count += len(found) if self._spool is None else len(archive.infolist())
        if self._count > self._max_members:
            raise Refusal(located(too_many, self._name))
        # No member yields more than it declares (see `_Unpacked`), so this bounds the real size.
        self._bytes += sum(inner.size for inner in found)
        if self._bytes > self._max_unpacked:
            size = self._max_unpacked / 1e6
            cause = msg("the archive unpacks to more than %(size)s MB.", size=size)
            raise Refusal(located(cause, self._name))
        if archive.comment or any(info.comment for info in archive.infolist()):
            self.contents.commented = True
        return found

    def _copy(self, member: Member) -> IO[bytes]:
        """Reading a ZIP takes many seeks, and each seek back in a packed stream unpacks it anew."""
        if self._spool is None:
            self._spool = self._stack.enter_context(tempfile.SpooledTemporaryFile(1 << 24))  # noqa: SIM115
        start = self._spool.seek(0, io.SEEK_END)
        if start + member.size > MAX_INNER_BYTES:
            cause = msg("the ZIPs inside take over 2 GB. Unpack them, and pack the files together.")
            raise Refusal(located(cause, self._name))
        with member.open() as stream:
            shutil.copyfileobj(stream, self._spool)
        return io.BufferedReader(_View(self._spool, member.size, start))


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
        if not parts or written.endswith("/"):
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
    # macOS keeps a folder's picture in a file whose name ends in a carriage return.
    if re.search(r"[\x00-\x1f\x7f]", re.sub(r"(^|/)(\._)?Icon\r$", "", path)):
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
    """A position of its own in a part of a file, which closing leaves open."""

    def __init__(self, file: IO[bytes], size: int, start: int = 0) -> None:
        self._file = file
        self._start = start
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
        self._file.seek(self._start + self._position)
        return self._file.read(max(0, min(count, self._size - self._position)))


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

"""SWDE's lines, sections and checksums. No message quotes a line: any may name an owner."""

import codecs
import io
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO

from formats.messages import Message, Refusal, located, msg

MAX_LINE = 1_000_000
_SECTIONS = frozenset({b"SN", b"SP", b"ST", b"SO"})
_STARTS = frozenset({b"RD", b"RC", b"RP", b"RL", b"RO", b"RM"})
_ENDS = frozenset({b"X", b"XC", b"SX", b"SXC", b"SWDEX", b"SWDEXC"})
_CONTENT = frozenset(b"D WG WL P GL GX K PZ OL OAM OAD IL IP".split())


@dataclass(slots=True)
class Record:
    line: int
    #: Without the prefix: DZE for G5DZE, G5O_DZE and G5G_DZE alike.
    kind: str
    #: As written.
    type: str
    id: str
    record_id: str
    #: Each line's number, keyword and the text after the keyword's comma.
    body: list[tuple[int, bytes, str]] = field(default_factory=list)
    #: The attribute or link behind each field that the file's type section has renamed.
    renamed: dict[str, str] = field(default_factory=dict)


def is_swde(head: bytes) -> bool:
    return _utf16(head) or head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"SWDE")


def _utf16(head: bytes) -> bool:
    return head.startswith(("\ufeffSWDE".encode("utf-16-le"), "\ufeffSWDE".encode("utf-16-be")))


def fields(text: str) -> list[str]:
    return [part.strip() for part in text.partition(";")[0].split(",")]


def _text(data: bytes) -> str:
    """ISO-8859-2, unless an editor has saved the file again as UTF-8."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("iso-8859-2")


def _lines(file: IO[bytes]) -> Iterator[bytes]:
    wide = _utf16(file.read(10))
    file.seek(0)
    text = io.TextIOWrapper(file, "utf-16" if wide else "latin-1", "replace")
    encoding = "iso-8859-2" if wide else "latin-1"
    try:
        while line := text.readline(MAX_LINE):
            yield line.rstrip("\n").encode(encoding, "replace")
    finally:
        if not file.closed:
            text.detach()


class Scanner:
    """Yields the current records of the wanted kinds. The others are only summed, never kept."""

    def __init__(self, name: str, wanted: Callable[[str], bool]) -> None:
        self.name, self.wanted = name, wanted
        self.header: dict[str, str] = {}
        self.checksums = self.ended = self.line = 0
        self._renamed: dict[str, dict[str, str]] = defaultdict(dict)
        self._type = self._attribute = ""

    def records(self, file: IO[bytes]) -> Iterator[Record]:
        whole = of_section = of_record = 0
        section, started, finished, inside = b"", False, False, False
        record: Record | None = None
        for self.line, line in enumerate(_lines(file), 1):
            if not started:
                line = line.removeprefix(codecs.BOM_UTF8)
            head, _, rest = line.partition(b",")
            key = head if head in _CONTENT else head.partition(b";")[0].strip(b" \t\x1a")
            if 0 in line:
                raise self._refusal(msg("the file is damaged: it holds zero bytes."))
            if (inside and key in _CONTENT) or key == b"C" or not (key or rest):
                if record and key in _CONTENT:
                    record.body.append((self.line, key, _text(rest)))
            elif not started:
                if not key.startswith(b"SWDE.w.2"):
                    raise self._refusal(msg("this is not an SWDE 2.0 file."))
                started = True
            elif finished:
                raise self._refusal(msg("the file goes on after its closing line."))
            elif key in _ENDS:
                if key.startswith(b"X"):
                    self._require(inside or section != b"SO")
                    total, inside = of_record, False
                elif key.startswith(b"SX"):
                    self._require(bool(section) and not inside)
                    total, section = of_section, b""
                else:
                    self._require(not section)
                    total, finished = whole, True
                if key.endswith(b"C") and (key != b"XC" or section == b"SO"):
                    self._verify(zlib.crc32(head + b",", total), rest)
                if record:
                    yield record
                    record = None
            elif key in _SECTIONS:
                self._require(not section)
                section, of_section = key, 0
            elif section == b"SO":
                self._require(key in _STARTS and not inside)
                inside, of_record, record = True, 0, self._start(rest)
            else:
                self._require(bool(section))
                if key == b"NS":
                    label, value, *_ = [*fields(_text(rest)), ""]
                    if label in ("UX", "OS"):
                        self.header[label] = value
                elif section == b"ST":
                    self._declare(key, fields(_text(rest))[0])
            whole = zlib.crc32(line, whole)
            of_section = zlib.crc32(line, of_section)
            of_record = zlib.crc32(line, of_record)
        if not finished:
            raise self._refusal(
                msg("the file is cut short: its closing line SWDEX is missing. Export it again.")
            )

    def _declare(self, key: bytes, name: str) -> None:
        """A type may give the field of an attribute or a link another name (ust. 51)."""
        if key == b"TD":
            self._type = name
        elif key in (b"TP", b"WR"):
            self._attribute = name
        elif key in (b"TPN", b"WN") and not name.startswith("G5"):
            self._renamed[self._type][name] = self._attribute

    def _start(self, rest: bytes) -> Record | None:
        parts = fields(_text(rest))
        self._require(len(parts) >= 4)
        code, type_, id_, record_id, status, *_ = [*parts, ""]
        # A record of the producer's own type, or of none, gives its class in the code (ust. 40).
        class_ = code if code.startswith("G5") and not type_.startswith("G5") else type_
        kind = class_.removeprefix("G5").removeprefix("O_").removeprefix("G_")
        if not self.wanted(kind):
            return None
        if status[1:2] == "2":
            self.ended += 1
            return None
        return Record(self.line, kind, type_, id_, record_id, renamed=self._renamed[type_])

    def _verify(self, total: int, rest: bytes) -> None:
        if rest.partition(b";")[0].strip().lstrip(b"0") != str(total).encode().lstrip(b"0"):
            raise self._refusal(
                msg("the checksum is wrong: the file was changed or damaged. Export it again.")
            )
        self.checksums += 1

    def _require(self, condition: bool) -> None:
        if not condition:
            raise self._refusal(
                msg("the file is damaged or cut short: SWDE allows no such line at this place.")
            )

    def _refusal(self, cause: Message) -> Refusal:
        return Refusal(located(cause, self.name, self.line or None))

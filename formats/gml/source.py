"""A GML file's bytes as pieces of UTF-8, with the line of every start tag.

libxml2 keeps an element's line in 16 bits and guesses beyond 65,535, so lines are counted here:
the n-th start tag of the text is the n-th element of the tree. Every encoding is turned into UTF-8
first, so that none can hide a DOCTYPE from this scan, and every kind of line end into LF.
"""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from typing import IO

import numpy as np

from formats.messages import Message, Refusal, excerpt, located, msg

CHUNK = 1 << 16
#: libxml2's own limit on one text.
MAX_TEXT = 10_000_000

_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_SPECIAL = re.compile(rb"<(?:!--|!\[CDATA\[|\?|!)")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}
#: The start of a wrapper of one object.
MEMBER = re.compile(rb"<(?:\w{1,20}:)?featureMember[\s>]")
_LAST_MEMBER = re.compile(rb".+(%s)" % MEMBER.pattern, re.DOTALL)
_ROOT = re.compile(rb"<(?:[^\s<>:/]+:)?FeatureCollection[\s/>]")

#: Some of the text, and the line of each start tag in it.
Piece = tuple[bytes, list[int]]


def not_gml() -> Message:
    return msg("this is not a GML file: it does not start with a FeatureCollection.")


class Source:
    def __init__(
        self, file: IO[bytes], name: str, aside: Callable[[str], None] = lambda _: None
    ) -> None:
        """`aside` is shown the text of comments and instructions, a long one in several parts."""
        self._aside = aside
        self._file = file
        self._name = name
        #: The line at which the next piece starts.
        self.line = 1
        #: What ends the comment, CDATA section or instruction that the last piece left open.
        self._closer = b""
        self._root_seen = False

    def __iter__(self) -> Iterator[Piece]:
        """Pieces end before a member, or else after a ">", so no marker of XML is ever split."""
        pending = b""
        for data in self._as_utf8():
            member = _LAST_MEMBER.match(data)
            cut = member.start(1) if member else data.rfind(b">") + 1
            if cut:
                piece, pending = pending + data[:cut], data[cut:]
                yield piece, self._start_lines(piece)
            else:
                pending += data
                if len(pending) > MAX_TEXT:
                    raise self._refusal(msg("a text here is too long to be read."))
        if cut := pending.rfind(b">") + 1:
            piece, pending = pending[:cut], pending[cut:]
            yield piece, self._start_lines(piece)
        if not self._root_seen:
            raise self._refusal(not_gml())
        if pending:
            self.line += pending.count(b"\n")
            yield pending, []

    def _refusal(self, cause: Message, before: bytes = b"") -> Refusal:
        return Refusal(located(cause, self._name, self.line + before.count(b"\n")))

    def _as_utf8(self) -> Iterator[bytes]:
        data = self._file.read(max(CHUNK, 256))
        encoding = self._encoding(data)
        if not data.decode(encoding, "replace").lstrip().startswith("<"):
            raise self._refusal(not_gml())
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), True)
        line = 1
        while True:
            try:
                converted = decoder.decode(data, not data).encode()
            except UnicodeError as error:
                if not data:
                    raise Refusal(located(cut_off(), self._name, line)) from None
                if isinstance(error, UnicodeDecodeError):
                    line += max(map(error.object[: error.start].count, (b"\n", b"\r")))
                cause = msg("the text is not in the file's encoding, %(name)s.", name=encoding)
                raise Refusal(located(cause, self._name, line)) from None
            if not data:
                return
            line += count_lines(converted)
            yield converted
            data = self._file.read(CHUNK)

    def _encoding(self, head: bytes) -> str:
        for signature, encoding in _SIGNATURES:
            if head.startswith(signature):
                return encoding
        match = _DECLARED.match(head)
        declared = match[1].decode() if match else "utf-8"
        # .NET declares UTF-16 in files that it then saves as UTF-8.
        if declared.lower() == "utf-16":
            return "utf-8"
        try:
            if b"<?xml".decode(declared, "replace") == "<?xml":
                return declared
        except (LookupError, ValueError):
            pass
        raise self._refusal(msg("the encoding “%(name)s” is unknown.", name=excerpt(declared)))

    def _start_lines(self, piece: bytes) -> list[int]:
        codes = np.frombuffer(self._markup_only(piece), np.uint8)
        opens = np.flatnonzero(codes[:-1] == ord("<"))
        starts = opens[codes[opens + 1] != ord("/")]
        if len(starts) and not self._root_seen:
            if not _ROOT.match(piece, int(starts[0])):
                raise self._refusal(not_gml(), piece[: starts[0]])
            self._root_seen = True
        breaks = np.flatnonzero(codes == ord("\n"))
        lines = np.searchsorted(breaks, starts) + self.line
        self.line += len(breaks)
        return lines.tolist()

    def _markup_only(self, piece: bytes) -> bytes | bytearray:
        """Blank each "<" that opens no element."""
        if not self._closer and not has_asides(piece):
            return piece
        kept = bytearray(piece)
        position = 0
        while position < len(piece):
            start = position
            if not self._closer:
                match = _SPECIAL.search(piece, position)
                if match is None:
                    break
                start, position = match.span()
                if match[0] not in _CLOSERS:
                    cause = msg("a GML file may not have a DOCTYPE or define entities.")
                    raise self._refusal(cause, piece[:start])
                self._closer = _CLOSERS[match[0]]
            end = piece.find(self._closer, position)
            if self._closer != b"]]>":
                self._aside(piece[position : end if end >= 0 else None].decode(errors="replace"))
            if end < 0:
                position = len(piece)
            else:
                position, self._closer = end + len(self._closer), b""
            kept[start:position] = piece[start:position].replace(b"<", b" ")
        return kept


def has_asides(data: bytes) -> bool:
    """Whether a comment, a CDATA section or an instruction starts here."""
    # One byte is found many times quicker than two, the first of which is everywhere.
    return (b"!" in data and b"<!" in data) or (b"?" in data and b"<?" in data)


def count_lines(data: bytes) -> int:
    """The number of line breaks. This is several times quicker than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def cut_off() -> Message:
    return msg("the file is cut off. Export or send it again.")

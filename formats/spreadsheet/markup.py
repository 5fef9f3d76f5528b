"""Reads XML and HTML piece by piece, so that no document is ever held whole as a tree."""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from formats.messages import Refusal, located
from formats.spreadsheet.kinds import HEAD_BYTES, wide_encoding

Attributes = dict[str, str]

_PIECE = 1 << 18
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)


class XmlReader:
    """A base for readers that act on each element's start and end. `text` gathers the text."""

    def __init__(self) -> None:
        self.text: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        """Called for an opening tag. Names keep their prefixes."""

    def end(self, tag: str) -> None:
        """Called for a closing tag."""

    def parse(self, document: Iterable[bytes] | Iterable[str]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text.append
        parser.EntityDeclHandler = _refuse_entity
        for piece in document:
            parser.Parse(piece, False)
        parser.Parse(b"", True)


def _refuse_entity(*declaration: object) -> None:
    raise ValueError("no spreadsheet declares entities")


@lru_cache(maxsize=512)
def local(name: str) -> str:
    """An element's or attribute's name without its prefix."""
    return name.rpartition(":")[2]


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    while piece := file.read(_PIECE):
        yield piece


def text_pieces(data: bytes, name: str) -> Iterator[str]:
    """Decode a document from its first tag on."""
    decoded = _decoded(data, _encoding(data, name))
    yield next(decoded, "").lstrip("\ufeff \t\r\n")
    yield from decoded


def _decoded(data: bytes, encoding: str) -> Iterator[str]:
    return codecs.iterdecode((data[i : i + _PIECE] for i in range(0, len(data), _PIECE)), encoding)


def _encoding(data: bytes, name: str) -> str:
    """UTF-8 if it fits; else the Polish code page that is declared, if that fits; else a guess.

    Exporters often declare UTF-8 or a Western code page whatever they write.
    """
    if wide := wide_encoding(data):
        return wide
    if _fits(data, "utf-8"):
        return "utf-8"
    from formats.text import LEGACY_ENCODINGS, decode, uncertain_code_page

    label = _DECLARED.search(data, 0, HEAD_BYTES)
    try:
        declared = codecs.lookup(label[1].decode()).name if label else ""
    except LookupError:
        declared = ""
    declared = declared.replace("iso8859", "iso-8859")
    guess = decode(data, name)
    if declared in LEGACY_ENCODINGS and _fits(data, declared):
        # The label stands, unless Polish letters show that it names the wrong one of the three.
        letters = {kind: _polish_letters(data, kind) for kind in (declared, guess.encoding)}
        return max(letters, key=lambda kind: letters[kind])
    if doubt := next((c for c in sorted(guess.doubtful) if c in guess.text), None):
        at = guess.text.index(doubt)
        cause = uncertain_code_page(guess.text[max(at - 15, 0) : at + 15])
        raise Refusal(located(cause, name, guess.text.count("\n", 0, at) + 1))
    return guess.encoding


def _polish_letters(data: bytes, encoding: str) -> int:
    return sum(map(data.count, "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ±".encode(encoding, "ignore")))


def _fits(data: bytes, encoding: str) -> bool:
    try:
        for _ in _decoded(data, encoding):
            pass
    except UnicodeDecodeError:
        return False
    return True

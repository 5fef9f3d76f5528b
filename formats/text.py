"""Bytes to text, in the encodings that Polish offices use."""

import codecs
import re
import unicodedata
from dataclasses import dataclass

from formats.messages import Message, Refusal, excerpt, located, msg

LEGACY_ENCODINGS = ("cp1250", "iso-8859-2", "cp852")
ENCODINGS = ("utf-8", "utf-16", *LEGACY_ENCODINGS)

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
POLISH_LETTERS = frozenset("ąćęłńóśźżĄĆĘŁŃÓŚŹŻ")
_COMMON_SIGNS = frozenset("\u00a0„”–—°§")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLED_BYTES = 5000


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    #: Characters that another, equally plausible code page reads differently.
    doubtful: frozenset[str] = frozenset()


def decode(data: bytes, name: str, encoding: str = "") -> Decoded:
    """Decode a text file. Line ends become `\\n`; byte-order marks and DOS end marks go."""
    doubtful: frozenset[str] = frozenset()
    encoding = marked_encoding(data) or encoding
    if not encoding.startswith(("utf-16", "utf-32")) and _BINARY.search(data[:4096]):
        raise Refusal(located(msg("this is not a text file."), name))
    if not encoding:
        encoding, doubtful = _guess(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = msg("the text is not valid %(encoding)s.", encoding=encoding.upper())
        raise Refusal(located(cause, name, line)) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise Refusal(located(msg("the file is damaged: it holds zero bytes."), name, line))
    text = text.replace("\x1a", "").replace("\ufeff", "")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return Decoded(text, encoding, doubtful)


def uncertain_code_page(text: str) -> Message:
    """The cause for refusing `text`, which holds one of `Decoded.doubtful`."""
    return msg(
        "the code page is uncertain: “%(text)s” reads differently in another. "
        "Choose the encoding, or save the file as UTF-8.",
        text=excerpt(text),
    )


def fold(text: str) -> str:
    """Lower case without diacritics, for matching what people type."""
    decomposed = unicodedata.normalize("NFD", text.lower().replace("ł", "l"))
    return "".join(c for c in decomposed if not unicodedata.combining(c))


def marked_encoding(data: bytes) -> str:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 show, or ""."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) * 0.35 and not head[1 - offset :: 2].count(0):
            return encoding
    return ""


def _guess(data: bytes) -> tuple[str, frozenset[str]]:
    if data.isascii():
        return "utf-8", frozenset()
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8", frozenset()
    found = zip(range(_SAMPLED_BYTES), _HIGH_BYTE.finditer(data), strict=False)
    places = [match.start() for _, match in found]
    if _mostly_utf8(data, places):
        return "utf-8", frozenset()  # Two files pasted together: decoding names the line.
    scores = {name: _polishness(data, places, name) for name in LEGACY_ENCODINGS}
    best = max(scores, key=lambda name: scores[name])
    high = {data[at : at + 1] for at in places}
    doubtful = {
        byte.decode(best, "replace")
        for rival in scores
        if scores[rival] == scores[best]
        for byte in high
        if byte.decode(rival, "replace") != byte.decode(best, "replace")
    }
    return best, frozenset(doubtful)


def _mostly_utf8(data: bytes, places: list[int]) -> bool:
    letters = sum(bool(_UTF8_LETTER.match(data, at)) for at in places)
    return letters * 4 >= len(places)


def _polishness(data: bytes, places: list[int], encoding: str) -> int:
    """Score a code page: Polish letters count for it, unless their case jars with the word."""
    score = 0
    for at in places:
        before, letter, after = (
            data[i : i + 1].decode(encoding, "replace") for i in (at - 1, at, at + 1)
        )
        if letter in POLISH_LETTERS:
            inside_word = before.isalpha() and after.islower()
            jars = letter.isupper() and (before.islower() or inside_word)
            score += 1 if jars else 3
        elif letter in _COMMON_SIGNS:
            score += 2
        elif not letter.isalpha():
            score -= 3
    return score

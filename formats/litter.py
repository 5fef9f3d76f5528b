"""Tells data from what lies beside it in a folder or an archive.

A file is set aside only on evidence of what it is. One that is empty, cut off or damaged gives no
such evidence, so it stays data, and its reader refuses it.
"""

import re

from formats.text import fold

#: How much of a file's start the tests of its content need.
HEAD_BYTES = 1 << 16

_SYSTEM_FILE = re.compile(
    r"(?:eh)?thumbs\.db|\.ds_store|desktop\.ini|\.directory|\.localized|icon\r"
    r"|\.~lock\..*#|.*\.(?:dwl2?|sr\.lock)"
)
_APPLE_DOUBLE = b"\x00\x05\x16\x07"
#: The most that Office's lock file or a bare AppleDouble takes, in bytes.
_MAX_STUB = 4096
_DATA_STARTS = (b"<", b"SWDE", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BLANKS = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"

_ROOT = re.compile(
    rb"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<(?:[\w.-]+:)?([^\s<>/!?:]+)[\s/>]", re.DOTALL
)
_FEATURES = re.compile(rb"<(?:[\w.-]+:)?(?:FeatureCollection|featureMembers?)[\s/>]")

_READ_ME = re.compile(r"read\W?me|czytaj|licen[cs]|instrukcj|informacj|metadan|metadata")
_COLUMNS = re.compile(r"[\t|]|;(?! \w+ )|,\S|\S {2,}\S")


def may_be_litter(path: str) -> bool:
    """Whether the name alone gives reason to ask `is_litter`."""
    *folders, name = _parts(path)
    return (
        "__macosx" in folders or name.startswith(("._", "~$")) or bool(_SYSTEM_FILE.fullmatch(name))
    )


def is_litter(path: str, size: int, head: bytes) -> bool:
    """Whether a system or an editor left the file for itself: Thumbs.db, `._a.gml`, `~$a.xlsx`."""
    if not may_be_litter(path):
        return False
    if _SYSTEM_FILE.fullmatch(_parts(path)[-1]) or head.startswith(_APPLE_DOUBLE):
        return True
    return size <= _MAX_STUB and not head.lstrip(_BLANKS).startswith(_DATA_STARTS)


def _parts(path: str) -> list[str]:
    return path.lower().replace("\\", "/").split("/")


def holds_features(head: bytes) -> bool:
    """Whether a file starts as GML does, in any encoding."""
    head = head.replace(b"\0", b"").lstrip(_BLANKS)
    return head.startswith(b"<") and bool(_FEATURES.search(head))


def other_xml_root(head: bytes) -> str:
    """The root element's name if the file is XML but not GML, as metadata is; otherwise ""."""
    match = _ROOT.match(head.replace(b"\0", b"").lstrip(_BLANKS))
    return match[1].decode("latin-1") if match and not holds_features(head) else ""


def is_companion(path: str, head: bytes) -> bool:
    """Whether a file only describes the data beside it: a PDF, metadata XML or a read-me."""
    name = _parts(path)[-1]
    if name.endswith(".xml"):
        return other_xml_root(head) not in ("", "Workbook")
    if name.endswith((".txt", ".md")):
        return is_read_me(path, head)
    return head.startswith(b"%PDF")


def is_read_me(path: str, head: bytes) -> bool:
    """Whether a text file is a note for people: sentences, and not rows of values."""
    wide = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = head.decode("utf-16" if wide else "utf-8-sig", "ignore")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if "\0" in text or text.lstrip().startswith(("<", "SWDE")):
        return False
    if lines and 2 * sum(bool(_COLUMNS.search(line)) for line in lines) > len(lines):
        return False
    if _READ_ME.search(fold(_parts(path)[-1])):
        return True
    words = re.findall(r"[^\W\d_]{2,}", text)
    return len(words) >= 3 and sum(map(len, words)) > 2 * sum(map(str.isdigit, text))

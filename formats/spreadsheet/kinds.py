"""Tells a spreadsheet's format from its first bytes. The extension says nothing: programs give
the name .xls to web pages and to XML."""

import codecs
import re
from typing import Literal

Kind = Literal["zip", "xls", "html", "mhtml", "xml2003", "flat-ods"]

HEAD_BYTES = 16_384

#: A compound file, or a bare stream of BIFF 2 to 8 as old programs export it.
_XLS = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")
_ROOT = re.compile(r"(?:\s|\ufeff|<\?.*?>|<!--.*?-->|<![^-][^>]*>)*+<([\w:.-]+)", re.DOTALL)
_HTML_TAGS = re.compile(
    r"html|head|body|meta|title|link|style|script|table|div|span|center|font|form|h[1-6]|[pb]|[bh]r",
    re.IGNORECASE,
)


def spreadsheet_kind(data: bytes) -> Kind | None:
    """None for text and for other XML. Only the first element counts, as KML may quote HTML."""
    if data.startswith(b"PK\x03\x04"):
        return "zip"
    if _XLS.match(data):
        return "xls"
    head = data[:HEAD_BYTES].decode(wide_encoding(data) or "utf-8", "replace")
    if re.match(r"(?i)\ufeff?(MIME-Version|From):", head) and "multipart/related" in head.lower():
        return "mhtml"
    if not (found := _ROOT.match(head)):
        return None
    root = found[1]
    if _HTML_TAGS.fullmatch(root):
        return "html"
    if root.rpartition(":")[2] == "Workbook":
        return "xml2003"
    if root == "office:document" and "opendocument.spreadsheet" in head:
        return "flat-ods"
    return None


def wide_encoding(data: bytes) -> str:
    """The kind of UTF-16 that markup is in, or "" if it is in none."""
    if data.startswith((codecs.BOM_UTF16_LE, b"<\0")):
        return "utf-16-le"
    return "utf-16-be" if data.startswith((codecs.BOM_UTF16_BE, b"\0<")) else ""

"""Recognises archives other than ZIP, so that they are refused for the right reason."""

import re

from formats.messages import Refusal, located, msg

#: How much of a file's start `refuse_other_packer` needs.
HEAD_BYTES = 512

_SIGNATURES = {
    "7z": rb"7z\xbc\xaf\x27\x1c",
    "RAR": rb"Rar!\x1a\x07",
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "LZ4": rb"\x04\x22\x4d\x18",
    "lzip": rb"LZIP\x01",
    "CAB": rb"MSCF\0\0\0\0",
    "LHA": rb"..-lh[0-7d]-",
    "ACE": rb".{7}\*\*ACE\*\*",
    "tar": rb".{257}ustar(?:\0|  \0)",
}
#: Formats without a safe signature, and volumes of a split archive, of which only one has it.
_SUFFIX = re.compile(r"\.(arj|lzma|(?:7z|zip|rar)\.\d{3}|z0\d)$", re.IGNORECASE)


def refuse_other_packer(head: bytes, name: str) -> None:
    """Refuse a 7z, a RAR, a tar or the like, whatever it is named."""
    found = [kind for kind, mark in _SIGNATURES.items() if re.match(mark, head, re.DOTALL)]
    if kinds := found or _SUFFIX.findall(name):
        cause = msg(
            "this kind of archive (%(kind)s) cannot be read. Pack it as ZIP, in one piece.",
            kind=kinds[0],
        )
        raise Refusal(located(cause, name))

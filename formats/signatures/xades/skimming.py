"""A quick look at an upload: is it XAdES, and which document is it for? Nothing is verified here."""

import base64
import codecs
import hashlib
import re
from contextlib import suppress
from xml.parsers import expat

_DS = "http://www.w3.org/2000/09/xmldsig# "
#: No signing program writes nearly so many.
MAX_ELEMENTS = 100_000
#: How the address of a digest's algorithm ends.
_HASH = re.compile(r"#(sha1|sha(?:3-)?(?:224|256|384|512))\Z")
_CLAIMS_UTF16 = re.compile(rb"(?:\xef\xbb\xbf)?<\?xml[^>]*encoding\s*=\s*.utf-16", re.IGNORECASE)


class _Stop(Exception):
    pass


def true_encoding(data: bytes) -> str | None:
    """The encoding where the bytes overrule the declaration, which programs often leave wrong."""
    if data.startswith((codecs.BOM_UTF16_LE, b"<\0")):
        return "UTF-16LE"
    if data.startswith((codecs.BOM_UTF16_BE, b"\0<")):
        return "UTF-16BE"
    return "UTF-8" if _CLAIMS_UTF16.match(data[:200]) else None


def decoded(text: str) -> bytes:
    """Base64 that may be broken into lines. Anything else in it is a ValueError."""
    return base64.b64decode(text.encode("ascii").translate(None, b" \t\r\n"), validate=True)


def is_xades(data: bytes) -> bool:
    """Whether the data is XML with an XML-DSig signature: detached, enveloped or enveloping."""
    found = False

    def element(name: str, attributes: object) -> None:
        nonlocal found
        if found := name == f"{_DS}Signature":
            raise _Stop

    parser = _parser(data)
    parser.StartElementHandler = element
    _run(parser, data)
    return found


def named_digests(data: bytes) -> set[tuple[str, str]]:
    """The digests that a XAdES file states, and those of the files inside it.

    Each is hashlib's name of the algorithm and the digest in hex. They say which document to
    examine the file against, and prove nothing.
    """
    found: set[tuple[str, str]] = set()
    text: list[str] = []
    algorithm, elements = "", 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal algorithm, elements
        if (elements := elements + 1) > MAX_ELEMENTS:
            raise _Stop
        if name == f"{_DS}DigestMethod":
            known = _HASH.search(attributes.get("Algorithm", ""))
            algorithm = known[1].replace("-", "_") if known else ""
        text.clear()

    def end(name: str) -> None:
        with suppress(ValueError):
            content = decoded("".join(text))
            if name == f"{_DS}DigestValue" and algorithm:
                found.add((algorithm, content.hex()))
            elif content.startswith(b"%PDF-"):
                found.add(("sha256", hashlib.sha256(content).hexdigest()))
        text.clear()

    parser = _parser(data)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text.append
    _run(parser, data)
    return found


def _parser(data: bytes) -> expat.XMLParserType:
    def entity(*declaration: object) -> None:
        # No signing program declares entities, and stopping here means that none is expanded.
        raise _Stop

    parser = expat.ParserCreate(true_encoding(data), namespace_separator=" ")
    parser.EntityDeclHandler = entity
    return parser


def _run(parser: expat.XMLParserType, data: bytes) -> None:
    with suppress(_Stop, expat.ExpatError, LookupError, ValueError):
        parser.Parse(data, True)

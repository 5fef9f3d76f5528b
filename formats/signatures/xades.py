"""Recognising XAdES, which is not verified here and goes to a person."""

from collections.abc import Sequence
from xml.parsers import expat

from formats.messages import msg
from formats.signatures.findings import Examination, unknown
from formats.signatures.sources import NO_SOURCES, TrustSources

_SIGNATURE = "http://www.w3.org/2000/09/xmldsig# Signature"


class _Decided(Exception):
    def __init__(self, found: bool) -> None:
        self.found = found


def is_xades(data: bytes) -> bool:
    """Whether the data is XML with an XML-DSig signature: detached, enveloped or enveloping."""

    def element(name: str, attributes: object) -> None:
        if name == _SIGNATURE:
            raise _Decided(True)

    def entity(*declaration: object) -> None:
        # No signing program declares entities, and stopping here means that none is expanded.
        raise _Decided(False)

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = element
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(data, True)
    except _Decided as decided:
        return decided.found
    except (expat.ExpatError, LookupError, ValueError):
        return False
    return False


def examine_xades(
    upload: bytes,
    *,
    issued: bytes,
    previous: bytes,
    roots: Sequence[bytes],
    sources: TrustSources = NO_SOURCES,
    earlier: Sequence[bytes] = (),
) -> Examination:
    """`earlier` are the XAdES files already accepted: their signatures do not count as new."""
    undecided = unknown(msg("PSIP cannot check a XAdES signature."))
    return Examination(undecided, undecided, undecided, undecided, [])

"""XAdES: a signature in an XML file, which holds the signed PDF or only its digest.

Nothing that a file names is ever fetched. A detached signature is compared with the document at
hand, whatever it calls that document.
"""

from collections.abc import Sequence

from formats.signatures.findings import Examination
from formats.signatures.sources import NO_SOURCES, TrustSources
from formats.signatures.xades.skimming import is_xades, named_digests

__all__ = ["examine_xades", "is_xades", "named_digests"]


def examine_xades(
    upload: bytes,
    *,
    issued: bytes,
    previous: bytes,
    roots: Sequence[bytes],
    sources: TrustSources = NO_SOURCES,
    earlier: Sequence[bytes] = (),
) -> Examination:
    """Examine a XAdES file, which must sign `issued` or `previous`, the latest accepted version.

    `earlier` are the XAdES files already accepted: their signatures do not count as new.
    No upload raises. What cannot be read is left undecided.
    """
    from formats.signatures.xades.examining import examine_file
    from formats.signatures.xades.signature import UNREADABLE

    try:
        return examine_file(upload, (issued, previous), roots, sources, earlier)
    except Exception:
        return Examination(UNREADABLE, UNREADABLE, UNREADABLE, UNREADABLE, [])

"""All that signatures were judged by, as one blob from which they can be judged again.

The blob is JSON compressed with zlib. It holds no verdict, only what a verdict is made from.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from formats.messages import Refusal, msg
from formats.signatures.sources import TrustSources
from formats.signatures.trusted_list import Service, TrustedList

VERSION = 1

_MAX_UNPACKED = 300_000_000


@dataclass
class Evidence:
    """Filled while signatures are judged. Certificates, CRLs, answers and tokens are DER."""

    received_at: datetime
    lists: Sequence[TrustedList]
    #: The entries of `lists` that were consulted. Of the others, nothing is kept.
    services: list[Service] = field(default_factory=list)
    roots: set[bytes] = field(default_factory=set)
    certificates: set[bytes] = field(default_factory=set)
    crls: set[bytes] = field(default_factory=set)
    ocsps: set[bytes] = field(default_factory=set)
    stamps: set[bytes] = field(default_factory=set)

    def dump(self, upload: bytes, lengths: tuple[int, int] = (0, 0), own_field: str = "") -> bytes:
        lists = {
            replace(one, services=[s for s in one.services if s in self.services]).dump()
            for one in self.lists
        }
        parts = {"lists": lists, "roots": self.roots, "certificates": self.certificates}
        parts |= {"crls": self.crls, "ocsps": self.ocsps, "stamps": self.stamps}
        values = {
            "version": VERSION,
            "sha256": hashlib.sha256(upload).hexdigest(),
            "lengths": lengths,
            "field": own_field,
            "received_at": self.received_at.isoformat(),
            **{
                name: [base64.b64encode(one).decode() for one in sorted(part)]
                for name, part in parts.items()
            },
        }
        return zlib.compress(json.dumps(values).encode())


@dataclass(frozen=True)
class Recalled:
    """What to give an examination, so that it judges as the first one did."""

    roots: tuple[bytes, ...]
    sources: TrustSources
    #: How many of a PDF's first bytes are the issued document, and its previous version.
    lengths: tuple[int, int]
    #: The PDF's field that was prepared for the signer. Empty if it was not known.
    field: str = ""


def recall(evidence: bytes, upload: bytes) -> Recalled:
    """Refuses evidence that is damaged, of a later version, or of another file."""
    try:
        values = json.loads(zlib.decompressobj().decompress(evidence, _MAX_UNPACKED))
        if values["version"] != VERSION:
            raise Refusal(msg("The evidence was written by a later version of PSIP."))
        if values["sha256"] != hashlib.sha256(upload).hexdigest():
            raise Refusal(msg("The evidence belongs to another file."))
        roots, lists, crls, ocsps, certificates = (
            tuple(base64.b64decode(text) for text in values[name])
            for name in ("roots", "lists", "crls", "ocsps", "certificates")
        )
        received_at = datetime.fromisoformat(values["received_at"])
        issued, previous = map(int, values["lengths"])
    except (zlib.error, ValueError, KeyError, TypeError):
        raise Refusal(msg("The evidence is damaged.")) from None
    sources = TrustSources(lists, crls, ocsps, certificates, received_at=received_at)
    return Recalled(roots, sources, (issued, previous), str(values.get("field", "")))

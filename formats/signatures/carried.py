"""The certificates, revocation data and time stamps that a CMS signature or a PDF carries.

None of it is believed for being there, so a part that cannot be read is passed over.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from asn1crypto import cms, core, ocsp, pdf  # type: ignore[import-untyped]

from formats.signatures.sources import Stamp

_ADOBE_ARCHIVAL = "1.2.840.113583.1.1.8"
_SIGNATURE_STAMP = "1.2.840.113549.1.9.16.2.14"
_BASIC_OCSP = "1.3.6.1.5.5.7.48.1.1"
#: Of each kind, in a PDF's store.
_MAX_STORED = 200


@dataclass
class Carried:
    certificates: list[bytes] = field(default_factory=list)
    crls: list[bytes] = field(default_factory=list)
    ocsps: list[bytes] = field(default_factory=list)
    stamps: list[Stamp] = field(default_factory=list)

    def add_token(self, token: bytes) -> None:
        with suppress(Exception):
            self.add_cms(cms.ContentInfo.load(token)["content"])

    def add_cms(self, signed: cms.SignedData) -> None:
        with suppress(Exception):
            self.certificates += [one.chosen.dump() for one in signed["certificates"] or ()]
        with suppress(Exception):
            for choice in signed["crls"] or ():
                self._add_revocation(choice)
        signer = signed["signer_infos"][0]
        with suppress(Exception):
            for value in _attribute(signer, _ADOBE_ARCHIVAL):
                archival = pdf.RevocationInfoArchival.load(value.dump())
                self.crls += [one.dump() for one in archival["crl"] or ()]
                self.ocsps += [one.dump() for one in archival["ocsp"] or ()]
        with suppress(Exception):
            for value in _attribute(signer, _SIGNATURE_STAMP):
                self.stamps.append(Stamp(value.dump(), [signer["signature"].native]))

    def add_store(self, catalogue: Any) -> None:
        """A PDF's document security store (DSS)."""
        kinds = {"/Certs": self.certificates, "/CRLs": self.crls, "/OCSPs": self.ocsps}
        for key, found in kinds.items():
            with suppress(Exception):
                for stream in islice(catalogue["/DSS"][key], _MAX_STORED):
                    with suppress(Exception):
                        found.append(bytes(stream.get_object().data))

    def _add_revocation(self, choice: cms.RevocationInfoChoice) -> None:
        if choice.name == "crl":
            self.crls.append(choice.chosen.dump())
            return
        answer = choice.chosen["other_rev_info"].dump()
        if choice.chosen["other_rev_info_format"].dotted == _BASIC_OCSP:
            body = {"response_type": _BASIC_OCSP, "response": core.ParsableOctetString(answer)}
            whole = {"response_status": "successful", "response_bytes": body}
            answer = ocsp.OCSPResponse(whole).dump()
        self.ocsps.append(answer)


def _attribute(signer: cms.SignerInfo, identifier: str) -> Iterator[Any]:
    for part in ("signed_attrs", "unsigned_attrs"):
        for attribute in signer[part] or ():
            if attribute["type"].dotted == identifier:
                yield from attribute["values"]

"""All that is at hand for judging one signature. What is used goes into the evidence."""

from collections.abc import Sequence
from datetime import datetime

from asn1crypto import x509  # type: ignore[import-untyped]

from formats.signatures.carried import Carried
from formats.signatures.chains import Chain, Pool
from formats.signatures.evidence import Evidence
from formats.signatures.findings import Answer, Check
from formats.signatures.online import Enquirer
from formats.signatures.revocation import Revocations
from formats.signatures.sources import Claim, TrustSources

_MAX_STAMPS = 10


class Inquiry:
    def __init__(
        self,
        claim: Claim,
        roots: Sequence[bytes],
        sources: TrustSources,
        kept: Evidence,
        online: Enquirer | None,
    ) -> None:
        self.kept, self.stamps, extra = kept, claim.stamps[:_MAX_STAMPS], Carried()
        for stamp in self.stamps:
            extra.add_token(stamp.token)
        others = [*sources.certificates, *claim.others, *extra.certificates]
        self.pool = Pool(roots, kept.lists, others)
        crls = list(dict.fromkeys([*sources.crls, *claim.crls, *extra.crls]))
        ocsps = list(dict.fromkeys([*sources.ocsps, *claim.ocsps, *extra.ocsps]))
        self._revocations = Revocations(self.pool, crls, ocsps, kept)
        self._online = online if claim.intact.answer == Answer.YES else None

    def chains(self, certificate: x509.Certificate, kind: str) -> list[Chain]:
        chains = self.pool.chains(certificate, kind)
        for chain in chains:
            # The signer's own certificate is in the file, and may hold a PESEL.
            self.kept.certificates.update(one.dump() for one in chain.certificates[1:])
            if chain.listed:
                self.kept.services.append(chain.listed[1])
            else:
                self.kept.roots.add(chain.certificates[-1].dump())
        return chains

    def revocation(self, path: Sequence[x509.Certificate], moment: datetime, valid: bool) -> Check:
        """Nobody is asked about a path that is not `valid`: its addresses could be anyone's."""
        return self._revocations.check(path, moment, self._online if valid else None)

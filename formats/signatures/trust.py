"""Who made a signature and whether it counts, whatever its format.

A certificate is judged as of the moment when the signature is proved to have existed: that of a
good time stamp, or else that of its receipt. The signer's own clock never earns a YES.
"""

from collections.abc import Sequence
from datetime import UTC, datetime

from asn1crypto import x509  # type: ignore[import-untyped]

from formats.messages import msg
from formats.signatures.certificates import may_sign
from formats.signatures.chains import Chain, Standing, best
from formats.signatures.evidence import Evidence
from formats.signatures.findings import (
    Answer,
    Check,
    CheckState,
    Finding,
    Level,
    Signer,
    no,
    unknown,
    worst,
    yes,
)
from formats.signatures.inquiry import Inquiry
from formats.signatures.levels import Graded, listed_level, unlisted_level
from formats.signatures.names import is_ministry_seal, shown
from formats.signatures.online import Enquirer
from formats.signatures.qualified import MINISTRIES, holders
from formats.signatures.sources import NO_SOURCES, Claim, TrustSources
from formats.signatures.timestamps import proven_time
from formats.signatures.trusted_list import ISSUER, load_list

_LAPSED = (Standing.OUT_OF_DATE, Standing.WITHDRAWN)
_FAULTS = {
    Standing.WEAK: unknown(msg("The certificate's chain uses an algorithm too weak to rely on.")),
    Standing.UNSUPPORTED: unknown(
        msg("The certificate has conditions that cannot be checked here.")
    ),
    Standing.OUT_OF_DATE: no(
        msg("The certificate, or its issuer's, is outside its period of validity.")
    ),
    Standing.WITHDRAWN: no(
        msg("By the trusted list, the certificate's issuer is not a qualified service any more.")
    ),
}


class Judge:
    """Judges the signatures of one file, and keeps the evidence."""

    def __init__(self, roots: Sequence[bytes], sources: TrustSources = NO_SOURCES) -> None:
        self._roots, self._sources = roots, sources
        lists = [load_list(data) for data in sources.lists]
        self._kept = Evidence(sources.received_at or datetime.now(UTC), lists)
        self._online = Enquirer() if sources.online else None

    def signer(self, claim: Claim) -> Signer:
        """No claim raises: a library fed arbitrary certificates can fail in any way."""
        try:
            inquiry = Inquiry(claim, self._roots, self._sources, self._kept, self._online)
            return _Case(claim, inquiry).signer()
        except Exception:
            return unidentified(claim.intact)

    def evidence(self, upload: bytes, lengths: tuple[int, int] = (0, 0), field: str = "") -> bytes:
        """All that was used so far, for `evidence.recall`, which gives the last two back."""
        return self._kept.dump(upload, lengths, field)


def unidentified(intact: Finding) -> Signer:
    unread = unknown(msg("The signer's certificate cannot be checked."))
    return Signer("", "", "", False, intact, unread)


def trust(
    certificate: x509.Certificate,
    others: Sequence[x509.Certificate],
    roots: Sequence[bytes],
    signed_at: datetime | None,
) -> Finding:
    """Whether a certificate leads to one of `roots` now. `Judge` says more."""
    intact = yes(msg("The signature is intact."))
    claim = Claim(certificate.dump(), intact, [one.dump() for one in others], signed_at)
    return Judge(roots).signer(claim).trusted


class _Case:
    """The judging of one signature."""

    def __init__(self, claim: Claim, inquiry: Inquiry) -> None:
        self._claim, self._inquiry = claim, inquiry
        self._certificate = x509.Certificate.load(claim.certificate)

    def signer(self) -> Signer:
        claim, certificate = self._claim, self._certificate
        timestamp, moment = proven_time(self._inquiry)
        chains = self._inquiry.chains(certificate, ISSUER)
        standing, chain = best(chains, moment)
        path = chain.certificates if chain else [certificate]
        revocation = self._inquiry.revocation(path, moment, standing == Standing.VALID)
        trusted = self._trusted(standing, revocation)
        valid_at = moment if standing == Standing.VALID else None
        if standing in _LAPSED and (earlier := self._valid_as_stated(chains, moment)):
            chain, valid_at = earlier, claim.signed_at
            trusted = unknown(
                msg("The certificate is not valid now, but was at the time the signer states.")
            )
        level = self._level(chain, standing, valid_at)
        seal = bool(chain and valid_at and self._is_seal(chain, level[0]))
        trusted = worst([*self._objections(revocation, seal), trusted])
        level = _qualify(level, trusted)
        return Signer(
            name=claim.person if seal and claim.person else shown(certificate.subject),
            issuer=shown(certificate.issuer),
            signed_at=claim.signed_at.isoformat() if claim.signed_at else "",
            seal=seal,
            intact=claim.intact,
            trusted=trusted,
            level=level[0],
            level_detail=level[1],
            revocation=revocation,
            timestamp=timestamp,
            proven_at=moment.isoformat(),
        )

    def _is_seal(self, chain: Chain, level: Level) -> bool:
        """Anyone can give a certificate the seal's name, so its valid `chain` must vouch for it."""
        certificate = self._certificate
        if self._claim.intact.answer != Answer.YES or not is_ministry_seal(certificate.subject):
            return False
        if chain.listed:
            return level == Level.ZAUFANY
        # The administrator answers for what a root issues, unless it names another holder.
        return holders(certificate) <= set(MINISTRIES)

    def _valid_as_stated(self, chains: Sequence[Chain], proven: datetime) -> Chain | None:
        """The chain that was valid by the signer's clock, unless that is past the proven time."""
        stated_time = self._claim.signed_at
        if stated_time is None or stated_time > proven:
            return None
        standing, chain = best(chains, stated_time)
        return chain if standing == Standing.VALID else None

    def _trusted(self, standing: Standing, revocation: Check) -> Finding:
        if standing in _FAULTS:
            return _FAULTS[standing]
        if standing != Standing.VALID:
            return no(
                msg(
                    "The certificate, issued by “%(issuer)s”, does not lead to a trusted one.",
                    issuer=shown(self._certificate.issuer),
                )
            )
        if revocation.state == CheckState.GOOD:
            return yes(msg("The certificate leads to a trusted one."))
        return yes(msg("The certificate leads to a trusted one. Revocation was not checked."))

    def _objections(self, revocation: Check, seal: bool) -> list[Finding]:
        """What speaks against the signer, however good the chain is."""
        claim, found = self._claim, []
        if revocation.state == CheckState.REVOKED:
            found.append(no(revocation.detail))
        if not may_sign(self._certificate):
            found.append(no(msg("The certificate's key usage does not allow signing.")))
        if claim.intact.answer != Answer.YES:
            # Anyone can attach somebody else's certificate.
            cause = msg("The signature is not shown to be intact, so it does not prove who signed.")
            found.append(unknown(cause))
        if seal and not claim.person:
            cause = msg("The ministry's seal does not say on whose behalf it was applied.")
            found.append(unknown(cause))
        if not seal and claim.person is not None:
            cause = msg("The signature claims to be podpis zaufany but is not the ministry's seal.")
            found.append(unknown(cause))
        return found

    def _level(self, chain: Chain | None, standing: Standing, valid_at: datetime | None) -> Graded:
        """What the certificate would make of a signature that is otherwise good."""
        if chain and chain.listed and valid_at:
            return listed_level(chain, valid_at)
        if standing in _FAULTS and not valid_at:
            fault = _FAULTS[standing]
            return Level.NEITHER if fault.answer == Answer.NO else Level.UNKNOWN, fault.detail
        return unlisted_level(self._certificate, bool(self._inquiry.kept.lists))


def _qualify(graded: Graded, trusted: Finding) -> Graded:
    """A signature has its certificate's level only if it is trusted."""
    level, detail = graded
    if trusted.answer == Answer.YES or level not in (Level.QUALIFIED, Level.ZAUFANY):
        return graded
    if trusted.answer == Answer.NO:
        return Level.NEITHER, trusted.detail
    return Level.UNKNOWN, msg("%(finding)s %(source)s", finding=trusted.detail, source=detail)

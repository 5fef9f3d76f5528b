"""Whether the certificates of a chain were revoked at a given moment."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from asn1crypto import x509  # type: ignore[import-untyped]

from formats.messages import Message, msg
from formats.signatures.chains import Pool
from formats.signatures.evidence import Evidence
from formats.signatures.findings import Check, CheckState
from formats.signatures.names import shown
from formats.signatures.online import Enquirer
from formats.signatures.statuses import Status, crl_status, ocsp_status

#: How far two honest clocks may differ.
SKEW = timedelta(minutes=5)

_UNCHECKED = msg(
    "Revocation was not checked: no current revocation list or OCSP answer of the issuer was at hand."
)


class Revocations:
    """Judges by the CRLs and OCSP answers that it is given, and notes in `evidence` those it used."""

    def __init__(
        self, pool: Pool, crls: Sequence[bytes], ocsps: Sequence[bytes], evidence: Evidence
    ) -> None:
        self._pool, self._crls, self._ocsps, self._evidence = pool, crls, ocsps, evidence

    def check(
        self, chain: Sequence[x509.Certificate], moment: datetime, online: Enquirer | None = None
    ) -> Check:
        """`chain` runs from the signer up. Its last certificate needs no proof that it is good."""
        found = [
            (one, self._status(one, issuer, moment, online)) for one, issuer in pairwise(chain)
        ]
        for certificate, status in (*found, *self._above(chain[-1], moment)):
            if status and status.revoked and status.revoked <= moment:
                return Check.of(CheckState.REVOKED, _revoked(certificate, chain[0], status))
        own = found[0][1] if found else None
        if own is None:
            return Check.of(CheckState.NOT_CHECKED, _UNCHECKED)
        if unchecked := [certificate for certificate, status in found if status is None]:
            detail = msg(
                "Revocation was checked for the signer's certificate, but not for “%(name)s” above it.",
                name=shown(unchecked[0].subject),
            )
            return Check.of(CheckState.NOT_CHECKED, detail)
        return Check.of(CheckState.GOOD, _good(own))

    def _above(
        self, last: x509.Certificate, moment: datetime
    ) -> Iterator[tuple[x509.Certificate, Status | None]]:
        """Whoever signed a certificate can revoke it, whether or not they are trusted here."""
        for issuer in self._pool.issuers(last):
            yield last, self._status(last, issuer, moment, None)

    def _status(
        self,
        certificate: x509.Certificate,
        issuer: x509.Certificate,
        moment: datetime,
        online: Enquirer | None,
    ) -> Status | None:
        known = [crl_status(der, certificate, issuer) for der in self._crls]
        known += [ocsp_status(der, certificate, issuer) for der in self._ocsps]
        usable = [one for one in known if one and _bears_on(one, certificate, moment)]
        if online and not any(_is_final(one, moment) for one in usable):
            # Also where the file's own proof is good: the signer chose what to put there.
            answers = online.statuses(certificate, issuer)
            if fresh := next((one for one in answers if _bears_on(one, certificate, moment)), None):
                usable.append(fresh)
        status = max(usable, key=lambda one: (_is_final(one, moment), one.issued), default=None)
        if status:
            self._evidence.certificates.add(issuer.dump())
            (self._evidence.crls if status.is_crl else self._evidence.ocsps).add(status.source)
        return status


def _is_final(status: Status, moment: datetime) -> bool:
    return status.revoked is not None and status.revoked <= moment and not status.on_hold


def _bears_on(status: Status, certificate: x509.Certificate, moment: datetime) -> bool:
    """A revocation is for ever, so it counts from any list. All else must be current."""
    if _is_final(status, moment):
        return True
    # Issuers drop expired certificates from their lists.
    dropped = status.revoked is None and status.issued > certificate.not_valid_after
    current = moment <= (status.next_update or status.issued + SKEW)
    return status.complete and current and not dropped and status.issued <= datetime.now(UTC) + SKEW


def _revoked(certificate: x509.Certificate, signer: x509.Certificate, status: Status) -> Message:
    assert status.revoked
    date = stated(status.revoked)
    if certificate is not signer:
        return msg(
            "The certificate of the authority “%(name)s” was revoked or suspended on %(date)s.",
            name=shown(certificate.subject),
            date=date,
        )
    if status.on_hold:
        return msg("The certificate was suspended on %(date)s.", date=date)
    return msg("The certificate was revoked on %(date)s.", date=date)


def _good(status: Status) -> Message:
    if status.revoked:
        return msg(
            "The certificate was revoked or suspended only on %(date)s, when the signature "
            "is proved to have existed already.",
            date=stated(status.revoked),
        )
    date = stated(status.issued)
    if status.is_crl:
        return msg("Not revoked, by the issuer's revocation list of %(date)s.", date=date)
    return msg("Not revoked, by the issuer's OCSP answer of %(date)s.", date=date)


def stated(moment: datetime) -> str:
    """A moment as findings give it."""
    return f"{moment.astimezone(UTC):%d.%m.%Y %H:%M} UTC"

"""Whether a certificate makes a qualified signature, a podpis zaufany, or neither."""

from datetime import datetime

from asn1crypto import x509  # type: ignore[import-untyped]

from formats.messages import Message, msg
from formats.signatures import qualified as qc
from formats.signatures.chains import Chain
from formats.signatures.findings import Level
from formats.signatures.names import is_ministry_seal
from formats.signatures.trusted_list import ISSUER, Service, TrustedList

Graded = tuple[Level, Message]


def unlisted_level(certificate: x509.Certificate, any_list: bool) -> Graded:
    """Of a certificate whose issuer is in no trusted list."""
    if not any_list:
        return Level.UNKNOWN, msg("No trusted list is installed, so this cannot be told.")
    if is_ministry_seal(certificate.subject):
        return Level.UNKNOWN, msg(
            "The seal is named like the ministry's, but no installed trusted list confirms it."
        )
    if qc.claims_to_be_qualified(certificate):
        return Level.UNKNOWN, msg(
            "The certificate calls itself qualified, but no installed trusted list confirms it."
        )
    return Level.NEITHER, msg("The certificate is not a qualified one.")


def listed_level(chain: Chain, moment: datetime) -> Graded:
    """Of a chain that is valid at `moment` and ends in a trusted list."""
    assert chain.listed
    trusted, service = chain.listed
    level, detail = _level(chain.certificates[0], service, moment)
    return level, msg("%(finding)s %(source)s", finding=detail, source=_source(trusted, moment))


def _level(certificate: x509.Certificate, service: Service, moment: datetime) -> Graded:
    # The issuer must have been qualified when it issued the certificate, and still be.
    at_issue, period = (service.in_force(ISSUER, t) for t in (certificate.not_valid_before, moment))
    if at_issue is None or period is None:
        return Level.NEITHER, msg("The issuer was not qualified when it issued the certificate.")
    first, found = qc.qualification(certificate, at_issue), qc.qualification(certificate, period)
    if first is None or found is None:
        return Level.UNKNOWN, msg("The certificate has conditions that cannot be checked here.")
    if not (first.qualified and found.qualified):
        return Level.NEITHER, msg("The certificate is not a qualified one.")
    if is_ministry_seal(certificate.subject):
        if qc.is_held_by_the_ministry(certificate):
            return Level.ZAUFANY, msg("The ministry's seal, under a qualified certificate.")
        return Level.UNKNOWN, msg(
            "The seal is named like the ministry's, but its holder's tax number is not known here."
        )
    if found.kind != qc.FOR_SIGNATURES:
        return Level.NEITHER, msg(
            "The certificate is qualified, but for a seal or a website, not for a person's signature."
        )
    if not (first.device and found.device):
        return Level.NEITHER, msg(
            "The certificate is qualified, but its key is not held in a qualified device."
        )
    return Level.QUALIFIED, msg("A qualified certificate, with its key in a qualified device.")


def _source(trusted: TrustedList, moment: datetime) -> Message:
    values = {
        "territory": trusted.territory,
        "number": trusted.number,
        "date": f"{datetime.fromisoformat(trusted.issued):%d.%m.%Y}",
    }
    if trusted.overdue(moment):
        return msg(
            "By trusted list %(territory)s no. %(number)s of %(date)s, whose update was overdue.",
            **values,
        )
    return msg("By trusted list %(territory)s no. %(number)s of %(date)s.", **values)

"""When a signature is proved to have existed: checking its RFC 3161 time stamps."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from asn1crypto import cms, tsp, x509  # type: ignore[import-untyped]
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from formats.messages import Message, msg
from formats.signatures.certificates import has_weak_key, may_sign
from formats.signatures.chains import WEAK_DIGESTS, Standing, best, same_name
from formats.signatures.findings import NO_TIMESTAMP, Check, CheckState
from formats.signatures.inquiry import Inquiry
from formats.signatures.names import shown
from formats.signatures.revocation import SKEW, stated
from formats.signatures.sources import Stamp
from formats.signatures.trusted_list import STAMPER


@dataclass(frozen=True)
class Token:
    """A stamp that matches its bytes and its authority's key. That authority may be anybody."""

    time: datetime
    authority: x509.Certificate

    @property
    def authorised(self) -> bool:
        usage = self.authority.extended_key_usage_value
        return usage is not None and "time_stamping" in usage.native and may_sign(self.authority)


def proven_time(inquiry: Inquiry) -> tuple[Check, datetime]:
    """The earliest good time stamp; failing that the worst, with the time of receipt."""
    received = inquiry.kept.received_at
    judged = [_judged(inquiry, stamp, received) for stamp in inquiry.stamps]
    order = [CheckState.GOOD, CheckState.INVALID, CheckState.NOT_CHECKED]
    return min(
        judged,
        key=lambda pair: (order.index(pair[0].state), pair[1]),
        default=(NO_TIMESTAMP, received),
    )


def _judged(inquiry: Inquiry, stamp: Stamp, received: datetime) -> tuple[Check, datetime]:
    inquiry.kept.stamps.add(stamp.token)
    token = _read_stamp(stamp, inquiry.pool.certificates)
    if isinstance(token, Check):
        return token, received
    inquiry.kept.certificates.add(token.authority.dump())
    if fault := _fault(inquiry, token, received):
        return fault, received
    detail = msg(
        "Stamped on %(date)s by “%(name)s”.",
        date=stated(token.time),
        name=shown(token.authority.subject),
    )
    return Check.of(CheckState.GOOD, detail), min(token.time, received)


def _fault(inquiry: Inquiry, token: Token, received: datetime) -> Check | None:
    # Valid at receipt too: whoever has the key of a lapsed authority can write any date.
    chains = inquiry.chains(token.authority, STAMPER)
    chains = [one for one in chains if one.standing(token.time) == Standing.VALID]
    standing, chain = best(chains, received)
    if chain is None or standing != Standing.VALID:
        return _unchecked(
            msg(
                "The time stamp's authority, “%(name)s”, is not trusted here, or no longer is.",
                name=shown(token.authority.subject),
            )
        )
    if not token.authorised:
        return _invalid(msg("The time stamp's certificate is not meant for time stamps."))
    if token.time > received + SKEW:
        return _invalid(msg("The time stamp is dated later than the file was received."))
    revocation = inquiry.revocation(chain.certificates, received, valid=True)
    if revocation.state == CheckState.REVOKED:
        return _invalid(msg("The certificate of the time stamp's authority is revoked."))
    return None


def _invalid(detail: Message) -> Check:
    return Check.of(CheckState.INVALID, detail)


def _unchecked(detail: Message) -> Check:
    return Check.of(CheckState.NOT_CHECKED, detail)


def _read_stamp(stamp: Stamp, certificates: Sequence[x509.Certificate]) -> Token | Check:
    """The token, or why it proves nothing. Its authority is sought among `certificates`."""
    try:
        return _read(stamp, certificates)
    except Exception:  # asn1crypto has no one error type for malformed input.
        return _invalid(msg("The time stamp is damaged."))


def _read(stamp: Stamp, certificates: Sequence[x509.Certificate]) -> Token | Check:
    signed = cms.ContentInfo.load(stamp.token)["content"]
    content = bytes(signed["encap_content_info"]["content"])
    info, (signer,) = tsp.TSTInfo.load(content), signed["signer_infos"]
    imprint = info["message_imprint"]
    digests = [imprint["hash_algorithm"], signer["digest_algorithm"]]
    outer, inner = (digest["algorithm"].native for digest in digests)
    actual = hashlib.new(outer)
    for piece in stamp.covers:
        actual.update(piece)
    if actual.digest() != imprint["hashed_message"].native:
        return _invalid(msg("The time stamp is of something other than this signature."))
    named = [one for one in certificates if _identifies(signer["sid"], one)]
    if not named:
        return _unchecked(msg("The time stamp does not hold its authority's certificate."))
    digest = hashlib.new(inner, content).digest()
    authority = next((one for one in named if _signed(signer, one, digest)), None)
    if authority is None:
        return _invalid(msg("The time stamp does not match its authority's signature."))
    if {outer, inner} & WEAK_DIGESTS or has_weak_key(authority):
        return _unchecked(msg("The time stamp uses an algorithm or a key too weak to rely on."))
    time = info["gen_time"].native
    if time.tzinfo is None:
        raise ValueError("no time zone")
    return Token(time, authority)


def _identifies(identifier: cms.SignerIdentifier, certificate: x509.Certificate) -> bool:
    chosen = identifier.chosen
    if identifier.name == "subject_key_identifier":
        return bool(chosen.native == certificate.key_identifier)
    same_serial = chosen["serial_number"].native == certificate.serial_number
    return same_serial and same_name(chosen["issuer"], certificate.issuer)


def _signed(signer: cms.SignerInfo, certificate: x509.Certificate, digest: bytes) -> bool:
    try:
        return all(validate_sig_integrity(signer, certificate, "tst_info", digest))
    except ValueError:  # The signed attributes name another certificate, or are malformed.
        return False

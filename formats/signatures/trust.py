"""Whether a signer's certificate chains to one that the administrator trusts."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime

from asn1crypto import x509  # type: ignore[import-untyped]
from pyhanko_certvalidator import CertificateValidator, ValidationContext, errors

from formats.messages import msg
from formats.signatures.certificates import may_sign
from formats.signatures.findings import Finding, no, unknown, yes
from formats.signatures.names import shown


def trust(
    certificate: x509.Certificate,
    others: Sequence[x509.Certificate],
    roots: Sequence[bytes],
    signed_at: datetime | None,
) -> Finding:
    """Judged as of now: the signing time is only the signer's claim, so it never earns a YES."""
    if not may_sign(certificate):
        return no(msg("The certificate's key usage does not allow signing."))
    untrusted = no(
        msg(
            "The certificate, issued by “%(issuer)s”, does not lead to a trusted one.",
            issuer=shown(certificate.issuer),
        )
    )
    try:
        try:
            _validate(certificate, others, roots, datetime.now(UTC))
        except (errors.ExpiredError, _OutOfDate):
            if signed_at is None:
                raise
            _validate(certificate, others, roots, signed_at)
            return unknown(
                msg("The certificate is not valid now, but was at the time the signer states.")
            )
    except (errors.ExpiredError, errors.NotYetValidError, _OutOfDate):
        return no(msg("The certificate, or its issuer's, is outside its period of validity."))
    except errors.DisallowedAlgorithmError:
        return unknown(msg("The certificate's chain uses an algorithm too weak to rely on."))
    except (errors.PathBuildingError, errors.ValidationError) as error:
        # Some qualified certificates have such extensions, and the library has no type for it.
        if "unsupported critical extension" in str(error):
            return unknown(msg("The certificate has conditions that cannot be checked here."))
        return untrusted
    return yes(
        msg(
            "The certificate leads to a trusted one. Revocation was not checked (no network is used)."
        )
    )


class _OutOfDate(Exception):
    pass


def _validate(
    certificate: x509.Certificate,
    others: Sequence[x509.Certificate],
    roots: Sequence[bytes],
    moment: datetime,
) -> None:
    chain = [certificate]
    if certificate.dump() not in roots:
        # The library lets any anchor issue certificates. Trusting one signer must not do that.
        anchors = [root for root in map(x509.Certificate.load, roots) if root.ca]
        # An explicit list, even an empty one, keeps the system's roots out.
        context = ValidationContext(trust_roots=anchors, moment=moment, allow_fetching=False)
        validator = CertificateValidator(certificate, others, context)
        chain = list(asyncio.run(validator.async_validate_path()).iter_certs(include_root=True))
        if certificate.dump() != chain[-1].dump():
            # The library takes a certificate with an anchor's name and key for the anchor.
            raise errors.PathBuildingError("Not the trusted certificate.")
    if not all(one.not_valid_before <= moment <= one.not_valid_after for one in chain):
        raise _OutOfDate

"""A made-up certificate authority for the demo and the tests. Its key is never stored.

Times are given in days from now, and certificates in DER.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey, generate_private_key
from cryptography.hazmat.primitives.serialization.pkcs12 import (
    load_key_and_certificates,
    serialize_key_and_certificates,
)
from cryptography.x509 import ocsp
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from formats.signatures import qualified as qc
from formats.signatures.sources import TrustSources
from formats.signatures.trusted_list import ISSUER, STAMPER

if TYPE_CHECKING:
    from formats.signatures.demo_stamps import DemoStamper

SEAL_NAME = "Minister do spraw informatyzacji - pieczęć podpisu zaufanego"

_ORGANISATION = "PSIP DEMO - tożsamość zmyślona / made-up identity"
_DER = serialization.Encoding.DER
_DECADES = (-3650, 3650)

Key = ec.EllipticCurvePrivateKey | RSAPrivateKey
Days = tuple[float, float]


class DemoAuthority:
    """With a `parent` it is an intermediate authority, and `root` is its own certificate."""

    def __init__(
        self,
        name: str = "PSIP DEMO - nie ufać / not for real use",
        parent: "DemoAuthority | None" = None,
    ) -> None:
        self._key = _new_key()
        self._name = _name(name)
        self._certificate: x509.Certificate = (parent or self)._issue(
            self._name, self._key, _DECADES, authority=True
        )
        self.root: bytes = self._certificate.public_bytes(_DER)

    def pkcs12(
        self,
        common_name: str,
        password: str,
        *,
        days: Days = (-1, 1825),
        signing: bool = True,
        qualified: bool = False,
        rsa: bool = False,
        extensions: Sequence[x509.ExtensionType] = (),
    ) -> bytes:
        """A new identity, valid between `days`. It is `qualified` only under `trusted_list`."""
        key = _rsa_key() if rsa else _new_key()
        if qualified:
            extensions = [*extensions, statements(qc.COMPLIANCE, qc.QSCD, kind=qc.FOR_SIGNATURES)]
        certificate = self._issue(_name(common_name), key, days, signing=signing, more=extensions)
        return _bundle(key, certificate, [self._certificate], password)

    def seal_pkcs12(
        self, password: str, *, days: Days = (-1, 1825), holder: str = qc.MINISTRIES[0]
    ) -> bytes:
        """A seal like that of podpis zaufany: RSA, and without its issuer. See `seal_reason`."""
        identifier = x509.NameAttribute(NameOID.ORGANIZATION_IDENTIFIER, holder)
        subject = x509.Name([*_name(SEAL_NAME), identifier])
        more = [statements(qc.COMPLIANCE, kind=qc.FOR_SEALS)]
        certificate = self._issue(subject, _rsa_key(), days, signing=True, more=more)
        return _bundle(_rsa_key(), certificate, [], password)

    def trusted_list(
        self, *, number: int = 1, days: Days = (-1, 180), withdrawn: float | None = None
    ) -> bytes:
        """A signed list in XML that names this authority and its time stamps as qualified."""
        from formats.signatures.demo_list import service, signed_list

        statuses = [] if withdrawn is None else [("withdrawn", _day(withdrawn))]
        statuses.append(("granted", _day(_DECADES[0])))
        services = [
            service(ISSUER, self.root, statuses),
            service(STAMPER, self._stamping[1], statuses),
        ]
        period = (_day(days[0]), _day(days[1]))
        return signed_list(services, number, period, self._key, self._certificate)

    def sources(self, **options: Any) -> TrustSources:
        """Sources that hold `trusted_list(**options)` and nothing else."""
        from formats.signatures.list_reading import read_trusted_list

        return TrustSources(lists=(read_trusted_list(self.trusted_list(**options), "").dump(),))

    def crl(
        self,
        revoked: Sequence[bytes] = (),
        *,
        days: Days = (-0.01, 7),
        since: float = -0.5,
        reason: x509.ReasonFlags = x509.ReasonFlags.key_compromise,
        extensions: Sequence[x509.ExtensionType] = (),
    ) -> bytes:
        """A revocation list, current between `days`. Its `extensions` are critical."""
        builder = x509.CertificateRevocationListBuilder().issuer_name(self._name)
        builder = builder.last_update(_day(days[0])).next_update(_day(days[1]))
        for der in revoked:
            serial = x509.load_der_x509_certificate(der).serial_number
            entry = x509.RevokedCertificateBuilder(serial, _day(since))
            entry = entry.add_extension(x509.CRLReason(reason), critical=False)
            builder = builder.add_revoked_certificate(entry.build())
        for extension in extensions:
            builder = builder.add_extension(extension, critical=True)
        return builder.sign(self._key, hashes.SHA256()).public_bytes(_DER)

    def ocsp(
        self,
        certificate: bytes,
        *,
        revoked: bool = False,
        days: Days = (-0.01, 1),
        responder: bytes | None = None,
    ) -> bytes:
        """An OCSP answer, signed by this authority or by `responder`: a PKCS#12 with no password."""
        key: Any = self._key
        signer: Any = self._certificate
        if responder:
            key, signer, _ = load_key_and_certificates(responder, None)
        builder = ocsp.OCSPResponseBuilder().add_response(
            cert=x509.load_der_x509_certificate(certificate),
            issuer=self._certificate,
            algorithm=hashes.SHA256(),
            cert_status=ocsp.OCSPCertStatus.REVOKED if revoked else ocsp.OCSPCertStatus.GOOD,
            this_update=_day(days[0]),
            next_update=_day(days[1]),
            revocation_time=_day(-0.5) if revoked else None,
            revocation_reason=None,
        )
        builder = builder.responder_id(ocsp.OCSPResponderEncoding.HASH, signer)
        return builder.certificates([signer]).sign(key, hashes.SHA256()).public_bytes(_DER)

    def timestamper(self, day: float | None = None) -> "DemoStamper":
        """This authority's time-stamp service, with its clock set to `day` if that is given."""
        from formats.signatures.demo_stamps import DemoStamper

        return DemoStamper(*self._stamping, None if day is None else _day(day))

    def timestamp(self, data: bytes, day: float | None = None) -> bytes:
        return self.timestamper(day).stamp(data)

    @cached_property
    def _stamping(self) -> tuple[ec.EllipticCurvePrivateKey, bytes]:
        key, usage = _new_key(), x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING])
        name = _name("PSIP DEMO - zmyślony znacznik czasu / made-up time stamps")
        return key, self._issue(name, key, _DECADES, signing=True, more=[usage]).public_bytes(_DER)

    def _issue(
        self,
        subject: x509.Name,
        key: Key,
        days: Days,
        *,
        authority: bool = False,
        signing: bool = False,
        more: Sequence[x509.ExtensionType] = (),
    ) -> x509.Certificate:
        usage = x509.KeyUsage(
            digital_signature=signing,
            content_commitment=signing,
            key_encipherment=False,
            data_encipherment=False,
            key_agreement=not (signing or authority),
            key_cert_sign=authority,
            crl_sign=authority,
            encipher_only=False,
            decipher_only=False,
        )
        # The key identifiers tell apart two demo authorities of the same name.
        issuer_key = x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key())
        builder = (
            x509.CertificateBuilder()
            .subject_name(subject)
            .issuer_name(self._name)
            .public_key(key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(_day(days[0]))
            .not_valid_after(_day(days[1]))
            .add_extension(x509.BasicConstraints(ca=authority, path_length=None), critical=True)
            .add_extension(usage, critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
            .add_extension(issuer_key, critical=False)
        )
        for extension in more:
            builder = builder.add_extension(extension, isinstance(extension, x509.ExtendedKeyUsage))
        return builder.sign(self._key, hashes.SHA256())


def seal_reason(person: str) -> str:
    """The Reason with which podpis zaufany names a person. The PESEL is nobody's."""
    return (
        "Opatrzono pieczęcią ministra właściwego do spraw informatyzacji w imieniu: "
        f"{person}, PESEL: 00000000000, PZ ID: zmyslony-login"
    )


def certificate_of(pkcs12: bytes, password: str) -> bytes:
    _, certificate, _ = load_key_and_certificates(pkcs12, password.encode() or None)
    assert certificate
    return certificate.public_bytes(_DER)


def statements(*plain: str, kind: str) -> x509.UnrecognizedExtension:
    """The extension in which a certificate says that it is qualified, and of what kind."""
    typed = {"id": qc.TYPE, "info": qc.Identifiers([kind])}
    value = qc.Statements([*({"id": one} for one in plain), typed])
    return x509.UnrecognizedExtension(x509.ObjectIdentifier(qc.STATEMENTS), value.dump())


def _bundle(
    key: Key, certificate: x509.Certificate, chain: list[x509.Certificate], password: str
) -> bytes:
    encryption = (
        serialization.BestAvailableEncryption(password.encode())
        if password
        else serialization.NoEncryption()
    )
    return serialize_key_and_certificates(b"PSIP DEMO", key, certificate, chain, encryption)


def _new_key() -> ec.EllipticCurvePrivateKey:
    return ec.generate_private_key(ec.SECP256R1())


@cache
def _rsa_key() -> RSAPrivateKey:
    """One for all made-up identities: unlike an elliptic-curve key, it is slow to generate."""
    return generate_private_key(65537, 2048)


def _day(days: float) -> datetime:
    return datetime.now(UTC) + timedelta(days=days)


def _name(common_name: str) -> x509.Name:
    """X.509 limits a common name to 64 characters, which `cryptography` counts as bytes."""
    return x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, _ORGANISATION),
            x509.NameAttribute(NameOID.COMMON_NAME, common_name),
        ]
    )

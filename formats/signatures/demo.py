"""A made-up certificate authority for the demo and the tests. Its key is never stored."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization.pkcs12 import serialize_key_and_certificates
from cryptography.x509.oid import NameOID

_ORGANISATION = "PSIP DEMO - tożsamość zmyślona / made-up identity"


class DemoAuthority:
    def __init__(self, name: str = "PSIP DEMO - nie ufać / not for real use") -> None:
        # Elliptic-curve keys take no time to generate, unlike RSA's.
        self._key = ec.generate_private_key(ec.SECP256R1())
        self._name = _name(name)
        self._certificate = self._issue(self._name, self._key, (-3650, 3650), authority=True)
        self.root: bytes = self._certificate.public_bytes(serialization.Encoding.DER)

    def pkcs12(
        self,
        common_name: str,
        password: str,
        *,
        days: tuple[int, int] = (-1, 1825),
        signing: bool = True,
    ) -> bytes:
        """A new identity, valid between `days` counted from now."""
        key = ec.generate_private_key(ec.SECP256R1())
        certificate = self._issue(_name(common_name), key, days, signing=signing)
        encryption = (
            serialization.BestAvailableEncryption(password.encode())
            if password
            else serialization.NoEncryption()
        )
        return serialize_key_and_certificates(
            b"PSIP DEMO", key, certificate, [self._certificate], encryption
        )

    def _issue(
        self,
        subject: x509.Name,
        key: ec.EllipticCurvePrivateKey,
        days: tuple[int, int],
        *,
        authority: bool = False,
        signing: bool = False,
    ) -> x509.Certificate:
        now = datetime.now(UTC)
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
        return (
            x509.CertificateBuilder()
            .subject_name(subject)
            .issuer_name(self._name)
            .public_key(key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(now + timedelta(days=days[0]))
            .not_valid_after(now + timedelta(days=days[1]))
            .add_extension(x509.BasicConstraints(ca=authority, path_length=None), critical=True)
            .add_extension(usage, critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
            .add_extension(issuer_key, critical=False)
            .sign(self._key, hashes.SHA256())
        )


def _name(common_name: str) -> x509.Name:
    """X.509 limits a common name to 64 characters, which `cryptography` counts as bytes."""
    return x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, _ORGANISATION),
            x509.NameAttribute(NameOID.COMMON_NAME, common_name),
        ]
    )

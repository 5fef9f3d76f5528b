"""One XAdES signature: whether it is intact, what it signs, and what it says of its signer."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from asn1crypto.algos import SignedDigestAlgorithm  # type: ignore[import-untyped]
from asn1crypto.x509 import Certificate  # type: ignore[import-untyped]
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from pyhanko_certvalidator.sig_validate import SignatureValidationContext
from signxml.algorithms import SignatureMethod
from signxml.exceptions import InvalidInput
from signxml.verifier import XMLVerifier

from formats.messages import excerpt, msg
from formats.signatures.certificates import has_weak_key
from formats.signatures.digest_info import EitherDigestInfo
from formats.signatures.findings import Finding, no, unknown, worst, yes
from formats.signatures.names import on_behalf_of
from formats.signatures.sources import Claim, Stamp
from formats.signatures.xades.references import Digest, Reference, follow
from formats.signatures.xades.tree import (
    DS,
    XADES,
    Element,
    Tree,
    Unproven,
    bytes_of,
    canonical,
    only,
    text_of,
    unsupported,
)

#: Of references, of certificates and of time stamps in one signature, and of signatures in a file.
MAX_PARTS = 40
UNREADABLE = unknown(msg("The XAdES file is damaged or unusual, and cannot be read."))
TOO_MANY = unknown(msg("The XAdES file has too many parts to be checked here."))

_METHODS = {one.value: one for one in SignatureMethod if not one.name.startswith(("HMAC", "DSA"))}
_WEAK = unknown(msg("The signature uses SHA-1 or a short key, which is too weak to rely on."))
_QUALIFYING = f"{DS}Object/{XADES}QualifyingProperties"
_UNSIGNED = f"{_QUALIFYING}/{XADES}UnsignedProperties/{XADES}UnsignedSignatureProperties"
_STATED = f"{XADES}SignedSignatureProperties/{XADES}"


def fingerprint(signature: Element) -> bytes:
    """It stays the same when a time stamp or another signature is added."""
    values = signature.findall(f"{DS}SignedInfo/{DS}Reference/{DS}DigestValue")
    values += signature.findall(f"{DS}SignatureValue")
    return hashlib.sha256("".join("".join(map(text_of, values)).split()).encode()).digest()


class Signature:
    """Making one checks it. Each check runs even if another could not be finished."""

    def __init__(self, element: Element, tree: Tree) -> None:
        self.element = element
        #: The references that hold, apart from those to the signature's own properties and key.
        self.references: list[Reference] = []
        #: Why other references do not hold, or could not be followed.
        self.unfollowed: list[Finding] = []
        self._faults: list[Finding] = []
        #: Only once their digest is known to be signed.
        self._properties: Element | None = None
        self._certificates: list[bytes] = []
        self._signer = b""
        self._stamps: list[Stamp] = []
        with _noting(self.unfollowed):
            self._follow_references(tree)
        for check in (self._verify_value, self._read_stamps):
            with _noting(self._faults):
                check()

    @property
    def intact(self) -> Finding:
        return worst([yes(msg("The signature is intact.")), *self.unfollowed, *self._faults])

    def claim(self) -> Claim | None:
        """What the signer is judged by. None if the signature has no certificate."""
        if not self._certificates:
            return None
        return Claim(
            certificate=self._signer or self._certificates[0],
            intact=self.intact,
            others=[*self._certificates, *self._attached("EncapsulatedX509Certificate")],
            signed_at=self._stated_time(),
            person=self._person(),
            stamps=self._stamps,
            crls=self._attached("EncapsulatedCRLValue"),
            ocsps=self._attached("EncapsulatedOCSPValue"),
        )

    def _follow_references(self, tree: Tree) -> None:
        own = self.element.findall(f"{_QUALIFYING}/{XADES}SignedProperties")
        elements = _few(only(self.element, f"{DS}SignedInfo"), f"{DS}Reference")
        if not elements:
            raise Unproven(unknown(msg("The signature does not say what it signs.")))
        for element in elements:
            with _noting(self.unfollowed):
                reference = follow(element, self.element, tree)
                if reference.digest.weak:
                    self._faults.append(_WEAK)
                if own == [reference.target] and not reference.text_only:
                    self._properties = reference.target
                elif reference.target not in self.element.findall(f"{DS}KeyInfo"):
                    self.references.append(reference)

    def _verify_value(self) -> None:
        found = _few(self.element, f"{DS}KeyInfo/{DS}X509Data/{DS}X509Certificate")
        self._certificates = [bytes_of(one) for one in found]
        if not self._certificates:
            raise Unproven(unknown(msg("The signature does not hold its signer's certificate.")))
        info = only(self.element, f"{DS}SignedInfo")
        name = only(info, f"{DS}SignatureMethod").get("Algorithm", "")
        if name not in _METHODS:
            raise unsupported(name)
        signed = canonical(info, only(info, f"{DS}CanonicalizationMethod"), comments=True)
        value = bytes_of(only(self.element, f"{DS}SignatureValue"))
        fitting = [
            one for one in self._certificates if _verifies(one, _METHODS[name], value, signed)
        ]
        if not fitting:
            raise Unproven(no(msg("The signature does not match what it signs, or its key.")))
        self._signer = fitting[0]
        if "SHA1" in _METHODS[name].name or has_weak_key(Certificate.load(self._signer)):
            self._faults.append(_WEAK)
        self._signer = self._named_among(fitting)

    def _named_among(self, certificates: list[bytes]) -> bytes:
        """One key may have several certificates, so the signed properties must say which is meant."""
        stated = [
            Digest.stated_in(digest)
            for name in ("SigningCertificate", "SigningCertificateV2")
            for digest in self._stated(f"{name}/{XADES}Cert/{XADES}CertDigest")
        ]
        if not stated:
            raise Unproven(unknown(msg("The signed part does not name the signer's certificate.")))
        for digest in sorted(stated, key=lambda digest: digest.weak):
            for certificate in filter(digest.fits, certificates):
                if digest.weak:
                    self._faults.append(_WEAK)
                return certificate
        raise Unproven(no(msg("The certificate is not the one that the signed part names.")))

    def _read_stamps(self) -> None:
        for stamp in _few(self.element, f"{_UNSIGNED}/{XADES}SignatureTimeStamp"):
            value = only(self.element, f"{DS}SignatureValue")
            covered = canonical(value, stamp.find(f"{DS}CanonicalizationMethod"), comments=True)
            tokens = _few(stamp, f"{XADES}EncapsulatedTimeStamp")
            self._stamps += [Stamp(bytes_of(token), [covered]) for token in tokens]

    def _stated(self, path: str) -> list[Element]:
        return [] if self._properties is None else self._properties.findall(_STATED + path)

    def _attached(self, name: str) -> list[bytes]:
        """Evidence that nobody signed here. It has its issuer's signature, or it is not believed."""
        found: list[bytes] = []
        for element in self.element.iterfind(f"{_UNSIGNED}//{XADES}{name}"):
            with suppress(Unproven):
                found.append(bytes_of(element))
        return found

    def _stated_time(self) -> datetime | None:
        for element in self._stated("SigningTime"):
            with suppress(ValueError):
                moment = datetime.fromisoformat(text_of(element).strip())
                return moment if moment.tzinfo else None
        return None

    def _person(self) -> str | None:
        """Podpis zaufany names the person in a claimed role, beside a PESEL that is never read."""
        for name in ("SignerRole", "SignerRoleV2"):
            for role in self._stated(f"{name}/{XADES}ClaimedRoles/{XADES}ClaimedRole"):
                if (person := role.find(".//{*}DaneZPOsobyFizycznej")) is not None:
                    parts = [*person.iterfind("{*}Imie"), *person.iterfind("{*}Nazwisko")]
                    words = re.findall(r"[^\d\s]+", " ".join(map(text_of, parts)))
                    return excerpt(" ".join(words), 150)
                if (named := on_behalf_of(text_of(role))) is not None:
                    return named
        return None


@contextmanager
def _noting(findings: list[Finding]) -> Iterator[None]:
    try:
        yield
    except Unproven as unproven:
        findings.append(unproven.finding)
    except ValueError:  # Such as a certificate that the libraries cannot read.
        findings.append(UNREADABLE)


def _few(parent: Element, path: str) -> list[Element]:
    found = parent.findall(path)
    if len(found) > MAX_PARTS:
        raise Unproven(TOO_MANY)
    return found


def _verifies(der: bytes, method: SignatureMethod, value: bytes, signed: bytes) -> bool:
    with suppress(InvalidSignature, InvalidInput):
        # signxml's public `verify` would also judge the certificate and follow the references.
        XMLVerifier()._verify_signature_with_pubkey(
            signed_info_c14n=signed,
            raw_signature=value,
            signature_alg=method,
            signing_certificate=x509.load_der_x509_certificate(der),
        )
        return True
    key = Certificate.load(der).public_key
    if method is SignatureMethod.RSA_SHA256 and key.algorithm == "rsa":
        with suppress(InvalidSignature):  # As podpis zaufany writes it.
            algorithm = SignedDigestAlgorithm({"algorithm": "sha256_rsa"})
            context = SignatureValidationContext(contextual_md_algorithm="sha256")
            EitherDigestInfo().validate_signature(value, signed, key, algorithm, context)
            return True
    return False

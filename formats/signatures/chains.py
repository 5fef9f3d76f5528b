"""Chains from a certificate to a trusted root, or to a service in a trusted list."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from itertools import islice

from asn1crypto import algos, x509  # type: ignore[import-untyped]
from pyhanko_certvalidator import ValidationContext, errors
from pyhanko_certvalidator.authority import CertTrustAnchor
from pyhanko_certvalidator.path import ValidationPath
from pyhanko_certvalidator.sig_validate import DefaultSignatureValidator
from pyhanko_certvalidator.validate import validate_path

from formats.signatures.runtime import run_pyhanko
from formats.signatures.trusted_list import Service, TrustedList

WEAK_DIGESTS = {"md2", "md5", "sha1"}

#: These bound the work that the certificates in one file can cause.
_MAX_CARRIED, _MAX_LENGTH, _MAX_PATHS = 100, 8, 50


class Standing(IntEnum):
    """How a chain stands at some moment. Lower is better."""

    VALID = 0
    WEAK = 1
    UNSUPPORTED = 2
    OUT_OF_DATE = 3
    #: The trusted list does not give the service as qualified at that moment.
    WITHDRAWN = 4
    BROKEN = 5


@dataclass(frozen=True)
class Chain:
    #: From the certificate in question to the trusted one, which may be the same.
    certificates: Sequence[x509.Certificate]
    #: The kind of service that the chain is wanted for.
    kind: str
    #: Where the last certificate is listed. None if it is one of the administrator's roots.
    listed: tuple[TrustedList, Service] | None = None

    def standing(self, moment: datetime) -> Standing:
        if not all(c.not_valid_before <= moment <= c.not_valid_after for c in self.certificates):
            return Standing.OUT_OF_DATE
        if self.listed and not self.listed[1].in_force(self.kind, moment):
            return Standing.WITHDRAWN
        if len(self.certificates) == 1:
            return Standing.VALID
        return run_pyhanko(lambda: _validate(self.certificates, moment))


class Pool:
    """Every certificate at hand. Only `roots` and those in `lists` are trusted."""

    def __init__(
        self, roots: Sequence[bytes], lists: Sequence[TrustedList], others: Iterable[bytes] = ()
    ) -> None:
        self._roots = set(roots)
        self._listed: dict[bytes, list[tuple[TrustedList, Service]]] = {}
        for trusted in lists:
            for service in trusted.services:
                for der in service.ders():
                    self._listed.setdefault(der, []).append((trusted, service))
        carried = islice(dict.fromkeys(others), _MAX_CARRIED)
        self.certificates = list(loaded(dict.fromkeys([*roots, *self._listed, *carried])))
        self._issuers: dict[bytes, list[x509.Certificate]] = {}

    def issuers(self, certificate: x509.Certificate) -> list[x509.Certificate]:
        """The authorities whose keys signed it. Trusting a signer does not make it an authority."""
        der = certificate.dump()
        if der not in self._issuers:
            self._issuers[der] = [
                one
                for one in self.certificates
                if one.ca and one.dump() != der and issued_by(certificate, one)
            ]
        return self._issuers[der]

    def chains(self, certificate: x509.Certificate, kind: str) -> list[Chain]:
        """Those that end in a listed service of this kind come first, and then the shorter."""
        found = []
        for path in islice(self._paths([certificate]), _MAX_PATHS):
            last = path[-1].dump()
            entries = [one for one in self._listed.get(last, ()) if one[1].offers(kind)]
            found += [Chain(path, kind, entry) for entry in entries]
            if last in self._roots:
                found.append(Chain(path, kind))
        return sorted(found, key=lambda chain: (not chain.listed, len(chain.certificates)))

    def _paths(self, path: list[x509.Certificate]) -> Iterator[list[x509.Certificate]]:
        yield path
        if len(path) < _MAX_LENGTH:
            for issuer in self.issuers(path[-1]):
                if all(issuer.dump() != one.dump() for one in path):
                    yield from self._paths([*path, issuer])


def best(chains: Sequence[Chain], moment: datetime) -> tuple[Standing, Chain | None]:
    judged = [(chain.standing(moment), chain) for chain in chains]
    return min(judged, key=lambda pair: pair[0]) if judged else (Standing.BROKEN, None)


def loaded(ders: Iterable[bytes]) -> Iterator[x509.Certificate]:
    """The certificates that can be read. A damaged one cannot help, and must not hinder."""
    for der in ders:
        try:
            certificate = x509.Certificate.load(der)
            _ = certificate.ca, certificate.not_valid_after
        except Exception:  # noqa: S112 (asn1crypto has no one error type for malformed input)
            continue
        yield certificate


def issued_by(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    return same_name(certificate.issuer, issuer.subject) and signed_by(
        issuer,
        certificate["tbs_certificate"].dump(),
        certificate["signature_algorithm"],
        certificate.signature,
    )


def same_name(one: x509.Name, other: x509.Name) -> bool:
    try:
        return bool(one.dump() == other.dump() or one == other)
    except Exception:  # asn1crypto cannot compare some parts, such as a postal address.
        return False


def signed_by(
    signer: x509.Certificate, data: bytes, algorithm: algos.SignedDigestAlgorithm, signature: bytes
) -> bool:
    try:
        DefaultSignatureValidator().validate_signature(
            signature, data, signer.public_key, algorithm
        )
    except Exception:  # A wrong signature, an unknown algorithm or a malformed key.
        return False
    return True


def _validate(certificates: Sequence[x509.Certificate], moment: datetime) -> Standing:
    leaf, *between, anchor = certificates
    try:
        # An explicit list, even an empty one, keeps the system's roots out.
        context = ValidationContext(trust_roots=[], moment=moment, allow_fetching=False)
        validate_path(context, ValidationPath(CertTrustAnchor(anchor), between[::-1], leaf))
    except errors.DisallowedAlgorithmError:
        return Standing.WEAK
    except errors.ValidationError as error:
        # Some qualified certificates have such extensions, and the library has no type for it.
        unsupported = "unsupported critical extension" in str(error)
        return Standing.UNSUPPORTED if unsupported else Standing.BROKEN
    except Exception:
        return Standing.UNSUPPORTED
    return Standing.VALID

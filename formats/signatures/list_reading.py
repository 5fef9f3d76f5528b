"""Reading a trusted list as it is published (ETSI TS 119 612), and verifying its own signature."""

import base64
import hashlib
from datetime import UTC, datetime
from typing import Any

from asn1crypto import x509  # type: ignore[import-untyped]
from cryptography.x509 import load_der_x509_certificate
from lxml import etree  # type: ignore[import-untyped, unused-ignore]
from signxml.verifier import SignatureConfiguration, XMLVerifier

from formats.messages import Message, Refusal, excerpt, located, msg
from formats.signatures.certificates import has_weak_key
from formats.signatures.names import shown
from formats.signatures.trusted_list import (
    ISSUER,
    NATIONAL_ROOT,
    STAMPER,
    Period,
    Service,
    TrustedList,
)

MAX_BYTES = 20_000_000
TSL = "http://uri.etsi.org/02231/v2#"

_DS = "{http://www.w3.org/2000/09/xmldsig#}"
_ROOT = f"{{{TSL}}}TrustServiceStatusList"
_KNOWN_EXTENSIONS = {
    "AdditionalServiceInformation",
    "ExpiredCertsRevocationInfo",
    "Qualifications",
    "TakenOverBy",
}
_NOT_A_LIST = msg("this is not a trusted list. Give the XML file, such as PL_TSL.xml.")
_ALTERED = msg(
    "the list does not match its own signature: it was changed after signing. "
    "Download it again, and do not save it from an editor."
)


class _Unusable(Exception):
    """The argument is the cause, as a `Message`."""


def read_trusted_list(data: bytes, name: str) -> TrustedList:
    """Only what the list's signature covers is read. Whose signature it is, the caller judges."""
    try:
        signed, signer = _verified(_parsed(data))
        return _list(signed, signer, hashlib.sha256(data).hexdigest())
    except _Unusable as error:
        raise Refusal(located(error.args[0], name)) from None
    except etree.XMLSyntaxError as error:
        cause = msg("the file is cut off or damaged, or is not XML.")
        raise Refusal(located(cause, name, error.lineno or None)) from None
    except (ValueError, TypeError, OverflowError):
        cause = msg("the list lacks a date, number or certificate, or has a malformed one.")
        raise Refusal(located(cause, name)) from None


def _parsed(data: bytes) -> Any:
    if len(data) > MAX_BYTES or data.startswith((b"%PDF", b"PK")):
        raise _Unusable(_NOT_A_LIST)
    root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    if root.tag != _ROOT or root.getroottree().docinfo.doctype:
        raise _Unusable(_NOT_A_LIST)
    return root


def _verified(root: Any) -> tuple[Any, x509.Certificate]:
    """The list as it was signed, and the certificate that signed it."""
    signatures = list(root.iter(f"{_DS}Signature"))
    if not signatures:
        raise _Unusable(msg("the list is not signed."))
    signature = signatures[0]
    # A signature does not cover its own element, so that is where an addition would hide.
    hidden = next(signature.iter(f"{{{TSL}}}*"), None)
    if len(signatures) > 1 or signature.getparent() is not root or hidden is not None:
        raise _Unusable(_ALTERED)
    config = SignatureConfiguration(
        location="./", expect_references=True, verification_time=_issued(root)
    )
    for element in signature.findall(f"{_DS}KeyInfo/{_DS}X509Data/{_DS}X509Certificate")[:5]:
        try:
            der = base64.b64decode(element.text)
            results: Any = XMLVerifier().verify(
                root, x509_cert=load_der_x509_certificate(der), expect_config=config
            )
        except Exception:  # noqa: S112 (the library has no one error type for a failure)
            continue
        signer = x509.Certificate.load(der)
        if has_weak_key(signer):
            raise _Unusable(msg("the list is signed with a key too weak to rule out forgery."))
        for result in results:
            if result.signed_xml is not None and result.signed_xml.tag == _ROOT:
                return result.signed_xml, signer
    raise _Unusable(_ALTERED)


def _list(root: Any, signer: x509.Certificate, sha256: str) -> TrustedList:
    scheme = root.find("{*}SchemeInformation")
    territory = _text(scheme, "SchemeTerritory")
    if not (territory.isalpha() and len(territory) == 2):
        raise ValueError("no territory")
    path = "TrustServiceProviderList/TrustServiceProvider/TSPServices/TSPService"
    services = [one for element in _all(root, path) if (one := _service(element))]
    if not services:
        raise _Unusable(_no_services(territory))
    next_update = _text(scheme, "NextUpdate/dateTime")
    return TrustedList(
        territory=territory.upper(),
        operator=_name(scheme, "SchemeOperatorName"),
        number=int(_text(scheme, "TSLSequenceNumber")),
        issued=_issued(root).isoformat(),
        next_update=_time(next_update).isoformat() if next_update else "",
        signer=shown(signer.subject),
        fingerprint=signer.sha256.hex(),
        sha256=sha256,
        services=services,
    )


def _no_services(territory: str) -> Message:
    if territory == "EU":
        return msg("this is the EU's list of lists. Give a country's own, such as PL_TSL.xml.")
    return msg("the list names no issuer of qualified certificates or time stamps.")


def _service(element: Any) -> Service | None:
    entries = _all(element, "ServiceInformation")
    entries += _all(element, "ServiceHistory/ServiceHistoryInstance")
    periods = [_period(entry) for entry in entries]
    if not any(period.kind in (ISSUER, STAMPER, NATIONAL_ROOT) for period in periods):
        return None
    found = _all(entries[0], "ServiceDigitalIdentity/DigitalId/X509Certificate")
    certificates = ["".join((one.text or "").split()) for one in found]
    service = Service(_name(entries[0], "ServiceName"), certificates, periods)
    for der in service.ders():
        # Parsing is lazy, and damage should show now, not when a signature is examined.
        x509.Certificate.load(der).subject.dump()
    return service


def _period(entry: Any) -> Period:
    extensions = _all(entry, "ServiceInformationExtensions/Extension")
    critical = {
        etree.QName(child).localname
        for extension in extensions
        if extension.get("Critical") in ("true", "1")
        for child in extension.iterchildren("{*}*")
    }
    within = "ServiceInformationExtensions/Extension/"
    return Period(
        since=_time(_text(entry, "StatusStartingTime")).isoformat(),
        kind=_text(entry, "ServiceTypeIdentifier").partition("/Svctype/")[2],
        status=_end(_text(entry, "ServiceStatus")),
        uses=[_end(uri.text) for uri in _all(entry, within + "AdditionalServiceInformation/URI")],
        rules=[_rule(one) for one in _all(entry, within + "Qualifications/QualificationElement")],
        understood=critical <= _KNOWN_EXTENSIONS,
    )


def _rule(element: Any) -> dict[str, Any]:
    (criteria,) = _all(element, "CriteriaList")
    qualifiers = [_end(one.get("uri")) for one in _all(element, "Qualifiers/Qualifier")]
    return {"qualifiers": qualifiers, "criteria": _criterion(criteria)}


def _criterion(element: Any) -> dict[str, Any]:
    """One of `usage`, `policies`, or `assert` with `of`. Empty if it is of another kind."""
    match etree.QName(element).localname:
        case "KeyUsage":
            bits = _all(element, "KeyUsageBit")
            return {"usage": {b.get("name"): (b.text or "").strip() in ("true", "1") for b in bits}}
        case "PolicySet":
            found = _all(element, "PolicyIdentifier/Identifier")
            return {"policies": [(one.text or "").strip().rpartition(":")[2] for one in found]}
        case "CriteriaList":
            parts = [one for one in element.iterchildren("{*}*") if "}Description" not in one.tag]
            return {"assert": element.get("assert", "all"), "of": list(map(_criterion, parts))}
    return {}


def _all(element: Any, path: str) -> list[Any]:
    steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
    return [] if element is None else list(element.iterfind(steps))


def _text(element: Any, path: str) -> str:
    return next(((found.text or "").strip() for found in _all(element, path)), "")


def _name(element: Any, path: str) -> str:
    """In Polish where the list has it."""
    names = {
        one.get("{http://www.w3.org/XML/1998/namespace}lang"): one.text or ""
        for one in _all(element, f"{path}/Name")
    }
    return excerpt(names.get("pl") or names.get("en") or next(iter(names.values()), ""), 120)


def _end(uri: str | None) -> str:
    return (uri or "").strip().rstrip("/").rpartition("/")[2]


def _issued(root: Any) -> datetime:
    return _time(_text(root, "SchemeInformation/ListIssueDateTime"))


def _time(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)

"""What a certificate is in law, by its own statements and its issuer's entry in a trusted list.

The rules follow ETSI TS 119 615: the list's qualifiers override what the certificate says.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

from asn1crypto import core, x509  # type: ignore[import-untyped]

from formats.signatures.trusted_list import Period

STATEMENTS = "1.3.6.1.5.5.7.1.3"
COMPLIANCE, QSCD, TYPE = "0.4.0.1862.1.1", "0.4.0.1862.1.4", "0.4.0.1862.1.6"
FOR_SIGNATURES, FOR_SEALS, FOR_WEBSITES = f"{TYPE}.1", f"{TYPE}.2", f"{TYPE}.3"

#: The tax numbers of the offices that have held the seal of podpis zaufany: Ministerstwo
#: Cyfryzacji, and Kancelaria Prezesa Rady Ministrów. A qualified issuer must verify this number.
MINISTRIES = ("VATPL-5252955037", "VATPL-5261645000")

_PERSONAL = {"given_name", "surname", "pseudonym"}
#: For each kind of certificate: the qualifier that declares it, and the use that must be listed.
_KINDS = {
    FOR_SIGNATURES: ("QCForESig", "ForeSignatures"),
    FOR_SEALS: ("QCForESeal", "ForeSeals"),
    FOR_WEBSITES: ("QCForWSA", "ForWebSiteAuthentication"),
}
_WITH_DEVICE = {"QCWithQSCD", "QCWithSSCD", "QCQSCDManagedOnBehalf"}
_WITHOUT_DEVICE = {"QCNoQSCD", "QCNoSSCD"}


class Identifiers(core.SequenceOf):
    _child_spec = core.ObjectIdentifier


class _Statement(core.Sequence):
    _fields: ClassVar = [("id", core.ObjectIdentifier), ("info", core.Any, {"optional": True})]


class Statements(core.SequenceOf):
    _child_spec = _Statement


@dataclass(frozen=True)
class Qualification:
    qualified: bool
    #: FOR_SIGNATURES, FOR_SEALS or FOR_WEBSITES. Empty if it is several, or none of them.
    kind: str
    #: Whether its key is held in a qualified device (QSCD), such as a card.
    device: bool


def qualification(certificate: x509.Certificate, period: Period) -> Qualification | None:
    """By the issuer's standing in `period`. None if the entry or the certificate is unclear."""
    try:
        return _qualification(certificate, period) if period.understood else None
    except (ValueError, TypeError, KeyError):
        return None


def claims_to_be_qualified(certificate: x509.Certificate) -> bool:
    try:
        return COMPLIANCE in _statements(certificate)
    except (ValueError, TypeError):
        return True


def holders(certificate: x509.Certificate) -> set[str]:
    """The identifiers of the organisation that it was issued to. There should be at most one."""
    return set(_values(certificate, {"organization_identifier"}))


def is_held_by_the_ministry(certificate: x509.Certificate) -> bool:
    return any(holders(certificate) == {ministry} for ministry in MINISTRIES)


def _qualification(certificate: x509.Certificate, period: Period) -> Qualification:
    stated = _statements(certificate)
    listed = {
        qualifier
        for rule in period.rules
        if _meets(certificate, rule["criteria"])
        for qualifier in rule["qualifiers"]
    }
    kind = _kind(certificate, stated, listed)
    uses = set(period.uses) & {use for _, use in _KINDS.values()}
    # Entries from before July 2016 name no use: there were only signatures.
    offered = kind in _KINDS and _KINDS[kind][1] in (uses or {"ForeSignatures"})
    declared = COMPLIANCE in stated or "QCStatement" in listed
    device = (QSCD in stated or bool(listed & _WITH_DEVICE)) and not listed & _WITHOUT_DEVICE
    return Qualification(offered and declared and "NotQualified" not in listed, kind, device)


def _kind(certificate: x509.Certificate, stated: dict[str, Any], listed: set[str]) -> str:
    if "QCForLegalPerson" in listed:
        return FOR_SEALS
    kinds = [kind for kind, (qualifier, _) in _KINDS.items() if qualifier in listed]
    if not kinds and TYPE in stated:
        kinds = Identifiers.load(stated[TYPE].dump()).native
    if kinds:
        return kinds[0] if len(kinds) == 1 else ""
    legal_person = holders(certificate) and not _values(certificate, _PERSONAL)
    return FOR_SEALS if legal_person else FOR_SIGNATURES


def _meets(certificate: x509.Certificate, criterion: dict[str, Any]) -> bool:
    """Raises KeyError for a criterion of a kind that is not known here."""
    if "usage" in criterion:
        usage = certificate.key_usage_value
        held = {bit.replace("_", "") for bit in (usage.native if usage is not None else ())}
        return all((bit.lower() in held) == wanted for bit, wanted in criterion["usage"].items())
    if "policies" in criterion:
        policies = certificate.certificate_policies_value or ()
        return set(criterion["policies"]) <= {one["policy_identifier"].dotted for one in policies}
    met = [_meets(certificate, part) for part in criterion["of"]]
    return {"all": all(met), "atLeastOne": any(met), "none": not any(met)}[criterion["assert"]]


def _statements(certificate: x509.Certificate) -> dict[str, Any]:
    return {
        statement["id"].dotted: statement["info"]
        for extension in certificate["tbs_certificate"]["extensions"]
        if extension["extn_id"].dotted == STATEMENTS
        for statement in Statements.load(extension["extn_value"].contents)
    }


def _values(certificate: x509.Certificate, kinds: set[str]) -> list[str]:
    """The subject's parts of these kinds. The others are left unparsed: some cannot be."""
    parts = (part for group in certificate.subject.chosen for part in group)
    return [str(part["value"].native) for part in parts if part["type"].native in kinds]

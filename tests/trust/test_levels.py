from dataclasses import replace
from datetime import UTC, datetime

import pytest
from asn1crypto import cms, core, x509
from cryptography import x509 as pyca
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from formats.signatures import qualified as qc
from formats.signatures.as_issued import signer_certificate
from formats.signatures.demo import SEAL_NAME, DemoAuthority, certificate_of, statements
from formats.signatures.findings import no
from formats.signatures.list_reading import read_trusted_list
from formats.signatures.sources import NO_SOURCES, TrustSources
from formats.signatures.trusted_list import load_list
from tests.trust.made_up import AUTHORITY, IMPOSTOR, INTACT, LISTED, day, issue, judged, verdict

GOOD = issue()
POLICY = {"policies": ["2.999.7"]}


def stating(*plain, kind=qc.FOR_SIGNATURES):
    return issue(qualified=False, extensions=[statements(*plain, kind=kind)])


def seal(authority=AUTHORITY, **options):
    return certificate_of(authority.seal_pkcs12("", **options), "")


def listed_with(**changes):
    trusted = load_list(LISTED.lists[0])
    services = [replace(s, periods=[replace(s.periods[0], **changes)]) for s in trusted.services]
    return TrustSources(lists=(replace(trusted, services=services).dump(),))


def test_qualified_takes_the_list_the_statements_and_the_device():
    assert verdict(judged(GOOD)) == "yes qualified"
    assert verdict(judged(issue(qualified=False))) == "yes neither"
    assert verdict(judged(stating(qc.COMPLIANCE))) == "yes neither"
    assert verdict(judged(stating(qc.QSCD))) == "yes neither"
    assert verdict(judged(stating(qc.COMPLIANCE, qc.QSCD, kind=qc.FOR_SEALS))) == "yes neither"
    assert verdict(judged(issue(IMPOSTOR))) == "no unknown"
    assert verdict(judged(issue(IMPOSTOR), roots=[IMPOSTOR.root])) == "yes unknown"
    assert verdict(judged(GOOD, roots=[AUTHORITY.root], sources=NO_SOURCES)) == "yes unknown"
    assert verdict(judged(GOOD, intact=no(INTACT.detail))) == "unknown unknown"


def test_the_chain_may_run_through_an_intermediate():
    between = DemoAuthority("Pośredni (zmyślony)", AUTHORITY)
    assert verdict(judged(issue(between), others=[b"junk", between.root])) == "yes qualified"
    assert verdict(judged(issue(between))) == "no unknown"


@pytest.mark.parametrize(
    ("qualifiers", "criteria", "plain", "qualified"),
    [
        (["QCStatement", "QCWithQSCD"], POLICY, "qualified", "qualified"),
        (["QCStatement", "QCWithQSCD"], {"policies": ["2.999.8"]}, "neither", "qualified"),
        (["NotQualified"], {"usage": {"nonRepudiation": True}}, "neither", "neither"),
        (["NotQualified"], {"usage": {"nonRepudiation": False}}, "neither", "qualified"),
        (["QCNoQSCD"], {"assert": "none", "of": [POLICY]}, "neither", "neither"),
        (["QCForESeal"], {"assert": "all", "of": []}, "neither", "neither"),
        (["NotQualified"], {"assert": "all", "of": [{}]}, "unknown", "unknown"),
    ],
)
def test_the_lists_qualifiers_override_the_certificate(qualifiers, criteria, plain, qualified):
    sources = listed_with(rules=[{"qualifiers": qualifiers, "criteria": criteria}])
    policy = pyca.PolicyInformation(pyca.ObjectIdentifier("2.999.7"), None)
    silent = issue(qualified=False, extensions=[pyca.CertificatePolicies([policy])])
    assert [judged(one, sources=sources).level for one in (silent, GOOD)] == [plain, qualified]


def test_the_service_counts_as_it_stood_at_the_time():
    withdrawn = AUTHORITY.sources(withdrawn=-10)
    assert verdict(judged(GOOD, sources=withdrawn)) == "no neither"
    assert verdict(judged(GOOD, sources=withdrawn, at=day(-20))) == "yes qualified"
    assert verdict(judged(GOOD, sources=withdrawn, signed_at=day(-20))) == "unknown unknown"
    assert verdict(judged(GOOD, sources=withdrawn, roots=[AUTHORITY.root])) == "yes unknown"
    assert verdict(judged(GOOD, sources=listed_with(since=day(-50).isoformat()))) == "yes neither"
    assert verdict(judged(GOOD, sources=listed_with(uses=["ForeSeals"]))) == "yes neither"
    assert verdict(judged(GOOD, sources=listed_with(understood=False))) == "yes unknown"


def test_an_overdue_list_works_and_says_so():
    signer = judged(GOOD, sources=AUTHORITY.sources(days=(-200, -20)))
    assert verdict(signer) == "yes qualified"
    assert "overdue" in signer.level_detail.text()
    assert "overdue" not in judged(GOOD).level_detail.text()


def test_podpis_zaufany_is_known_by_its_certificate_and_chain():
    signer = judged(seal(), person="JAN ZMYŚLONY")
    assert (verdict(signer), signer.name, signer.seal) == ("yes zaufany", "JAN ZMYŚLONY", True)
    assert verdict(judged(seal())) == "unknown unknown"
    for pretender in (seal(IMPOSTOR), seal(holder="VATPL-0000000000"), issue(name=SEAL_NAME), GOOD):
        signer = judged(pretender, person="JAN ZMYŚLONY")
        assert (signer.level, signer.seal) == ("unknown", False)
        assert signer.trusted.answer != "yes"
        assert signer.name != "JAN ZMYŚLONY"
    rooted = judged(seal(IMPOSTOR), roots=[IMPOSTOR.root], person="JAN ZMYŚLONY")
    assert verdict(rooted) == "yes unknown"
    company = seal(IMPOSTOR, holder="VATPL-0000000000")
    assert not judged(company, roots=[IMPOSTOR.root], person="JAN ZMYŚLONY").seal
    earlier = seal(holder="VATPL-5261645000")
    assert verdict(judged(earlier, person="JAN ZMYŚLONY")) == "yes zaufany"


def test_real_seals_under_the_real_list(shared):
    folder = shared / "signatures"
    trusted = read_trusted_list((folder / "PL_TSL.xml").read_bytes(), "PL_TSL.xml")

    def real(year, received):
        signed = cms.ContentInfo.load((folder / f"podpis-zaufany-{year}.p7s").read_bytes())
        return judged(
            signer_certificate(signed["content"]).dump(),
            sources=TrustSources(lists=(trusted.dump(),)),
            at=datetime(received, 7, 1, tzinfo=UTC),
            signed_at=datetime(year, 6, 1, tzinfo=UTC),
            person="JAN ZMYŚLONY",
        )

    assert verdict(real(2024, 2024)) == "yes zaufany"
    expired = real(2024, 2027)
    assert (verdict(expired), expired.name) == ("unknown unknown", "JAN ZMYŚLONY")
    assert "not valid now" in expired.trusted.detail.text()
    assert verdict(real(2021, 2021)) == verdict(real(2022, 2022)) == "yes zaufany"


def test_malformed_statements_leave_the_level_unknown():
    broken = pyca.UnrecognizedExtension(
        pyca.ObjectIdentifier(qc.STATEMENTS), b"\x30\x03\x02\x01\x01"
    )
    signer = judged(issue(qualified=False, extensions=[broken]))
    assert (signer.name, signer.level) == ("Osoba Zmyślona", "unknown")


@seed(15)
@settings(max_examples=100, deadline=None, database=None)
@given(place=st.floats(0, 1), bit=st.integers(0, 7))
def test_a_damaged_certificate_never_raises_or_passes_as_another(place, bit):
    at = int(place * (len(GOOD) - 1))
    signer = judged(GOOD[:at] + bytes([GOOD[at] ^ 1 << bit]) + GOOD[at + 1 :])
    signed_part = x509.Certificate.load(GOOD)["tbs_certificate"].dump()
    if signer.trusted.answer == "yes":
        assert not 4 <= at < 4 + len(signed_part)


def test_a_postal_address_in_the_name_does_not_hinder():
    """As in older Certum and Sigillum certificates, where it is a list of lines."""
    certificate = x509.Certificate.load(GOOD)
    lines = core.load(b"\x30\x0b\x0c\x09Zmyslona1")
    part = x509.RelativeDistinguishedName([{"type": "2.5.4.16", "value": lines}])
    body = certificate["tbs_certificate"]
    body["subject"] = x509.Name("", x509.RDNSequence([*certificate.subject.chosen, part]))
    signature = AUTHORITY._key.sign(body.dump(force=True), ec.ECDSA(hashes.SHA256()))
    certificate["signature_value"] = signature
    signer = judged(certificate.dump(force=True), crls=[AUTHORITY.crl()])
    assert (signer.name, verdict(signer)) == ("Osoba Zmyślona", "yes qualified")
    assert signer.revocation.state == "good"

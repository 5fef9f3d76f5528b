import threading
from dataclasses import replace

import pytest
from cryptography import x509
from cryptography.x509.ocsp import load_der_ocsp_request
from cryptography.x509.oid import AuthorityInformationAccessOID, ExtendedKeyUsageOID

from formats.signatures import online
from formats.signatures.demo import DemoAuthority
from formats.signatures.findings import no
from formats.signatures.sources import Stamp
from tests.reference.conftest import Handler, serve  # noqa: F401
from tests.trust.made_up import AUTHORITY, IMPOSTOR, INTACT, LISTED, day, issue, judged, verdict

OWN, OTHER = issue(), issue()
HOLD = x509.ReasonFlags.certificate_hold
RESPONDING = [x509.ExtendedKeyUsage([ExtendedKeyUsageOID.OCSP_SIGNING])]
GOOD, UNCHECKED, REVOKED = "good", "not checked", "revoked"


def scope(address=None, authorities=False, indirect=False):
    names = address and [x509.UniformResourceIdentifier(address)]
    return [x509.IssuingDistributionPoint(names, None, False, authorities, None, indirect, False)]


def responder(authority, extensions):
    return authority.pkcs12("Zmyślony OCSP", "", extensions=extensions)


CRLS = {
    "none": ([], UNCHECKED),
    "clean": ([AUTHORITY.crl([OTHER])], GOOD),
    "revoking": ([AUTHORITY.crl([OWN])], REVOKED),
    "a later one omits it": ([AUTHORITY.crl([OWN], days=(-0.2, 1)), AUTHORITY.crl()], REVOKED),
    "forged clean": ([IMPOSTOR.crl()], UNCHECKED),
    "forged revoking": ([IMPOSTOR.crl([OWN])], UNCHECKED),
    "foreign": ([DemoAuthority("Obcy (zmyślony)").crl([OWN])], UNCHECKED),
    "stale clean": ([AUTHORITY.crl(days=(-9, -2))], UNCHECKED),
    "stale revoking": ([AUTHORITY.crl([OWN], days=(-9, -2), since=-10)], REVOKED),
    "from the future": ([AUTHORITY.crl(days=(2, 9))], UNCHECKED),
    "suspended": ([AUTHORITY.crl([OWN], reason=HOLD)], REVOKED),
    "released": ([AUTHORITY.crl([OWN], reason=HOLD, days=(-0.2, 1)), AUTHORITY.crl()], GOOD),
    "a delta": ([AUTHORITY.crl(extensions=[x509.DeltaCRLIndicator(1)])], UNCHECKED),
    "of full scope": (
        [
            AUTHORITY.crl(
                extensions=[
                    x509.IssuingDistributionPoint(None, None, True, False, None, False, False)
                ]
            )
        ],
        GOOD,
    ),
    "of authorities": ([AUTHORITY.crl(extensions=scope(authorities=True))], UNCHECKED),
    "another part": ([AUTHORITY.crl(extensions=scope("urn:example:2"))], UNCHECKED),
    "indirect": ([AUTHORITY.crl([OWN], extensions=scope(indirect=True))], UNCHECKED),
    "damaged": ([AUTHORITY.crl()[:-9]], UNCHECKED),
}
ANSWERS = {
    "good": (AUTHORITY.ocsp(OWN), GOOD),
    "revoked": (AUTHORITY.ocsp(OWN, revoked=True), REVOKED),
    "of another": (AUTHORITY.ocsp(OTHER), UNCHECKED),
    "forged": (IMPOSTOR.ocsp(OWN), UNCHECKED),
    "stale": (AUTHORITY.ocsp(OWN, days=(-9, -2)), UNCHECKED),
    "delegated": (AUTHORITY.ocsp(OWN, responder=responder(AUTHORITY, RESPONDING)), GOOD),
    "by any signer": (AUTHORITY.ocsp(OWN, responder=responder(AUTHORITY, [])), UNCHECKED),
    "by a stranger": (AUTHORITY.ocsp(OWN, responder=responder(IMPOSTOR, RESPONDING)), UNCHECKED),
    "an error": (b"\x30\x03\x0a\x01\x03", UNCHECKED),
}
OUTCOMES = {
    GOOD: ("yes", "yes qualified"),
    UNCHECKED: ("unknown", "yes qualified"),
    REVOKED: ("no", "no neither"),
}


def state(signer):
    assert (signer.revocation.answer, verdict(signer)) == OUTCOMES[signer.revocation.state]
    return signer.revocation.state


@pytest.mark.parametrize("case", CRLS)
def test_what_a_crl_proves(case):
    crls, expected = CRLS[case]
    assert state(judged(OWN, crls=crls)) == expected
    assert state(judged(OWN, sources=replace(LISTED, crls=tuple(crls)))) == expected


@pytest.mark.parametrize("case", ANSWERS)
def test_what_an_ocsp_answer_proves(case):
    answer, expected = ANSWERS[case]
    assert state(judged(OWN, ocsps=[answer])) == expected


def test_intermediates_count():
    between = DemoAuthority("Pośredni (zmyślony)", AUTHORITY)
    own, revoking = issue(between), AUTHORITY.crl([between.root])
    for above, expected in (([], UNCHECKED), ([AUTHORITY.crl()], GOOD), ([revoking], REVOKED)):
        assert state(judged(own, others=[between.root], crls=[between.crl(), *above])) == expected
    listed = judged(own, sources=between.sources(), roots=[AUTHORITY.root], crls=[revoking])
    assert state(listed) == REVOKED


def test_only_a_proven_time_precedes_a_revocation():
    crls = [AUTHORITY.crl([OWN], since=-5)]
    assert state(judged(OWN, crls=crls, signed_at=day(-9))) == REVOKED
    assert state(judged(OWN, crls=crls, at=day(-9))) == GOOD
    for stamper, stamped, expected in (
        (AUTHORITY, -9, GOOD),
        (AUTHORITY, -2, REVOKED),
        (IMPOSTOR, -9, REVOKED),
    ):
        stamps = [Stamp(stamper.timestamp(b"value", stamped), [b"value"])]
        assert state(judged(OWN, crls=crls, stamps=stamps)) == expected


def test_a_crl_issued_after_expiry_does_not_clear_a_certificate():
    assert state(judged(issue(days=(-30, -5)), crls=[AUTHORITY.crl()], at=day(-9))) == UNCHECKED


@pytest.fixture
def issuer(serve, monkeypatch):  # noqa: F811
    """The issuer's server, on this machine."""
    monkeypatch.setattr(Handler, "do_POST", Handler.do_GET, raising=False)
    return serve({})


def naming(base, authority=AUTHORITY):
    """A certificate whose OCSP responder and CRL are under this address."""
    ocsp, crl = (x509.UniformResourceIdentifier(f"{base}/{name}") for name in ("ocsp", "crl"))
    access = x509.AccessDescription(AuthorityInformationAccessOID.OCSP, ocsp)
    points = x509.CRLDistributionPoints([x509.DistributionPoint([crl], None, None, None)])
    return issue(authority, extensions=[x509.AuthorityInformationAccess([access]), points])


def test_the_issuer_is_asked_only_if_that_is_allowed_and_the_chain_is_trusted(issuer):
    own = naming(issuer.url)
    issuer.files["/crl"] = AUTHORITY.crl([own])
    assert state(judged(own)) == UNCHECKED
    judged(naming(issuer.url, IMPOSTOR), others=[IMPOSTOR.root], online=True)
    judged(own, intact=no(INTACT.detail), online=True)
    assert issuer.asked == []
    assert state(judged(own, online=True, crls=[AUTHORITY.crl(days=(-1, 1))])) == REVOKED
    assert issuer.asked == ["/ocsp", "/crl"]


def test_an_ocsp_answer_spares_the_crl(issuer):
    def respond(handler):
        request = load_der_ocsp_request(handler.rfile.read(int(handler.headers["Content-Length"])))
        assert request.serial_number == x509.load_der_x509_certificate(own).serial_number
        handler.reply(200, AUTHORITY.ocsp(own))

    own, issuer.files["/ocsp"] = naming(issuer.url), respond
    assert state(judged(own, online=True)) == GOOD
    assert issuer.asked == ["/ocsp"]


def test_online_limits(issuer, monkeypatch, tmp_path):
    own, crl, released = naming(issuer.url), AUTHORITY.crl(), threading.Event()
    (tmp_path / "crl").write_bytes(crl)
    assert state(judged(naming(tmp_path.as_uri()), online=True)) == UNCHECKED
    issuer.files |= {"/moved": crl, "/crl": lambda h: h.reply(302, Location="/moved")}
    assert state(judged(own, online=True)) == UNCHECKED
    issuer.files["/crl"] = crl
    assert state(judged(own, online=True)) == GOOD
    monkeypatch.setattr(online, "MAX_CRL_BYTES", len(crl) - 1)
    assert state(judged(own, online=True)) == UNCHECKED
    monkeypatch.setattr(online, "MAX_CRL_BYTES", len(crl))
    monkeypatch.setattr(online, "TOTAL_SECONDS", 0.1)
    issuer.files["/ocsp"] = lambda handler: released.wait(30)
    assert state(judged(own, online=True)) == UNCHECKED
    released.set()

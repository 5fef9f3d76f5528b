from datetime import datetime

import pytest
from asn1crypto import cms
from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates

from formats.signatures.demo import certificate_of
from formats.signatures.demo_stamps import DemoStamper
from formats.signatures.sources import NO_SOURCES, Stamp
from tests.trust.made_up import AUTHORITY, IMPOSTOR, day, issue, judged, verdict

VALUE = b"the signature's value"
EXPIRED = issue(days=(-30, -5))
TOKEN = AUTHORITY.timestamp(VALUE, -9)
STAMPER = cms.ContentInfo.load(TOKEN)["content"]["certificates"][0].chosen.dump()


def stamped(*tokens, **options):
    stamps = [Stamp(token, [VALUE]) for token in tokens]
    return judged(EXPIRED, stamps=stamps, signed_at=day(-9), **options)


def by_a_signer():
    identity = AUTHORITY.pkcs12("Zmyślony", "", days=(-30, 30))
    key = load_key_and_certificates(identity, None)[0]
    return DemoStamper(key, certificate_of(identity, ""), day(-9)).stamp(VALUE)


def test_a_good_stamp_outlasts_the_certificate():
    signer = stamped(IMPOSTOR.timestamp(VALUE, -20), AUTHORITY.timestamp(VALUE, -1), TOKEN)
    assert (signer.timestamp.state, verdict(signer)) == ("good", "yes qualified")
    assert (day(0) - datetime.fromisoformat(signer.proven_at)).days == 9
    assert verdict(stamped(TOKEN, roots=[AUTHORITY.root], sources=NO_SOURCES)) == "yes unknown"


def test_the_signers_clock_proves_nothing():
    assert (stamped().timestamp.state, verdict(stamped())) == ("absent", "unknown unknown")
    early = judged(issue(days=(5, 30)), signed_at=day(9))
    assert verdict(early) == "no neither"


DATE = cms.ContentInfo.load(TOKEN)["content"]["encap_content_info"]["content"].parsed["gen_time"]
FAULTY = {
    "of other bytes": (AUTHORITY.timestamp(b"other", -9), {}, "invalid"),
    "redated": (TOKEN.replace(DATE.contents, b"2020" + DATE.contents[4:]), {}, "invalid"),
    "forged": (TOKEN[:-1] + bytes([TOKEN[-1] ^ 1]), {}, "invalid"),
    "cut off": (TOKEN[:300], {}, "invalid"),
    "from the future": (AUTHORITY.timestamp(VALUE, 3), {}, "invalid"),
    "by a stranger": (IMPOSTOR.timestamp(VALUE, -9), {}, "not checked"),
    "by a listed issuer's client": (by_a_signer(), {}, "not checked"),
    "without the usage": (by_a_signer(), {"roots": [AUTHORITY.root]}, "invalid"),
    "withdrawn since": (TOKEN, {"sources": AUTHORITY.sources(withdrawn=-2)}, "not checked"),
    "revoked": (TOKEN, {"crls": [AUTHORITY.crl([STAMPER])]}, "invalid"),
}


@pytest.mark.parametrize("case", FAULTY)
def test_a_faulty_stamp_proves_no_time(case):
    token, options, expected = FAULTY[case]
    signer = stamped(token, **options)
    assert (signer.timestamp.state, verdict(signer)) == (expected, "unknown unknown")

"""Certificates that write a default value, which DER would leave out."""

import pytest
from asn1crypto import core, x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from cryptography.x509 import load_der_x509_certificate

from formats.signatures.as_issued import with_the_default
from formats.signatures.examination import verify_again
from formats.signatures.xades import examine_xades
from tests.signed_samples import AUTHORITY, GOOD, KEY, answers, examined, issued
from tests.signing_programs import _filled, _identity, container, prepare
from tests.xades import sign_xades

pytestmark = pytest.mark.slow
PRIVATE, PLAIN, _ = _identity(KEY, "")


def explicit(fits=lambda certificate: True):
    """The signer's certificate with the default written, padded until it `fits`."""
    for size in range(1, 2000):
        body = with_the_default(PLAIN)["tbs_certificate"]
        padding = core.ParsableOctetString(core.OctetString(bytes(size)).dump())
        body["extensions"].append({"extn_id": "2.999.1", "extn_value": padding})
        signed = x509.TbsCertificate.load(body.dump())
        value = AUTHORITY._key.sign(signed.dump(), ec.ECDSA(hashes.SHA256()))
        parts = {"signature_algorithm": PLAIN["signature_algorithm"], "signature_value": value}
        der = x509.Certificate({"tbs_certificate": signed, **parts}).dump()
        if fits(der):
            assert bytes.fromhex("04053003010100") in der
            return x509.Certificate.load(der)
    raise AssertionError


def signed_with(named, embedded):
    def sign(signed):
        made = container(signed, PRIVATE, [named])
        made["content"]["certificates"] = [embedded]
        return made

    return _filled(prepare("pdfbox", issued()), sign)


@pytest.mark.parametrize("length_at", [3, 7], ids=["whole", "signed part"])
def test_a_length_that_looks_indefinite_changes_nothing(length_at):
    own = explicit(lambda der: der[length_at] == 0x80)
    assert answers(examined(signed_with(own, own))) == GOOD


def test_a_lost_default_is_restored_only_if_the_signature_names_that_form():
    own = explicit()
    stripped = x509.Certificate.load(own.dump())
    for extension in stripped["tbs_certificate"]["extensions"]:
        if extension["extn_id"].native == "basic_constraints":
            extension["extn_value"] = core.ParsableOctetString(b"\x30\x00")
    upload = signed_with(own, x509.Certificate.load(stripped.dump()))
    result = examined(upload)
    assert answers(result) == answers(verify_again(upload, result.evidence)) == GOOD
    assert examined(signed_with(own, PLAIN)).intact.answer == "no"
    # Named and restored, but its authority never signed this form.
    assert answers(examined(signed_with(with_the_default(PLAIN), PLAIN))) == "yes yes yes no"


def test_xades_with_such_a_certificate():
    own = load_der_x509_certificate(explicit().dump())
    key = pkcs12.serialize_key_and_certificates(b"", PRIVATE, own, None, NoEncryption())
    upload, pdf = sign_xades(issued(), key, ""), issued()
    result = examine_xades(upload, issued=pdf, previous=pdf, roots=[AUTHORITY.root])
    assert answers(result) == GOOD

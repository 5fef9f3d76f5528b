"""Certificate files and XAdES files."""

import hashlib

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7

from formats.messages import Refusal
from formats.signatures import is_xades, read_certificates
from formats.signatures.demo import DemoAuthority

ROOTS = [DemoAuthority(f"Zmyślony urząd {n}").root for n in (1, 2)]
PARSED = [x509.load_der_x509_certificate(root) for root in ROOTS]
PEM = b"".join(b"# uwaga\r\n" + one.public_bytes(Encoding.PEM) for one in PARSED)
XADES = '<Podpisy><ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#"/></Podpisy>'


def test_a_der_certificate_is_described():
    (found,) = read_certificates(ROOTS[0], "a.cer")
    assert (found.der, found.subject) == (ROOTS[0], "Zmyślony urząd 1")
    assert found.expires == PARSED[0].not_valid_after_utc
    assert found.sha256 == hashlib.sha256(ROOTS[0]).hexdigest()


@pytest.mark.parametrize(
    "data",
    [
        PEM,
        PEM * 2,
        *(pkcs7.serialize_certificates(PARSED, e) for e in (Encoding.DER, Encoding.PEM)),
    ],
    ids=["pem", "repeated", "p7b", "p7b-pem"],
)
def test_bundles_give_each_certificate_once(data):
    assert sorted(found.der for found in read_certificates(data, "a")) == sorted(ROOTS)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no certificate"),
        (b"%PDF-1.7", "not a certificate"),
        (PEM[:-80], "damaged"),
        (ROOTS[0][:-9], "damaged"),
        (ROOTS[0] + ROOTS[1], "damaged"),
        (DemoAuthority().pkcs12("Zmyślony", "x"), "private key"),
    ],
    ids=range(6),
)
def test_other_files_are_refused_by_name(data, cause):
    with pytest.raises(Refusal, match=f"a.cer: .*{cause}"):
        read_certificates(data, "a.cer")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_xades_is_recognised(encoding):
    assert is_xades(XADES.encode(encoding))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "%PDF-1.7",
        "<Signature/>",
        f"<!DOCTYPE a [<!ENTITY e '{XADES}'>]><a>&e;</a>",
        "<?xml version='1.0' encoding='zmyslone'?><a/>",
    ],
)
def test_other_data_is_not_xades(text):
    assert not is_xades(text.encode())

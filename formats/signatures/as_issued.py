"""Keeping a certificate's bytes as its authority issued them, and restoring them where they were lost.

DER leaves out a value that equals its default, but some authorities write it. The seal of podpis
zaufany of 2021 and 2022 says "not an authority" in this way. A program that encodes such a
certificate anew drops the value, and the result matches neither its issuer's signature nor the
hash by which a signature names it.
"""

from asn1crypto import cms, core, parser, x509  # type: ignore[import-untyped]

_WITH_THE_DEFAULT = bytes.fromhex("3003010100")


def _dump_as_read(value: core.Sequence, force: bool = False) -> bytes:
    """asn1crypto encodes anew all that is inside a value of indefinite length.

    It also takes any length whose last byte is 0x80 for indefinite: one certificate in 256.
    """
    if force and value._is_mutated():
        return core.Sequence.dump(value, force)
    return parser.emit(value.class_, value.method, value.tag, value.contents)


def keep_certificates_as_read() -> None:
    """For the whole process: pyHanko hashes and verifies what `dump` gives, and has no hook."""
    x509.Certificate.dump = x509.TbsCertificate.dump = _dump_as_read


def signer_certificate(signed: cms.SignedData) -> x509.Certificate:
    """The embedded certificate, or its restored form if exactly that is what the signer named."""
    from pyhanko.sign.general import check_ess_certid, extract_certificate_info, extract_signer_info
    from pyhanko.sign.validation.generic_cms import get_signing_cert_attr

    embedded = extract_certificate_info(signed).signer_cert
    attributes = extract_signer_info(signed)["signed_attrs"]
    named = get_signing_cert_attr(attributes) if attributes else None
    if named is None or check_ess_certid(embedded, named["certs"][0]):
        return embedded
    restored = with_the_default(embedded)
    return restored if check_ess_certid(restored, named["certs"][0]) else embedded


def with_the_default(certificate: x509.Certificate) -> x509.Certificate:
    """A copy whose basicConstraints, if empty, say FALSE. Every other byte is kept."""
    copy = x509.Certificate.load(certificate.dump())
    for extension in copy["tbs_certificate"]["extensions"]:
        is_limit = extension["extn_id"].native == "basic_constraints"
        if is_limit and extension["extn_value"].contents == b"\x30\x00":
            extension["extn_value"] = core.ParsableOctetString(_WITH_THE_DEFAULT)
    return x509.Certificate.load(copy.dump())

"""Signatures as other programs make them: PDFBox, iText and gov.pl."""

import hashlib
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import cms, core, keys, x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    PublicFormat,
    pkcs12,
)
from cryptography.x509 import load_der_x509_certificate
from pikepdf import Dictionary, Name
from pyhanko.sign.timestamps.dummy_client import DummyTimeStamper
from pyhanko.sign.validation.errors import SignatureValidationError
from pyhanko.sign.validation.generic_cms import extract_message_digest, validate_sig_integrity
from pyhanko_certvalidator.sig_validate import DefaultSignatureValidator, SignatureValidationContext

from formats.signatures import read_certificates, sign_with_pkcs12
from formats.signatures.as_issued import signer_certificate
from formats.signatures.digest_info import EitherDigestInfo
from formats.signatures.names import is_ministry_seal
from tests import tampering
from tests.signed_samples import AUTHORITY, GOOD, KEY, answers, examined, issued
from tests.signing_programs import (
    PROGRAMS,
    WITHOUT_NULL,
    add_evidence,
    add_timestamp,
    complete,
    container,
    free_place,
    prepare,
    raw_rsa,
    sign_as_gov_pl,
    sign_with,
)

pytestmark = pytest.mark.slow
every_program = pytest.mark.parametrize("program", PROGRAMS)
RSA_KEY = rsa.generate_private_key(65537, 2048)
DOUBTED = "yes unknown yes yes"


def sign(program, pdf, **options):
    if program == "application":
        return sign_with_pkcs12(pdf, KEY, "", options.get("field", ""), "")
    return sign_with(program, pdf, KEY, "", **options)


@pytest.fixture(scope="module")
def sample(shared):
    return lambda name: (shared / "signatures" / name).read_bytes()


@pytest.fixture(params=["issued today", "issued by an earlier release"])
def document(request):
    is_new = request.param == "issued today"
    return issued() if is_new else request.getfixturevalue("sample")("issued.pdf")


def name_with_address(**parts):
    lines = b"".join(core.UTF8String(line).dump() for line in ("ul. Zmyślona 1", "00-000 Nigdzie"))
    address = {"type": "2.5.4.16", "value": core.Any.load(b"\x30" + bytes([len(lines)]) + lines)}
    rest = x509.Name.build(parts).chosen
    return x509.Name("", x509.RDNSequence([*rest, x509.RelativeDistinguishedName([address])]))


def certificate(subject, issuer, key=RSA_KEY, authority=False):
    """For `key`, signed with RSA_KEY. `cryptography` cannot write a name with a list in it."""
    now, day = datetime.now(UTC), timedelta(1)
    public = key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    limits = {"extn_id": "basic_constraints", "critical": True, "extn_value": {"ca": authority}}
    body = x509.TbsCertificate(
        {
            "version": "v3",
            "serial_number": 1 + authority,
            "signature": {"algorithm": "sha256_rsa"},
            "issuer": issuer,
            "validity": {
                "not_before": {"utc_time": now - day},
                "not_after": {"utc_time": now + day},
            },
            "subject": subject,
            "subject_public_key_info": keys.PublicKeyInfo.load(public),
            "extensions": [limits],
        }
    )
    value = RSA_KEY.sign(body.dump(), padding.PKCS1v15(), hashes.SHA256())
    parts = {"signature_algorithm": {"algorithm": "sha256_rsa"}, "signature_value": value}
    return x509.Certificate.load(x509.Certificate({"tbs_certificate": body, **parts}).dump())


def bundled(own, *others, key=RSA_KEY):
    own, *others = (load_der_x509_certificate(one.dump()) for one in (own, *others))
    return pkcs12.serialize_key_and_certificates(b"", key, own, others, NoEncryption())


NAME = x509.Name.build({"common_name": "Zmyślona pieczęć"})
OWN = certificate(NAME, NAME)


def is_valid(signer, own):
    digest = extract_message_digest(signer)
    return validate_sig_integrity(signer, own, "data", digest, EitherDigestInfo())[1]


@pytest.mark.parametrize("year", [2021, 2022, 2024])
def test_a_real_podpis_zaufany_is_valid_until_it_is_changed(sample, year):
    content = cms.ContentInfo.load(sample(f"podpis-zaufany-{year}.p7s"))["content"]
    signer, seal = content["signer_infos"][0], content["certificates"][0].chosen
    signed, value = signer["signed_attrs"].untag().dump(), signer["signature"].native

    def validate(value, signed, validator=EitherDigestInfo):
        context = SignatureValidationContext(contextual_md_algorithm="sha256")
        algorithm = signer["signature_algorithm"]
        validator().validate_signature(value, signed, seal.public_key, algorithm, context)

    validate(value, signed)
    assert is_ministry_seal(seal.subject)
    for arguments in (
        (value, signed, DefaultSignatureValidator),
        (value, signed + b" "),
        (value[:-1] + bytes([value[-1] ^ 1]), signed),
    ):
        with pytest.raises(InvalidSignature):
            validate(*arguments)
    assert is_valid(signer, signer_certificate(content))
    if year < 2024:  # The certificate in these was encoded anew, and lost three bytes.
        with pytest.raises(SignatureValidationError, match="certificate"):
            is_valid(signer, seal)


def test_only_the_exact_block_without_null_is_valid():
    signer = container(b"", RSA_KEY, [OWN])["content"]["signer_infos"][0]
    digest = hashlib.sha256(signer["signed_attrs"].untag().dump()).digest()
    exact = WITHOUT_NULL + digest

    def padded(info, start=b"\0\1", filler=b"\xff"):
        return start + filler * (253 - len(info)) + b"\0" + info

    def accepts(block):
        signer["signature"] = raw_rsa(RSA_KEY, block)
        return is_valid(signer, OWN)

    assert accepts(padded(exact))
    malformed = {
        "data after the hash": padded(exact + b"\0"),
        "data before the label": padded(b"\0" + exact),
        "short padding, then rubbish": (b"\0\1" + b"\xff" * 8 + b"\0" + exact).ljust(256, b"x"),
        "rubbish in the padding": padded(exact).replace(b"\xff\xff", b"\xff\xfe", 1),
        "padding for encryption": padded(exact, b"\0\2"),
        "padding of zeros": padded(exact, filler=b"\0"),
        "no label": padded(digest),
        "a long form of length": padded(b"\x30\x81" + exact[1:]),
        "other parameters": padded(
            bytes.fromhex("3031300d060960864801650304020104000420") + digest
        ),
        "another hash's label": padded(exact.replace(b"\4\2\1", b"\4\2\x08", 1)),
        "another hash": padded(WITHOUT_NULL + hashlib.sha256(b"x").digest()),
        "a hash cut short": padded(exact[:-1]),
    }
    assert [name for name, block in malformed.items() if accepts(block)] == []


def test_the_sample_signed_as_gov_pl_does_and_a_signature_after_it(sample):
    document, signed = sample("issued.pdf"), sample("pz.pdf")
    result = examined(signed, document, sample("previous.pdf"), [sample("root.cer")])
    assert answers(result).startswith("yes yes yes")
    later = signed
    for program in ("application", *PROGRAMS):
        later = sign(program, later)
    assert answers(examined(later, document, signed)) == GOOD


def test_gov_pls_stamp_and_digest_info(document):
    signed = sign_as_gov_pl(document, bundled(OWN), "", reason=None)
    assert answers(examined(signed, document, roots=[OWN.dump()])) == GOOD


@every_program
def test_every_way_of_signing_passes(program, document):
    stamp = {"box": free_place(document, 2), "page": 2}
    ways = [{}, stamp, {"field": "Podpis2"}, {"certify": 2}, {"certify": 3, **stamp}]
    if program == "itext2":
        ways.append({"layers": True, **stamp})  # Its default: a stamp in five layers.
    if program == "pdfbox":
        ways.append({"field": "Podpis2", "plain": True})  # It shrinks the box to nothing.
    for options in ways:
        signed = sign(program, document, **options)
        assert answers(examined(signed, document)) == GOOD, options


@every_program
def test_signing_after_a_signature_of_an_earlier_release(program, sample):
    document, previous = sample("issued.pdf"), sample("previous.pdf")
    for options in ({}, {"box": free_place(document)}, {"field": "Podpis2"}):
        signed = sign(program, previous, **options)
        assert answers(examined(signed, document, previous)) == GOOD, options


def test_programs_may_follow_each_other_in_any_order():
    programs = ("application", *PROGRAMS)
    for start in range(4):  # In these four orders each program comes right after each other one.
        order = [programs[(start + step) % 4] for step in (0, 1, 3, 2)]
        signed = issued()
        ways = [{"field": "Podpis2"}, {"box": (300, 300, 439, 371)}, {"field": "Podpis3"}, {}]
        for program, options in zip(order, ways, strict=True):
            signed = sign(program, signed, **options)
        result = examined(signed)
        assert (answers(result), len(result.signers)) == (GOOD, 4), order


@pytest.mark.parametrize(("first", "second"), [("pdfbox", "itext5"), ("itext5", "pdfbox")])
def test_validation_data_and_time_stamps_may_follow_even_a_lock(first, second, document):
    secret = RSA_KEY.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    stamper = DummyTimeStamper(OWN, keys.PrivateKeyInfo.load(secret))
    signed = add_evidence(first, sign(first, document, certify=2), AUTHORITY.root)
    signed = sign(second, add_timestamp(first, signed, stamper))
    signed = add_timestamp(second, add_evidence(second, signed, AUTHORITY.root), stamper)
    result = examined(signed, document)
    assert (answers(result)[:11], len(result.signers)) == ("yes yes yes", 2)

    locked = add_evidence(second, sign(first, document, certify=1), AUTHORITY.root)
    result = examined(add_timestamp(second, locked, stamper), document)
    assert "other parties could not sign" in result.only_signatures.detail.text()


@pytest.mark.parametrize(
    ("program", "level", "later", "answer", "cause"),
    [
        ("itext2", 1, {"field": "Podpis2"}, "no", "after a signature that locks it"),
        ("pdfbox", 2, {"field": "Podpis2"}, "yes", "Only signatures"),
        ("itext5", 2, {"box": (300, 300, 439, 371)}, "unknown", "forbids new stamps"),
        ("itext2", 3, {"box": (300, 300, 439, 371)}, "yes", "Only signatures"),
        ("itext5", None, {"certify": 2}, "unknown", "Only the first signature may certify"),
    ],
)
def test_what_certifying_leaves_to_later_signers(program, level, later, answer, cause):
    certified = sign(program, issued(), field="Podpis1", certify=level)
    found = examined(sign("pdfbox", certified, **later), previous=certified).only_signatures
    assert found.answer == answer
    assert cause in found.detail.text()


def signed_with(change, pdf=None, **options):
    pdf = pdf or issued()
    return complete(tampering.rewritten(pdf, prepare("pdfbox", pdf, **options), change), KEY, "")


def test_a_field_that_a_signature_locks():
    limits = Dictionary(Action=Name.Include, Fields=["Podpis2"])
    lock = [Dictionary(TransformMethod=Name.FieldMDP, TransformParams=limits)]
    locked = signed_with(tampering.put(lambda pdf: tampering.newest(pdf).V, "/Reference", lock))
    assert answers(examined(sign("itext5", locked, field="Podpis3"))) == GOOD
    found = examined(sign("itext5", locked, field="Podpis2")).only_signatures
    assert "an earlier signature locks" in found.detail.text()


def test_the_last_signer_may_lock_the_document():
    lock = tampering.put(tampering.newest, "/Lock", Dictionary(Action=Name.All, P=1))
    signed = signed_with(lock, sign("itext5", sign("itext2", issued())))
    assert answers(examined(signed)) == GOOD
    assert examined(sign("pdfbox", signed)).only_signatures.answer == "no"


@pytest.mark.parametrize(
    ("program", "box", "expected"),
    [
        ("pdfbox", (110, 400, 249, 471), GOOD),  # On a dotted line.
        ("pdfbox", (320, 95, 459, 166), GOOD),  # On a box that is still empty.
        ("pdfbox", tampering.FIGURES, DOUBTED),
        ("pdfbox", (380, 660, 519, 731), DOUBTED),  # On a picture.
        ("itext5", (110, 720, 249, 791), GOOD),  # Only its transparent part reaches the figures.
    ],
)
def test_a_stamp_is_judged_by_what_it_paints_over(program, box, expected):
    assert answers(examined(sign(program, issued(), box=box))) == expected


@pytest.mark.parametrize(("more", "expected"), [({}, GOOD), ({"ActualText": "9999"}, DOUBTED)])
def test_a_program_may_tag_its_own_field(more, expected):
    def tag(pdf):
        tree, widget = pdf.Root.StructTreeRoot, tampering.newest(pdf)
        link = Dictionary(Type=Name.OBJR, Obj=widget)
        element = pdf.make_indirect(Dictionary(S=Name.Form, P=tree.K[0], K=link, **more))
        tree.K[0].K.append(element)
        tree.ParentTree.Nums.extend([99, element])
        widget.StructParent, tree.ParentTreeNextKey, widget.P.Tabs = 99, 100, Name.S

    assert answers(examined(signed_with(tag, box=(300, 300, 439, 371)))) == expected


@pytest.mark.parametrize("program", ["application", "pdfbox"])
def test_names_with_a_postal_address(program):
    office = name_with_address(organization_name="Zmyślony Urząd")
    root, key = certificate(office, office, authority=True), rsa.generate_private_key(65537, 2048)
    own = certificate(name_with_address(given_name="Osoba", surname="Zmyślona"), office, key)
    identity = bundled(own, root, key=key)
    if program == "application":
        signed = sign_with_pkcs12(issued(), identity, "", "Podpis1", "")
    else:
        signed = sign_with(program, issued(), identity, "")
    result = examined(signed, roots=[root.dump()])
    assert answers(result) == GOOD
    assert (result.signers[0].name, result.signers[0].issuer) == (
        "Osoba Zmyślona",
        "Zmyślony Urząd",
    )
    assert read_certificates(root.dump(), "a.cer")[0].subject == "Zmyślony Urząd"
    assert office != x509.Name.load(office.dump().replace(b"00-000", b"00-001"))

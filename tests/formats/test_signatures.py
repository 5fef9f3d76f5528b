"""Signing an issued PDF and examining what comes back. Every identity here is made up."""

import asyncio
import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pikepdf
import pytest
import weasyprint
from asn1crypto import keys, x509
from cryptography import x509 as pyca
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, pkcs12
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps.dummy_client import DummyTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore

from formats.messages import Message, Refusal
from formats.signatures import add_signature_fields, examine, sign_with_pkcs12, signing
from formats.signatures.demo import DemoAuthority
from formats.signatures.runtime import run_pyhanko
from tests.signers import BLOT, SEAL, SEAL_REASON, edit, sign_externally, written

PASSWORD = "hasło-próbne"
AUTHORITY = DemoAuthority()
FIRST = AUTHORITY.pkcs12("Zmyślony Wykonawca", PASSWORD)
SECOND = AUTHORITY.pkcs12("Zmyślony Geodeta", PASSWORD)
GOOD = "yes yes yes yes"


def issue(text):
    html = f"<title>Próba</title><h1>{text}</h1><a href='#b'>dalej</a><p id=b style='break-before:page'>2"
    pdf = weasyprint.HTML(string=html).write_pdf(pdf_variant="pdf/a-2b")
    return add_signature_fields(pdf, ["author", "county"])


def sign(pdf, identity=FIRST, field="author"):
    return sign_with_pkcs12(pdf, identity, PASSWORD, field, "Zatwierdzam")


def answers(result):
    """In the order: extends, only signatures, intact, trusted."""
    findings = (result.extends, result.only_signatures, result.intact, result.trusted)
    return " ".join(finding.answer for finding in findings)


def updating(pdf):
    return IncrementalPdfFileWriter(BytesIO(pdf))


def identity_issued_by(issuer, name):
    """An RSA identity that is no authority, self-signed if there is no issuer."""
    key = rsa.generate_private_key(65537, 2048)
    subject = pyca.Name.from_rfc4514_string(f"CN={name}")
    issuer_key, issuer_name = (issuer[0], issuer[1].subject) if issuer else (key, subject)
    now, day = datetime.now(UTC), timedelta(1)
    builder = pyca.CertificateBuilder(
        issuer_name, subject, key.public_key(), 1, now - day, now + day
    )
    return key, builder.sign(issuer_key, hashes.SHA256())


def bundled(key, certificate):
    encryption = serialization.BestAvailableEncryption(PASSWORD.encode())
    return pkcs12.serialize_key_and_certificates(b"", key, certificate, None, encryption)


@pytest.fixture(scope="module")
def issued():
    return issue("Zażółć gęślą jaźń")


@pytest.fixture(scope="module")
def once(issued):
    return sign(issued)


@pytest.fixture(scope="module")
def check(issued):
    def check(upload, previous=issued, roots=(AUTHORITY.root,)):
        return examine(upload, issued=issued, previous=previous, roots=roots)

    return check


def test_issuing_and_signing_keep_the_marks_of_pdfa(issued, once):
    for pdf in (issued, once):
        with pikepdf.open(BytesIO(pdf)) as document:
            assert document.open_metadata().pdfa_status == "2B"
            assert "/OutputIntents" in document.Root
            assert "/Filter" not in document.Root.Metadata
            form = document.Root.AcroForm
            assert form.SigFlags == 3
            assert [(str(f.T), f.F & 4) for f in form.Fields] == [("author", 4), ("county", 4)]


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="poppler's pdfsig is not installed")
def test_pdfsig_calls_one_and_two_signatures_valid(once, tmp_path):
    for count, pdf in enumerate([once, sign(once, SECOND, "county")], 1):
        (tmp_path / "a.pdf").write_bytes(pdf)
        run = subprocess.run(
            ["pdfsig", "-nocert", tmp_path / "a.pdf"], capture_output=True, text=True
        )
        assert run.stdout.count("Signature is Valid") == count
        assert run.stdout.count("Total document signed") == 1


def test_two_signers_in_turn(check, once):
    twice = sign_externally(once, SECOND, PASSWORD)
    result = check(twice, once)
    assert answers(result) == GOOD
    (signer,) = result.signers
    assert (signer.name, signer.seal) == ("Zmyślony Geodeta", False)
    assert signer.issuer.startswith("PSIP DEMO")
    assert datetime.now(UTC) - datetime.fromisoformat(signer.signed_at) < timedelta(minutes=5)
    assert [s.name for s in check(twice).signers] == ["Zmyślony Wykonawca", "Zmyślony Geodeta"]
    stored = json.loads(json.dumps(result.to_json()))
    assert stored["signers"][0]["intact"]["answer"] == "yes"
    assert "Revocation was not checked" in Message.from_json(stored["trusted"]["detail"]).text()


def test_a_taken_field_gives_way_to_an_empty_one_and_then_to_a_new_one(check, once):
    result = check(sign(sign(once)))
    assert (answers(result), len(result.signers)) == (GOOD, 3)


def test_signing_works_in_threads_and_beside_an_event_loop(check, issued):
    async def beside_a_loop():
        return answers(check(sign(issued)))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: asyncio.run(beside_a_loop()), range(4))) == [GOOD] * 4


def test_edited_before_signing(check, issued):
    result = check(sign(edit(issued)))
    assert answers(result) == "yes no yes yes"
    assert result.only_signatures.detail.text() == "Pages changed since issue: 1."


def test_edited_after_signing(check, once, caplog):
    assert answers(check(edit(once))) == "yes no yes yes"
    assert not [record for record in caplog.records if record.name.startswith("pyhanko")]


def test_a_content_stream_replaced_in_place(check, issued):
    writer = updating(issued)
    content = writer.find_page_for_modification(0)[0].get_object().raw_get("/Contents")
    writer.objects[0, content.idnum] = generic.StreamObject(stream_data=BLOT)
    assert answers(check(sign(written(writer)))) == "yes no yes yes"


def test_a_note_added_to_a_page(check, issued):
    writer = updating(issued)
    note = generic.DictionaryObject({generic.pdf_name("/Subtype"): generic.pdf_name("/FreeText")})
    writer.register_annotation(writer.find_page_for_modification(1)[0], writer.add_object(note))
    assert answers(check(sign(written(writer)))) == "yes no yes yes"


def test_a_change_outside_the_pages_goes_to_a_person(check, issued):
    writer = updating(issued)
    writer.root["/PageMode"] = generic.pdf_name("/FullScreen")
    writer.update_root()
    assert answers(check(sign(written(writer)))) == "yes unknown yes yes"


def test_another_document(check):
    result = check(sign(issue("Inny dokument")))
    assert answers(result) == "no unknown yes yes"
    assert "another document" in result.extends.detail.text()


def test_the_issued_document_signed_without_the_earlier_signature(check, issued, once):
    result = check(sign(issued, SECOND), once)
    assert answers(result) == "no yes no yes"
    assert "without its earlier signatures" in result.extends.detail.text()


def test_an_earlier_signature_removed_by_an_update(check, once):
    writer = updating(once)
    field = writer.root["/AcroForm"]["/Fields"][0]
    del field["/V"]
    writer.update_container(field)
    assert answers(check(sign(written(writer), SECOND, "county"), once)) == "yes no no yes"


def test_a_flipped_byte(check, once):
    result = check(once.replace(b"Zatwierdzam", b"Zatwierdzan"))
    assert answers(result) == "yes yes no unknown"


def test_no_new_signature(check, issued, once):
    for pdf in (issued, once):
        result = check(pdf, pdf)
        assert (answers(result), result.signers) == ("yes yes no no", [])
        assert "no new signature" in result.intact.detail.text()


def test_unsigned_data_at_the_end(check, once):
    for tail in (b"dopisek", b"x" * 5000, b"dopisek\n" + once[once.rindex(b"startxref") :]):
        assert check(once + tail).only_signatures.answer == "no"
    assert answers(check(once + b"\r\n")) == GOOD


@pytest.mark.parametrize(
    ("box", "expected"), [((50, 50, 250, 120), GOOD), ((0, 400, 595, 842), "yes unknown yes yes")]
)
def test_a_stamp_large_enough_to_hide_content_goes_to_a_person(check, once, box, expected):
    assert answers(check(sign_externally(once, SECOND, PASSWORD, box=box), once)) == expected


def test_a_visible_field_that_nobody_signed_goes_to_a_person(check, once):
    writer = updating(once)
    fields.append_signature_field(writer, fields.SigFieldSpec("patch", box=(50, 700, 90, 720)))
    assert answers(check(written(writer))) == "yes unknown yes yes"


def test_validation_data_and_a_timestamp_are_part_of_signing(check, once):
    key, certificate = identity_issued_by(None, "Zmyślony znacznik czasu")
    secret = key.private_bytes(Encoding.DER, serialization.PrivateFormat.PKCS8, NoEncryption())
    stamper = DummyTimeStamper(
        x509.Certificate.load(certificate.public_bytes(Encoding.DER)),
        keys.PrivateKeyInfo.load(secret),
    )
    stream = BytesIO(once)
    DocumentSecurityStore.add_dss(stream, None, certs=[x509.Certificate.load(AUTHORITY.root)])
    assert answers(check(stream.getvalue())) == GOOD
    writer = updating(stream.getvalue())
    stamped = run_pyhanko(lambda: signers.PdfTimeStamper(stamper).timestamp_pdf(writer, "sha256"))
    result = check(stamped.getvalue())
    assert (answers(result), len(result.signers)) == (GOOD, 1)
    assert check(stamped.getvalue(), once).intact.answer == "no"


def test_an_untrusted_signer(check, issued, once):
    namesake = DemoAuthority().pkcs12("Zmyślony Wykonawca", PASSWORD)
    assert answers(check(sign(issued, namesake))) == "yes yes yes no"
    assert answers(check(once, roots=[])) == "yes yes yes no"


def test_a_signer_trusted_directly_cannot_vouch_for_others(check, issued):
    own = identity_issued_by(None, "Zmyślony Samodzielny")
    roots = [own[1].public_bytes(Encoding.DER)]
    assert answers(check(sign(issued, bundled(*own)), roots=roots)) == GOOD
    other = bundled(*identity_issued_by(own, "Zmyślony Inny"))
    assert answers(check(sign(issued, other), roots=roots)) == "yes yes yes no"


@pytest.mark.parametrize("options", [{"days": (-9, -2)}, {"days": (2, 9)}, {"signing": False}])
def test_an_unfit_certificate_used_elsewhere_is_not_trusted(check, issued, monkeypatch, options):
    monkeypatch.setattr(signing, "_refuse_unfit", lambda certificate: None)
    unfit = AUTHORITY.pkcs12("Zmyślony", PASSWORD, **options)
    assert answers(check(sign(issued, unfit))) == "yes yes yes no"


@pytest.mark.parametrize(
    ("authority", "subject", "reason", "expected"),
    [
        (AUTHORITY, SEAL, SEAL_REASON, ("OSOBA ZMYŚLONA", True, "yes")),
        (AUTHORITY, SEAL, "Zatwierdzam", (SEAL, True, "unknown")),
        (AUTHORITY, "Zmyślony Fałszerz", SEAL_REASON, ("Zmyślony Fałszerz", False, "unknown")),
        (DemoAuthority(), SEAL, SEAL_REASON, (SEAL, False, "no")),
        (AUTHORITY, "Zmyślony, PESEL: 00000000000", None, ("Zmyślony", False, "yes")),
    ],
)
def test_only_the_ministrys_seal_names_a_person(
    check, issued, authority, subject, reason, expected
):
    identity = authority.pkcs12(subject, PASSWORD)
    result = check(sign_externally(issued, identity, PASSWORD, reason=reason))
    (signer,) = result.signers
    assert (signer.name, signer.seal, result.trusted.answer) == expected
    assert "00000000000" not in json.dumps(result.to_json())


@pytest.mark.parametrize(
    ("identity", "password", "cause"),
    [
        (FIRST, "inne-hasło", "password is wrong"),
        (FIRST, "inne\0hasło", "password is wrong"),
        (AUTHORITY.root, PASSWORD, "not a PKCS#12"),
        (b"", PASSWORD, "not a PKCS#12"),
        (bundled(None, pyca.load_der_x509_certificate(AUTHORITY.root)), PASSWORD, "no private key"),
        (AUTHORITY.pkcs12("Zmyślony", PASSWORD, days=(-9, -2)), PASSWORD, "expired on"),
        (AUTHORITY.pkcs12("Zmyślony", PASSWORD, days=(2, 9)), PASSWORD, "not valid until"),
        (AUTHORITY.pkcs12("Zmyślony", PASSWORD, signing=False), PASSWORD, "key usage"),
    ],
    ids=range(8),
)
def test_signing_is_refused_with_the_cause(issued, identity, password, cause):
    with pytest.raises(Refusal, match=cause) as refusal:
        sign_with_pkcs12(issued, identity, password, "author", "")
    assert password not in str(refusal.value)


@seed(4)
@settings(max_examples=120, deadline=None, database=None)
@given(data=st.data())
def test_damaged_bytes_never_raise_or_pass(check, issued, once, data):
    _, gap_start, gap_end, _ = PdfFileReader(BytesIO(once)).embedded_signatures[0].byte_range
    regions = [
        (0, len(issued)),
        (len(issued), gap_start),
        (gap_start, gap_end),
        (gap_end, len(once)),
    ]
    start, end = data.draw(st.sampled_from(regions))
    at = start + int(data.draw(st.floats(0, 1)) * (end - start - 1))
    damage = data.draw(st.sampled_from(["flip", "drop", "cut"]))
    flipped = bytes([once[at] ^ data.draw(st.integers(1, 255))]) if damage == "flip" else b""
    result = check(once[:at] + flipped + (b"" if damage == "cut" else once[at + 1 :]))
    assert json.dumps(result.to_json())
    if answers(result) == GOOD:
        # A signature's container has bytes that nothing signs or reads, such as its padding.
        assert (damage, start) == ("flip", gap_start)
        assert [signer.name for signer in result.signers] == ["Zmyślony Wykonawca"]

"""What a PDF carries for its signatures, and verifying it again from the evidence."""

import base64
import json
import pickle
import zlib
from dataclasses import replace
from datetime import datetime, timedelta
from io import BytesIO

import pikepdf
import pytest
from asn1crypto import cms, crl, ocsp
from asn1crypto.pdf import RevocationInfoArchival
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pyhanko.sign.validation import DocumentSecurityStore

from formats.messages import Refusal
from formats.signatures import examine, revocation, trust
from formats.signatures.carried import Carried
from formats.signatures.demo import certificate_of, seal_reason
from formats.signatures.examination import verify_again
from formats.signatures.runtime import run_pyhanko
from formats.signatures.signing import load_signer
from tests.signers import sign_externally
from tests.trust.made_up import AUTHORITY, IMPOSTOR, LISTED, verdict

IDENTITY = AUTHORITY.pkcs12("Osoba Zmyślona", "", qualified=True, days=(-30, 30))
OWN = certificate_of(IDENTITY, "")
CRL = crl.CertificateList.load(AUTHORITY.crl([OWN]))
ANSWER = ocsp.OCSPResponse.load(AUTHORITY.ocsp(OWN, revoked=True))


@pytest.fixture(scope="module")
def issued():
    pdf, output = pikepdf.new(), BytesIO()
    pdf.add_blank_page()
    pdf.save(output, min_version="1.7")
    return output.getvalue()


def sign(pdf, stamper=None):
    writer, metadata = IncrementalPdfFileWriter(BytesIO(pdf)), signers.PdfSignatureMetadata("A")
    signer = load_signer(IDENTITY, "")
    return run_pyhanko(lambda: signers.sign_pdf(writer, metadata, signer, stamper)).getvalue()


def stamp_document(pdf):
    writer, stamper = IncrementalPdfFileWriter(BytesIO(pdf)), AUTHORITY.timestamper(-9)
    return run_pyhanko(
        lambda: signers.PdfTimeStamper(stamper).timestamp_pdf(writer, "sha256")
    ).getvalue()


def signer_of(pdf, issued):
    (signer,) = examine(pdf, issued=issued, previous=issued, roots=[], sources=LISTED).signers
    return signer


def test_a_time_stamp_counts_only_if_it_covers_the_signature(issued):
    assert signer_of(sign(issued, AUTHORITY.timestamper()), issued).timestamp.state == "good"
    assert signer_of(stamp_document(sign(issued)), issued).timestamp.state == "good"
    assert signer_of(sign(stamp_document(issued)), issued).timestamp.state == "absent"


@pytest.mark.parametrize("proof", [{"crls": [CRL]}, {"ocsps": [ANSWER]}], ids=["CRL", "OCSP"])
def test_revocation_in_the_documents_store(issued, proof):
    stream = BytesIO(sign(issued))
    DocumentSecurityStore.add_dss(stream, None, **proof)
    assert signer_of(stream.getvalue(), issued).revocation.state == "revoked"


def test_revocation_data_in_the_signature_itself():
    def other(identifier, value):
        return cms.RevocationInfoChoice(
            "other", {"other_rev_info_format": identifier, "other_rev_info": value}
        )

    signed = cms.ContentInfo.load(AUTHORITY.timestamp(b""))["content"]
    signed["crls"] = [
        cms.RevocationInfoChoice("crl", CRL),
        other("1.3.6.1.5.5.7.16.2", ANSWER),
        other("1.3.6.1.5.5.7.48.1.1", ANSWER.basic_ocsp_response),
    ]
    archival = RevocationInfoArchival({"crl": [CRL], "ocsp": [ANSWER]})
    signed["signer_infos"][0]["signed_attrs"].append(
        {"type": "1.2.840.113583.1.1.8", "values": [archival]}
    )
    carried = Carried()
    carried.add_cms(cms.SignedData.load(signed.untag().dump(force=True)))
    assert (carried.crls, carried.ocsps) == ([CRL.dump()] * 2, [ANSWER.dump()] * 3)


def test_the_shared_revoked_pdf(shared):
    upload, issued, previous, root = (
        (shared / "signatures" / name).read_bytes()
        for name in ("revoked.pdf", "issued.pdf", "previous.pdf", "root.cer")
    )
    for roots in ([root], []):
        found = examine(upload, issued=issued, previous=previous, roots=roots)
        assert (found.signers[0].revocation.state, found.trusted.answer) == ("revoked", "no")
        assert verify_again(upload, found.evidence) == found


def test_the_person_comes_from_the_reason_and_the_pesel_is_not_kept(issued):
    pdf = sign_externally(issued, AUTHORITY.seal_pkcs12(""), "", reason=seal_reason("JAN ZMYŚLONY"))
    found = examine(pdf, issued=issued, previous=issued, roots=[], sources=LISTED)
    assert (found.signers[0].name, verdict(found.signers[0])) == ("JAN ZMYŚLONY", "yes zaufany")
    assert (
        "00000000000" not in json.dumps(found.to_json()) + zlib.decompress(found.evidence).decode()
    )


def test_evidence_outlasts_the_certificate_and_the_list(issued, monkeypatch):
    pdf = sign(issued, AUTHORITY.timestamper())
    sources = pickle.loads(pickle.dumps(replace(LISTED, crls=(AUTHORITY.crl(), IMPOSTOR.crl()))))
    first = examine(pdf, issued=issued, previous=issued, roots=[IMPOSTOR.root], sources=sources)
    assert (verdict(first.signers[0]), first.signers[0].revocation.state) == (
        "yes qualified",
        "good",
    )
    kept = json.loads(zlib.decompress(first.evidence))
    assert [len(kept[part]) for part in ("roots", "lists", "crls", "stamps")] == [0, 1, 1, 1]

    assert base64.b64encode(OWN).decode() not in kept["certificates"]

    class TwentyYearsOn(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days=20 * 365)

    for module in (trust, revocation):
        monkeypatch.setattr(module, "datetime", TwentyYearsOn)
    for today in (sources, IMPOSTOR.sources()):
        anew = examine(pdf, issued=issued, previous=issued, roots=[], sources=today)
        assert anew.trusted.answer != "yes"
    assert verify_again(pdf, first.evidence) == first

    later = zlib.compress(json.dumps(kept | {"version": 2}).encode())
    for file, evidence, cause in (
        (pdf + b"\n", first.evidence, "another file"),
        (pdf, first.evidence[:-50], "damaged"),
        (pdf, later, "later version"),
    ):
        with pytest.raises(Refusal, match=cause):
            verify_again(file, evidence)

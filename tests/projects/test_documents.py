import io
import shutil
import subprocess

import pikepdf
import pytest

from config.demo.register import made_up_sketch
from core.models import Job
from core.services import trust
from core.services.files import read_stored
from formats.messages import Refusal, msg
from formats.signatures.demo import DemoAuthority
from projects.kinds import KINDS
from projects.models import Document
from projects.services import documents
from tests.samples import XADES, pdf_text
from tests.signers import edit, sign_externally
from tests.world import upload, work

AUTHORITY, STRANGER = DemoAuthority(), DemoAuthority("Obcy urząd (zmyślony)")
AUTHOR = {"author": "Osoba testowa", "licence": "00000"}
PASSWORD = "hasło-klucza-9"


@pytest.fixture
def materials(world):
    trust.add_roots(user=world.admin, upload=upload("root.der", AUTHORITY.root))
    materials = world.materials("P.1")
    world.agree(materials)
    return materials


@pytest.fixture
def issued(world, materials):
    return world.issue("contractor", "annex-4", **AUTHOR)


def pdf_of(document):
    return read_stored(Document.objects.get(pk=document.pk).file)


def key_of(user, authority=AUTHORITY):
    return authority.pkcs12(str(user), PASSWORD)


def send(world, role, document, way, **fields):
    return (
        world.api(role)
        .post(world.route(f"documents/{document.pk}/{way}/"), fields, "multipart")
        .json()
    )


def sign(world, role, document, key=None):
    return send(
        world,
        role,
        document,
        "sign",
        key=upload("k.p12", key or key_of(world.users[role])),
        password=PASSWORD,
    )


def verify(world, data, role="staff"):
    answer = (
        world.api(role).post("/api/v1/verify/", {"file": upload("x.pdf", data)}, "multipart").json()
    )
    return answer["match"], answer["current"]


def test_a_draft_is_watermarked_and_an_issued_document_is_numbered_pdfa(world, materials):
    draft = world.document("contractor", "annex-4", **AUTHOR)
    work()
    assert "PROJEKT" in pdf_text(pdf_of(draft)).replace(" ", "")
    assert verify(world, pdf_of(draft)) == ("unknown", False)
    issued = world.issue("contractor", "annex-4", **AUTHOR)
    assert (issued.pk, issued.number, issued.state) == (draft.pk, "1804/Z4/1", "issued")
    assert "PROJEKT" not in pdf_text(pdf_of(issued)).replace(" ", "")
    pdf = pikepdf.open(io.BytesIO(pdf_of(issued)))
    assert (
        pdf.open_metadata().pdfa_status,
        pdf.Root.AcroForm.SigFlags,
        len(pdf.Root.AcroForm.Fields),
    ) == ("2B", 3, 2)


def test_what_is_issued_is_what_was_read(world, materials):
    draft = world.document("contractor", "annex-4", **AUTHOR)
    world.agree(materials, "zmiana")
    with pytest.raises(Refusal, match="data has changed"):
        documents.issue(user=world.contractor, document=draft)


def test_an_issued_document_never_changes_and_a_new_version_supersedes_it(world, materials, issued):
    first = pdf_of(issued)
    world.agree(materials, "zmiana")
    assert (
        "never deleted"
        in world.api("contractor").delete(world.route(f"documents/{issued.pk}/")).text
    )
    assert "records have changed" in world.browser("staff").get(issued.get_absolute_url()).text
    second = world.issue("contractor", "annex-4", **AUTHOR)
    assert (second.number, second.supersedes, pdf_of(issued)) == ("1804/Z4/2", issued, first)
    assert "zastępuje dokument nr 1804/Z4/1" in pdf_text(pdf_of(second))
    assert (verify(world, first), verify(world, pdf_of(second))) == (
        ("latest", False),
        ("latest", True),
    )
    assert (
        "not waiting for your signature" in sign(world, "contractor", issued)["non_field_errors"][0]
    )


def test_a_failed_print_keeps_its_number_and_issuing_twice_takes_one(world, materials, monkeypatch):
    def jam(*args):
        raise Refusal(msg("paper jam"))

    with monkeypatch.context() as patch:
        patch.setattr(KINDS["annex-4"], "render", jam)
        stuck = world.issue("contractor", "annex-4", **AUTHOR)
    assert (stuck.state, stuck.job.state) == ("issuing", Job.State.FAILED)
    world.agree(world.materials("P.1804.2020.77"))  # Later changes must not hide the way out.
    page = world.browser("contractor").get(stuck.get_absolute_url()).text
    assert ("Issue it again" in page, "It gets a number" in page) == (True, False)
    assert "must be issued again" in world.browser("staff").get(stuck.get_absolute_url()).text
    for _ in range(2):
        documents.issue(user=world.contractor, document=stuck)
    work()
    world.issue("contractor", "annex-4", **AUTHOR)
    assert [document.number for document in Document.objects.all()] == ["1804/Z4/2", "1804/Z4/1"]


def test_two_signers_in_turn_and_the_key_is_kept_nowhere(world, issued, settings, tmp_path):
    assert "not waiting for your" in sign(world, "geodeta", issued)["non_field_errors"][0]
    key = key_of(world.contractor)
    assert (
        "password is wrong"
        in send(world, "contractor", issued, "sign", key=upload("k.p12", key), password="x")[
            "non_field_errors"
        ][0]
    )
    assert sign(world, "contractor", issued, key)["state"] == "accepted"
    once = pdf_of(issued)
    assert world.api("geodeta").get(world.route("documents/?mine=true")).json()["count"] == 1
    twice = sign_externally(once, key_of(world.geodeta), PASSWORD)
    assert (
        send(world, "geodeta", issued, "signed", file=upload("podpisany.pdf", twice))["state"]
        == "accepted"
    )
    assert (Document.objects.get().state, pdf_of(issued)) == ("signed", twice)
    assert (verify(world, twice), verify(world, once), verify(world, edit(twice))) == (
        ("latest", True),
        ("earlier", True),
        ("altered", False),
    )
    assert verify(world, twice, "rival") == ("unknown", False)
    stored = [path.read_bytes() for path in settings.DATA_DIR.rglob("*") if path.is_file()]
    assert not any(key in content or PASSWORD.encode() in content for content in stored)
    if not shutil.which("pdfsig"):
        pytest.skip("pdfsig (poppler-utils) is not installed")
    (tmp_path / "a.pdf").write_bytes(twice)
    report = subprocess.run(
        ["pdfsig", "-nocert", tmp_path / "a.pdf"], capture_output=True, text=True
    ).stdout
    assert report.count("Signature is Valid") == 2


@pytest.mark.parametrize(
    ("forge", "finding"),
    [
        (lambda pdf, other, signed: signed(edit(pdf)), "only_signatures"),
        (lambda pdf, other, signed: edit(signed(pdf)), "only_signatures"),
        (lambda pdf, other, signed: signed(other), "extends"),
        (lambda pdf, other, signed: pdf, "intact"),
    ],
    ids=["edited before signing", "edited after signing", "another document", "not signed"],
)
def test_a_wrong_file_is_rejected_by_the_right_finding(world, issued, forge, finding):
    other = pdf_of(world.issue("staff", "annex-2"))
    forged = forge(
        pdf_of(issued), other, lambda pdf: sign_externally(pdf, key_of(world.contractor), PASSWORD)
    )
    answer = send(world, "contractor", issued, "signed", file=upload("x.pdf", forged))
    assert (answer["state"], answer["findings"][finding]["answer"]) == ("rejected", "no")
    assert Document.objects.get(pk=issued.pk).next_signer == "contractor"
    assert world.api("staff").get(answer["file"]).getvalue() == forged


@pytest.mark.parametrize(
    ("signer", "authority", "finding"),
    [("contractor", STRANGER, "trusted"), ("staff", AUTHORITY, "identity")],
)
def test_an_untrusted_or_another_signer_goes_to_a_person(world, issued, signer, authority, finding):
    answer = sign(world, "contractor", issued, key_of(world.users[signer], authority))
    assert (
        answer["state"],
        [name for name, found in answer["findings"].items() if found["answer"] != "yes"],
    ) == ("undecided", [finding])
    assert "awaiting a decision" in sign(world, "contractor", issued)["non_field_errors"][0]
    decision = (
        world.api("staff")
        .patch(answer["file"], {"accept": False, "grounds": "Nieznany wystawca."})
        .json()
    )
    assert decision["state"] == "rejected"
    assert sign(world, "contractor", issued)["state"] == "accepted"


def test_a_scan_counts_unverified_and_xades_needs_someone_elses_decision(world, issued):
    for wrong, cause in ((pdf_of(issued), "not a scan"), (b"tekst", "not a readable PDF")):
        assert (
            cause
            in send(world, "contractor", issued, "scan", file=upload("s.pdf", wrong))[
                "non_field_errors"
            ][0]
        )
    send(world, "contractor", issued, "scan", file=upload("skan.png", made_up_sketch("x")))
    assert "not machine-verified" in world.browser("manager").get(issued.get_absolute_url()).text
    answer = send(world, "geodeta", issued, "signed", file=upload("x.xades", XADES))
    decision = {"accept": True, "grounds": "Sprawdzono w programie dostawcy."}
    assert world.api("geodeta").patch(answer["file"], decision).status_code == 403
    world.browser("manager").post(
        f"{issued.get_absolute_url()}signatures/{answer['id']}/decide/", decision
    )
    assert (Document.objects.get().state, issued.signatures.last().decided_by) == (
        "signed",
        world.manager,
    )


def test_a_transformations_report_is_issued_and_signed(world, materials):
    document = world.issue("contractor", "annex-5", run=world.run().pk)
    assert all(
        item in pdf_text(pdf_of(document)) for item in ("Dokument nr 1804/Z5/1", "Wynik POZYTYWNY")
    )
    assert sign(world, "contractor", document)["state"] == "accepted"
    assert Document.objects.get().state == "signed"


def scan(world, role, document, content):
    return send(world, role, document, "scan", file=upload("skan.pdf", content))


def test_a_change_of_role_lets_nobody_sign_for_both_sides(world, issued):
    sign(world, "contractor", issued)
    world.api("manager").patch(
        world.route(f"members/{world.contractor.memberships.get().pk}/"),
        {"role": "geodeta", "contractor": None},
    )
    assert "for another party" in str(sign(world, "contractor", issued))
    assert "for another party" in str(scan(world, "contractor", issued, made_up_sketch("x")))
    assert world.api("contractor").get(world.route("documents/?mine=true")).data["count"] == 0
    assert "your turn" not in world.browser("contractor").get(issued.get_absolute_url()).text
    assert sign(world, "geodeta", issued)["state"] == "accepted"


def test_no_issued_pdf_passes_for_a_scan(world, issued):
    own, other = pdf_of(issued), pdf_of(world.issue("staff", "annex-2"))
    for wrong in (edit(own), sign_externally(own, key_of(world.staff), PASSWORD), other):
        assert "not a scan" in str(scan(world, "contractor", issued, wrong))
    assert verify(world, edit(own)) == ("altered", False)


def test_one_scan_serves_both_signers_but_not_the_next_version(world, issued):
    picture = made_up_sketch("x")
    for role in ("contractor", "geodeta"):
        assert scan(world, role, issued, picture)["state"] == "accepted"
    second = world.issue("contractor", "annex-4", **AUTHOR)
    assert "earlier version, 1804/Z4/1" in str(scan(world, "contractor", second, picture))


def test_a_decision_must_say_which_it_is(world, issued):
    answer = send(world, "contractor", issued, "signed", file=upload("x.xades", XADES))
    url = f"{issued.get_absolute_url()}signatures/{answer['id']}/decide/"
    states = []
    for choice in ({}, {"accept": "false"}):
        world.browser("staff").post(url, {"grounds": "Sprawdzono.", **choice})
        states.append(issued.signatures.get().state)
    assert states == ["undecided", "rejected"]


def test_no_browser_keeps_a_picture_of_personal_data(world):
    document = world.issue("contractor", "annex-6", protocol=world.protocol().pk)
    answer = world.browser("staff").get(f"{document.get_absolute_url()}picture/")
    assert (answer.status_code, answer["Cache-Control"]) == (200, "no-store")


def test_a_draft_that_a_colleague_changed_is_not_issued_unread(world, materials):
    read = world.document("contractor", "annex-4", **AUTHOR)
    work()
    client = world.browser("contractor")
    assert f'name="read" value="{read.data_id}"' in client.get(read.get_absolute_url()).text
    world.document("colleague", "annex-4", **AUTHOR | {"author": "Inna osoba testowa"})
    page = client.post(f"{read.get_absolute_url()}issue/", {"read": read.data_id}, follow=True)
    assert ("Read it again" in page.text, Document.objects.get().number) == (True, "")


def test_a_signer_hears_that_their_signature_was_rejected(world, issued):
    signature = send(world, "contractor", issued, "signed", file=upload("a.xades", XADES))
    url = world.route(f"documents/{issued.pk}/signatures/{signature['id']}/")
    world.api("staff").patch(url, {"accept": False, "grounds": "obcy certyfikat"})
    assert "was rejected" in world.api("contractor").get("/api/v1/notices/").text


def test_a_draft_says_what_comes_next_and_who_does_it(world, materials):
    url = world.document("contractor", "annex-4", **AUTHOR).get_absolute_url()
    work()
    assert "Look through its pages, then issue it" in world.browser("contractor").get(url).text
    assert "Who may issue it: Contractor." in world.browser("staff").get(url).text


@pytest.mark.parametrize("way", ["sign", "signed", "scan"])
def test_a_signing_form_opens_only_in_turn(world, issued, way):
    url = f"{issued.get_absolute_url()}{way}/"
    assert world.browser("contractor").get(url).status_code == 200
    early = world.browser("geodeta").get(url, follow=True).text
    assert ("not waiting for your signature" in early, "next to sign" in early) == (True, True)
    sign(world, "contractor", issued, key_of(world.contractor, STRANGER))
    again = world.browser("contractor").get(url, follow=True).text
    assert ("still awaiting a decision" in again, "next to sign" in again) == (True, False)


def test_an_administrator_is_not_told_that_there_are_no_documents(world, issued):
    assert "only as one of its members" in world.browser("admin").get(world.page("documents/")).text


def test_a_draft_whose_pdf_failed_is_not_offered_for_issue(world, materials, monkeypatch):
    monkeypatch.setattr(KINDS["annex-4"], "render", lambda *arguments: 1 / 0)
    url = world.document("contractor", "annex-4", **AUTHOR).get_absolute_url()
    work()
    page = world.browser("contractor").get(url).text
    assert ("Issue the document" in page, "Update the draft to try again" in page) == (False, True)


def test_an_altered_file_is_not_shown_with_the_documents_state(world, issued):
    altered = upload("x.pdf", edit(pdf_of(issued)))
    page = world.browser("staff").post("/verify/", {"file": altered}).text
    assert ("The genuine document:" in page, "Awaiting signatures" in page) == (True, False)

"""What is kept and shown of a signature, a project's requirement, and examining again."""

import io
from datetime import timedelta
from functools import cache

import pikepdf
import pytest
from django.utils import timezone

from archive.export.layout import folders_of
from config.demo.register import made_up_sketch
from core.models import TrustedRoot
from core.reference.kinds import KINDS
from core.services import files, trust
from core.services.reference import Terminal
from formats.confined import Failed
from formats.messages import msg
from formats.signatures import add_signature_fields
from formats.signatures.demo import DemoAuthority, certificate_of, seal_reason
from projects.models import Document, Project, Signature
from projects.services import revisions
from projects.signatures import examining, judging
from tests.samples import XADES
from tests.signers import edit, sign_externally
from tests.signing_programs import sign_with
from tests.world import upload
from tests.xades import countersign, sign_xades

AUTHORITY = DemoAuthority()
CONTRACTOR, GEODETA = "Contractor Testowy", "Geodeta Testowy"
GROUNDS = {"grounds": "Sprawdzono w programie dostawcy."}


@cache
def blank():
    pdf, output = pikepdf.new(), io.BytesIO()
    pdf.add_blank_page()
    pdf.save(output)
    return add_signature_fields(output.getvalue(), ["Podpis1", "Podpis2"])


@cache
def key(name=CONTRACTOR, **options):
    return AUTHORITY.pkcs12(name, "", **options)


@cache
def signed(kind="qualified", name=CONTRACTOR):
    if kind == "zaufany":
        return sign_externally(blank(), AUTHORITY.seal_pkcs12(""), "", reason=seal_reason(name))
    return sign_externally(blank(), key(name, qualified=kind == "qualified"), "")


def issued_as(world, pdf):
    """An Annex 4 that waits for the contractor, with these bytes in place of its print."""
    draft = world.document("contractor", "annex-4", author="Osoba testowa", licence="00000")
    stored = files.store(pdf)
    Document.objects.filter(pk=draft.pk).update(
        state="issued", number="1804/Z4/1", next_signer="contractor", original=stored, file=stored
    )
    return Document.objects.get(pk=draft.pk)


@pytest.fixture
def document(world):
    return issued_as(world, blank())


def install(kind, content):
    return Terminal(KINDS[kind]).add([upload("plik", content)])


@pytest.fixture
def listed(db):
    install("trusted-list", AUTHORITY.trusted_list())


def send(world, document, content, role="contractor", way="signed"):
    url = world.route(f"documents/{document.pk}/{way}/")
    return world.api(role).post(url, {"file": upload("x.pdf", content)}, "multipart").json()


def again(world, answer, role="contractor"):
    return world.api(role).post(f"{answer['file']}examine/")


def require(world, level):
    assert (
        world.api("manager").patch(world.route(), {"required_signature": level}).status_code == 200
    )


def states(answer):
    (signer,) = answer["signers"]
    return [signer[name]["state"] for name in ("level", "timestamp", "revocation")]


def page_of(world, document, role="staff"):
    return world.browser(role).get(document.get_absolute_url()).text


def stored_by_the_release(world, document, content, state, role="contractor", **answers):
    """The release kept five findings, no evidence, and nothing of a signer's level."""
    found = {
        name: {"answer": answers.get(name, "yes"), "detail": msg("Dawny wynik.").to_json()}
        for name in ("extends", "only_signatures", "intact", "trusted", "identity")
    }
    signer = {"name": "Osoba", "issuer": "Urząd", "signed_at": "", "seal": False}
    signer |= {"intact": found["intact"], "trusted": found["trusted"]}
    signature = Signature.objects.create(
        project=world.project,
        contractor=world.firm,
        document=document,
        role=role,
        user=world.users[role],
        method="upload",
        name="x.pdf",
        file=files.store(content),
        examination=found | {"signers": [signer]},
        state=state,
    )
    if state == "accepted":
        Document.objects.filter(pk=document.pk).update(file=signature.file, next_signer="geodeta")
    shown = world.api("staff").get(world.route(f"documents/{document.pk}/")).json()
    return shown["signatures"][-1]


@pytest.mark.parametrize(
    ("kind", "required", "state"),
    [
        ("neither", "", "accepted"),
        ("neither", "qualified_or_zaufany", "rejected"),
        ("zaufany", "qualified_or_zaufany", "accepted"),
        ("zaufany", "qualified", "rejected"),
        ("qualified", "qualified", "accepted"),
    ],
)
def test_a_signature_is_held_to_the_projects_requirement(
    world, document, listed, kind, required, state
):
    require(world, required)
    form = world.browser("contractor").get(f"{document.get_absolute_url()}signed/").text
    assert ("This project requires" in form) == bool(required)
    answer = send(world, document, signed(kind))
    assert (answer["state"], states(answer)) == (state, [kind, "absent", "not checked"])
    page = page_of(world, document)
    assert '<span class="badge warn">not checked</span>' in page
    assert "00000000000" not in page + str(answer)
    if state == "rejected":
        assert '<p class="notice error">This project requires' in page
        assert "This project requires" in answer["findings"]["required"]["detail"]
        assert (
            world.api("staff").patch(answer["file"], GROUNDS | {"accept": True}).status_code == 400
        )


def test_a_level_that_cannot_be_told_goes_to_a_person(world, document):
    trust.add_roots(user=world.admin, upload=upload("root.der", AUTHORITY.root))
    require(world, "qualified")
    answer = send(world, document, signed())
    assert (answer["state"], answer["findings"]["required"]["answer"]) == ("undecided", "unknown")
    decided = world.api("staff").patch(answer["file"], GROUNDS | {"accept": True}).json()
    assert decided["state"] == "accepted"


def test_nobody_accepts_a_waiting_signature_below_a_new_requirement(world, document, listed):
    answer = send(world, document, signed("zaufany", "Inna Osoba"))
    assert (answer["state"], answer["findings"]["identity"]["answer"]) == ("undecided", "unknown")
    require(world, "qualified")
    refused = world.api("staff").patch(answer["file"], GROUNDS | {"accept": True})
    assert "This one is podpis zaufany" in refused.text


def test_under_a_requirement_only_a_declarant_signs_by_hand(world, document):
    require(world, "qualified")
    scan = made_up_sketch("x")
    assert "scan of a hand signature is not" in str(send(world, document, scan, way="scan"))
    Document.objects.update(signers=["declarant", "contractor"], next_signer="declarant")
    assert send(world, document, scan, way="scan")["state"] == "accepted"


def test_the_requirement_is_a_guarded_setting_with_a_history(world):
    url, manager = world.page("settings/"), world.browser("manager")
    values = {k: v for k, v in manager.get(url).context["form"].initial.items() if v}
    seen = revisions.current(world.project)
    manager.post(url, values | {"required_signature": "qualified", "seen": seen})
    stale = manager.post(url, values | {"required_signature": "", "seen": seen})
    assert "someone has changed this" in stale.text
    assert manager.post(url, values).status_code == 302
    assert world.api("staff").patch(world.route(), {"required_signature": ""}).status_code == 403
    assert Project.objects.get(pk=world.project.pk).required_signature == "qualified"
    assert "Only a qualified signature" in world.api("staff").get(world.route("history/")).text


def test_an_invalid_time_stamp_is_left_to_a_person(world, document, listed):
    send(world, document, signed())
    examination = Signature.objects.get(state="accepted").examination
    examination["signers"][0]["timestamp"]["state"] = "invalid"
    assert judging.state_of(examination) == "undecided"


def test_a_revoked_certificate_is_rejected_for_good(world, document, listed):
    install("crls", AUTHORITY.crl([certificate_of(key(CONTRACTOR, qualified=True), "")]))
    answer = send(world, document, signed())
    assert (answer["state"], states(answer)[2]) == ("rejected", "revoked")
    assert "certificate was revoked" in again(world, answer).text
    assert "Examine again" not in page_of(world, document)


def test_the_evidence_verifies_a_signature_whose_certificate_has_expired(world, document):
    lapsed = sign_with("pdfbox", blank(), key(qualified=True, days=(-10, -1)), "")
    answer = send(world, document, lapsed)
    assert answer["state"] == "undecided"
    Signature.objects.update(created_at=timezone.now() - timedelta(5))
    install("trusted-list", AUTHORITY.trusted_list(days=(-30, 180)))
    assert again(world, answer).json()["state"] == "accepted"
    Terminal(KINDS["trusted-list"]).remove("ZZ")
    verified = world.api("geodeta").get(f"{answer['file']}verify/").json()
    assert (verified["valid"], verified["from_evidence"]) == (True, True)
    assert states(verified)[0] == "qualified"
    for file, agrees in ((lapsed, True), (signed(), False)):
        page = world.browser("staff").post("/verify/", {"file": upload("x.pdf", file)}).text
        assert ("The signature verifies" in page) == agrees
    exported = {one.sha256 for folder in folders_of(world.project.pk) for one in folder.entries}
    assert Signature.objects.get().evidence_id in exported


def test_what_the_release_did_not_check_is_not_shown_as_good(world, document):
    trust.add_roots(user=world.admin, upload=upload("root.der", AUTHORITY.root))
    answer = stored_by_the_release(world, document, signed(), "accepted")
    assert states(answer) == ["unknown", "not checked", "not checked"]
    assert page_of(world, document).count('<span class="badge warn">not checked</span>') == 2
    url = f"{document.get_absolute_url()}signatures/{answer['id']}/verify/"
    page = world.browser("staff").get(url).text
    assert ("The signature verifies" in page, "No evidence was kept" in page) == (True, True)
    TrustedRoot.objects.all().delete()
    assert "cannot confirm" in world.browser("staff").get(url).text


def test_a_podpis_zaufany_that_the_release_rejected_is_accepted_on_record(world, shared):
    issued, previous, real, root = (
        (shared / "signatures" / name).read_bytes()
        for name in ("issued.pdf", "previous.pdf", "pz.pdf", "root.cer")
    )
    document = issued_as(world, issued)
    trust.add_roots(user=world.admin, upload=upload("root.cer", root))
    stored_by_the_release(world, document, previous, "accepted")
    answer = stored_by_the_release(
        world, document, real, "rejected", "geodeta", intact="no", trusted="unknown"
    )
    assert again(world, answer, "contractor").status_code == 403
    first = again(world, answer, "staff").json()
    doubts = [name for name, found in first["findings"].items() if found["answer"] != "yes"]
    assert (first["state"], doubts) == ("undecided", ["identity"])
    world.geodeta.first_name, world.geodeta.last_name = first["signers"][0]["name"].split(" ", 1)
    world.geodeta.save()
    second = again(world, answer, "geodeta").json()
    assert [
        (one["user"], one["earlier_state"], one["result"]) for one in second["reexaminations"]
    ] == [
        ("staff", "rejected", "undecided"),
        ("geodeta", "undecided", "accepted"),
    ]
    assert second["reexaminations"][0]["earlier_findings"]["intact"]["answer"] == "no"
    document.refresh_from_db()
    assert (document.state, files.read_stored(document.file)) == ("signed", real)
    assert "The result before: rejected" in page_of(world, document)
    assert "Repeated examination" in world.api("staff").get(world.route("history/")).text


@pytest.mark.parametrize("meanwhile", ["signed", "superseded", "left"])
def test_examining_again_accepts_nothing_that_is_no_longer_awaited(
    world, document, listed, meanwhile
):
    answer = stored_by_the_release(world, document, signed(), "rejected", intact="no")
    if meanwhile == "signed":
        assert send(world, document, signed("neither"))["state"] == "accepted"
    elif meanwhile == "superseded":
        Document.objects.update(state="superseded", next_signer="")
    else:
        world.contractor.memberships.all().delete()
    before = list(Document.objects.values())
    late = again(world, answer, "staff").json()
    assert (late["state"], late["findings"]["awaited"]["answer"]) == ("rejected", "no")
    assert (late["findings"]["intact"]["answer"], list(Document.objects.values())) == (
        "yes",
        before,
    )


def test_the_program_does_not_overturn_a_person_nor_add_a_second_case(world, document):
    old = stored_by_the_release(world, document, signed("neither"), "rejected", intact="no")
    answer = send(world, document, signed())
    assert "still awaiting a decision" in again(world, old).text
    world.api("staff").patch(answer["file"], GROUNDS | {"accept": False})
    install("trusted-list", AUTHORITY.trusted_list())
    assert "decision is final" in again(world, answer).text
    assert {signature.state for signature in Signature.objects.all()} == {"rejected"}


def test_a_failed_examination_accepts_nothing(world, document, listed, monkeypatch):
    def fail(*arguments, **options):
        raise Failed

    forged = send(world, document, edit(signed()))
    monkeypatch.setattr(examining, "confined", fail)
    assert "could not be examined" in again(world, forged).text
    assert send(world, document, b"%PDF-1.7 inny")["state"] == "rejected"
    assert send(world, document, signed())["state"] == "undecided"
    assert [one.state for one in Signature.objects.all()] == ["rejected", "rejected", "undecided"]


def test_xades_is_called_unverified_only_where_it_is(world, document, listed):
    unread = send(world, document, XADES)
    assert "XAdES file, not machine-verified" in page_of(world, document)
    world.api("staff").patch(unread["file"], GROUNDS | {"accept": False})
    first = sign_xades(blank(), key(qualified=True), "")
    both = countersign(first, key(GEODETA, qualified=True), "")
    answers = [send(world, document, first), send(world, document, both, "geodeta")]
    assert [(one["state"], states(one)[0]) for one in answers] == [("accepted", "qualified")] * 2
    assert page_of(world, document).count("not machine-verified") == 1
    assert world.api("staff").get(f"{answers[1]['file']}verify/").json()["valid"]

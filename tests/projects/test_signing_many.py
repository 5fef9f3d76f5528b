"""Several documents signed at once: with one key, or elsewhere and uploaded together."""

import io
import zipfile

import pytest

from core.services import trust
from core.services.files import read_stored
from formats.signatures.demo import DemoAuthority
from projects import signing_queue
from projects.models import Activity, Document, Signature
from projects.services import signing_many
from tests.signers import edit, sign_externally
from tests.world import upload
from tests.xades import countersign, sign_xades

AUTHORITY = DemoAuthority()
AUTHOR = {"author": "Osoba testowa", "licence": "00000"}
KEYS = {
    role: AUTHORITY.pkcs12(f"{role.title()} Testowy", "x")
    for role in ("contractor", "geodeta", "rival")
}


@pytest.fixture
def two(world):
    """Two documents that wait for the contractor."""
    trust.add_roots(user=world.admin, upload=upload("root.der", AUTHORITY.root))
    world.agree(world.materials("P.1"))
    first = world.issue("contractor", "annex-4", **AUTHOR)
    Document.objects.update(subject="another")  # Or the next would supersede it.
    return [first, world.issue("contractor", "annex-4", **AUTHOR)]


def pdf_of(document):
    return read_stored(Document.objects.get(pk=document.pk).file)


def shown(documents):
    return [f"{document.pk}:{document.file_id}" for document in documents]


def sign(world, role, documents, password="x"):
    fields = {"documents": documents, "key": upload("k.p12", KEYS[role]), "password": password}
    return world.api(role).post(world.route("to-sign/sign/"), fields, "multipart").json()


def send(world, role, files):
    fields = {"files": [upload(name, data) for name, data in files.items()]}
    return world.api(role).post(world.route("to-sign/signed/"), fields, "multipart").json()


def outcomes(answer):
    return [(row["outcome"], row["document"]) for row in answer["results"]]


def packed(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_one_key_signs_all_on_the_page_and_a_wrong_password_none(world, two):
    client, url = world.browser("contractor"), world.page("documents/sign/")
    assert all(url in client.get(page).text for page in ("/", world.page("documents/")))
    assert all(f'value="{value}" checked' in client.get(url).text for value in shown(two))

    def post(chosen, password):
        key = upload("k.p12", KEYS["contractor"])
        return client.post(url, {"shown": chosen, "key": key, "password": password}).text

    refused = post(shown(two[:1]), "wrong")
    assert (refused.count("password is wrong"), refused.count('" checked')) == (1, 1)
    assert "Choose at least one" in post([], "x")
    assert not Signature.objects.exists()
    assert "Signatures accepted: 2 of 2." in post(shown(two), "x")
    assert url not in client.get("/").text
    assert "No document is waiting" in client.get(url).text


def test_only_what_was_shown_and_is_the_users_to_sign_is_signed(world, two):
    first, second = two
    seen = shown(two)
    assert outcomes(sign(world, "rival", seen)) == [("unknown", None)] * 2
    assert outcomes(sign(world, "geodeta", seen)) == [("refused", first.pk), ("refused", second.pk)]
    assert outcomes(sign(world, "contractor", seen[:1])) == [("accepted", first.pk)]
    (stale,) = sign(world, "geodeta", seen[:1])["results"]
    assert (stale["outcome"], "has changed" in stale["reasons"][0]) == ("refused", True)
    (row,) = world.api("geodeta").get(world.route("to-sign/")).json()["results"]
    fresh = f"{row['id']}:{row['sha256']}"
    assert outcomes(sign(world, "geodeta", [seen[1], fresh]))[1] == ("accepted", first.pk)
    assert Signature.objects.count() == 2


def test_files_are_matched_by_their_bytes_and_a_bad_one_loses_no_other(world, two):
    first, second = two
    answer = world.browser("contractor").get(world.page("documents/to-sign/"))
    with zipfile.ZipFile(io.BytesIO(answer.getvalue())) as archive:
        pdfs = {name: archive.read(name) for name in archive.namelist()}
    assert pdfs == {document.file_name: pdf_of(document) for document in two}
    key = KEYS["contractor"]
    folder = {
        "a/altered.pdf": sign_externally(edit(pdf_of(first)), key, "x"),
        f"a/{second.file_name}": sign_externally(pdf_of(first), key, "x"),
        "a/unsigned.pdf": pdf_of(second),
        "a/x.xades": sign_xades(pdf_of(second), key, "x", uri=first.file_name, digest="sha512"),
        "a/again.xml": sign_xades(pdf_of(second), key, "x", "text"),
        "a/foreign.xades": sign_xades(b"%PDF-1.7", key, "x", uri=first.file_name),
        "a/.DS_Store": b"\0\0\0\1Bud1",
    }
    files = {
        "cut.zip": packed(folder)[:-30],
        "all.zip": packed(folder),
        "notes.txt": b"",
        "b": b"%PDF-",
    }
    answer = send(world, "contractor", files)
    assert [(row["name"], row["outcome"], row["document"]) for row in answer["results"]] == [
        ("cut.zip", "refused", None),
        ("altered.pdf", "rejected", first.pk),
        (second.file_name, "accepted", first.pk),
        ("unsigned.pdf", "skipped", second.pk),
        ("x.xades", "accepted", second.pk),
        ("again.xml", "refused", second.pk),
        ("foreign.xades", "unknown", None),
        ("notes.txt", "unknown", None),
        ("b", "unknown", None),
    ]
    assert all(bool(row["reasons"]) == (row["outcome"] != "accepted") for row in answer["results"])
    assert Signature.objects.count() == 3


def test_a_document_that_the_user_may_not_see_is_unknown(world, two):
    pdf, key = pdf_of(two[0]), KEYS["rival"]
    files = {"a.pdf": pdf, "b.pdf": pdf + b"x", "c.xml": sign_xades(pdf, key, "x"), "d": b"%PDF-"}
    results = send(world, "rival", files)["results"]
    assert all(row | {"name": "d"} == results[-1] for row in results)
    empty = world.api("rival").get(world.route("to-sign/file/")).getvalue()
    assert zipfile.ZipFile(io.BytesIO(empty)).namelist() == []


@pytest.mark.parametrize("ways", ["xades pades", "pades xades", "xades counter"])
def test_pades_and_xades_follow_one_another(world, two, ways):
    document, data = two[0], b""
    for role, way in zip(("contractor", "geodeta"), ways.split(), strict=True):
        signer = {"xades": sign_xades, "pades": sign_externally, "counter": countersign}[way]
        data = signer(data if way == "counter" else pdf_of(document), KEYS[role], "x")
        page = world.browser(role).post(
            world.page("documents/signed/"), {"uploads": upload("f", data)}
        )
        assert "Signatures accepted: 1 of 1." in page.text
    assert Document.objects.get(pk=document.pk).state == "signed"


def test_limits_refuse_the_whole_and_a_long_queue_comes_in_parts(world, two, monkeypatch):
    good = sign_xades(pdf_of(two[0]), KEYS["contractor"], "x")
    many = packed({f"{number}.xades": good for number in range(signing_many.MAX_FILES + 1)})
    assert "at most 60 files" in str(send(world, "contractor", {"a.zip": many}))
    assert "no signed file" in str(send(world, "contractor", {"a.zip": packed({})}))
    assert "At most 30" in str(sign(world, "contractor", [f"{n}:{'0' * 64}" for n in range(31)]))
    monkeypatch.setattr(signing_many, "MAX_UPLOAD_BYTES", 100_000)
    swollen = send(world, "contractor", {"a.zip": packed({"a.pdf": bytes(200_000)})})
    assert "unpacks to more than" in swollen["results"][0]["reasons"][0]
    assert not Signature.objects.exists()
    monkeypatch.setattr(signing_queue, "MAX_TOTAL_BYTES", 1)
    page = world.browser("contractor").get(world.page("documents/signed/")).text
    assert "oldest documents: 1 of 2" in page


def test_downloading_a_personal_document_with_others_is_logged(world):
    document = world.issue("contractor", "annex-6", protocol=world.protocol().pk)
    role = next(one for one in document.signers if one != "declarant")
    Document.objects.update(next_signer="declarant")
    assert world.api("contractor").get(world.route("to-sign/")).json()["count"] == 0
    Document.objects.update(next_signer=role)
    before = Activity.objects.count()
    answer = world.api(role).get(world.route("to-sign/file/"))
    assert zipfile.ZipFile(io.BytesIO(answer.getvalue())).namelist() == [document.file_name]
    assert Activity.objects.count() == before + 1

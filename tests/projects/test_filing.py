"""The download with the sheet of signatures."""

import hashlib
import io
import zipfile

import pikepdf
import pytest
from django.utils import translation
from PIL import Image, ImageChops

from core.services import files, trust
from core.services.files import read_stored
from formats.signatures.demo import DemoAuthority
from projects.filing import scans
from projects.models import Document, Signature
from projects.services import signing
from protocols import privacy
from tests.pdfa import pdfa_faults, structure
from tests.samples import XADES, pdf_text
from tests.world import upload
from tests.xades import sign_xades

AUTHORITY = DemoAuthority()


def not_checked():
    with translation.override("pl"):
        return translation.pgettext("of a signature", "not checked")


def fresh(document):
    return Document.objects.get(pk=document.pk)


def picture(pages=1, size=(60, 80)):
    first, *others = (Image.new("L", size, page) for page in range(pages))
    first.save(buffer := io.BytesIO(), "TIFF", save_all=True, append_images=others)
    return buffer.getvalue()


def sign(world, user, document):
    trust.add_roots(user=world.admin, upload=upload("root.der", AUTHORITY.root))
    key = upload("k.p12", AUTHORITY.pkcs12(str(user), "x"))
    return signing.sign_with_key(user=user, document=fresh(document), key=key, password="x")


def download(client, url):
    with zipfile.ZipFile(io.BytesIO(client.get(url).getvalue())) as archive:
        (_, copy), *originals = ((name, archive.read(name)) for name in archive.namelist())
    return copy, dict(originals)


def of(world, document):
    return download(world.api("staff"), world.route(f"documents/{document.pk}/bundle/"))


@pytest.fixture
def annex4(world):
    world.agree(world.materials("P.1"))
    return world.issue("contractor", "annex-4", author="Osoba testowa", licence="00000")


def test_annex_6_comes_with_its_sheet_the_declarants_scan_and_the_signed_bytes(world, monkeypatch):
    world.contractor.licence = "<b>12345</b>"
    world.contractor.save()
    document = world.issue("contractor", "annex-6", protocol=world.protocol().pk)
    scan = picture(2)
    signing.upload_scan(user=world.contractor, document=document, upload=upload("../a.exe", scan))
    sign(world, world.contractor, document)
    exact, openings = read_stored(fresh(document).file), []
    monkeypatch.setattr(privacy, "reveal", lambda access, protocol: openings.append(access.user))

    url = f"{document.get_absolute_url()}bundle/"
    copy, originals = download(world.browser("staff"), url)
    assert originals == {"oryginaly/1804-Z6-1.pdf": exact, "oryginaly/podpis-1-skan.bin": scan}
    assert world.browser("manager").get(url).status_code == 403
    assert openings == [world.staff]

    pages, _, sheet = pdf_text(copy).partition("Karta podpisów")
    assert "KOPIA DO AKT" in pages
    assert "Podpis odręczny: skan" in pages
    assert f"Podpisano elektronicznie: zob. kartę podpisów {world.contractor}" in pages
    for words in (
        "Dokument ma wszystkie podpisy",
        "<b>12345</b>",
        "strona 2 z 2",
        str(world.contractor),
    ):
        assert words in sheet
    assert all(hashlib.sha256(data).hexdigest() in sheet for data in (exact, scan))
    assert not_checked() in sheet.lower()
    assert pdfa_faults(copy) == set()
    with pikepdf.open(io.BytesIO(copy)) as pdf:
        kinds = [element.S for element in structure(pdf)]
        assert (kinds.count("/Figure"), kinds.count("/Form")) == (2, 0)
        assert "/AcroForm" not in pdf.Root


def test_a_xades_file_comes_beside_the_version_that_it_signs_with_the_decision(world, annex4):
    xades = signing.upload_signed(
        user=world.contractor, document=annex4, upload=upload("x.xades", XADES)
    )
    pages, _, sheet = pdf_text(of(world, annex4)[0]).partition("Karta podpisów")
    assert all(
        "czeka na rozstrzygnięcie" in one and "Brak podpisu" in one for one in (pages, sheet)
    )
    grounds = "Sprawdzono w innym programie, PESEL 44051401359"
    signing.decide(user=world.staff, signature=xades, accept=True, grounds=grounds)
    sign(world, world.geodeta, annex4)
    copy, originals = of(world, annex4)
    assert originals == {
        "oryginaly/1804-Z4-1.pdf": read_stored(fresh(annex4).file),
        "oryginaly/podpis-1/1804-Z4-1.pdf.xades": XADES.encode(),
        "oryginaly/podpis-1/1804-Z4-1.pdf": read_stored(annex4.original),
    }
    text = pdf_text(copy)
    assert "Sprawdzono w innym programie" in text
    assert str(world.staff) in text
    assert "44051401359" not in text


def test_a_xades_file_of_the_unsigned_pdf_comes_beside_that_pdf(world, annex4):
    sign(world, world.contractor, annex4)
    issued = read_stored(annex4.original)
    xades = sign_xades(issued, AUTHORITY.pkcs12(str(world.geodeta), "x"), "x")
    signing.upload_signed(user=world.geodeta, document=fresh(annex4), upload=upload("x", xades))
    assert of(world, annex4)[1]["oryginaly/podpis-2/1804-Z4-1.pdf"] == issued


def test_a_document_and_a_signature_of_the_release_have_a_sheet(world, annex4, shared):
    signature = sign(world, world.contractor, annex4)
    released = ("name", "issuer", "signed_at", "seal", "intact", "trusted")
    signers = [{key: one[key] for key in released} for one in signature.examination["signers"]]
    Signature.objects.update(examination=signature.examination | {"signers": signers})
    old = files.store((shared / "signatures/issued.pdf").read_bytes())
    Document.objects.update(original=old)
    copy, _ = of(world, annex4)
    text = pdf_text(copy)
    assert "Brakuje podpisów. Przyjęte podpisy: 1 z 2" in text
    assert text.count(f"{not_checked().capitalize()}.") == 2
    assert pdfa_faults(copy) == set()


def test_the_preview_shows_a_signature_in_its_box(world, annex4):
    def blue_pixels():
        jpeg = world.browser("staff").get(f"{annex4.get_absolute_url()}picture/").content
        red, _, blue = Image.open(io.BytesIO(jpeg)).split()
        return sum(ImageChops.subtract(blue, red).histogram()[40:])

    assert blue_pixels() == 0
    sign(world, world.contractor, annex4)
    assert blue_pixels() > 500


def test_a_draft_has_no_such_download(world):
    draft = world.document("staff", "annex-2")
    assert world.api("staff").get(world.route(f"documents/{draft.pk}/bundle/")).status_code == 404


def test_of_a_long_scan_the_first_and_last_pages_are_drawn(db, monkeypatch):
    monkeypatch.setattr(scans, "MAX_PAGES", 2)
    scan = scans.drawn(files.store(picture(5, (80, 60))))
    assert [(one.page, one.landscape) for one in scan.pictures] == [(1, True), (5, True)]
    assert not scan.whole


def test_a_scan_that_cannot_be_drawn_is_no_error(db):
    assert scans.drawn(files.store(b"%PDF-1.7 broken")) == scans.Scan(0, [])

from playwright.sync_api import expect

from config.demo.register import made_up_sketch
from tests.browser.steps import file, issue, key_of, sign_with_key
from tests.signers import sign_externally

REGISTER = "Wykaz operatów\nNr operatu;Rodzaj;Data;Obręb\nP.1804.2026.1;mapa zasadnicza;5 stycznia 2026;Zgoda\nP.1804.2026.2;mapa scaleniowa;2026-01-06;13\n"


def test_from_import_through_analysis_and_agreement_to_two_signatures(sign_in, accessible, demo):
    staff = sign_in("staff")
    staff.get_by_role("link", name="Importuj tabelę").click()
    staff.get_by_label("Plik").set_input_files(file("rejestr.csv", REGISTER.encode("cp1250")))
    staff.get_by_role("button", name="Wczytaj plik").click()
    expect(staff.get_by_role("cell", name="05.01.2026")).to_be_visible()
    accessible(staff)
    staff.get_by_role("button", name="Importuj").click()
    expect(staff.get_by_text("Zaimportowano. Nowe: 2.")).to_be_visible()
    accessible(staff)
    staff.goto("/projects/1/scans/upload/")
    staff.get_by_label("Pliki").set_input_files(
        [file("P.1804.2026.1_szkic.png", made_up_sketch("1")), file("pusty.png", b"")]
    )
    staff.get_by_role("button", name="Wgraj").click()
    expect(staff.locator("#refused")).to_contain_text("pusty.png: plik jest pusty")
    expect(staff.locator("#refused")).to_be_visible()
    expect(staff.locator("#matched")).to_have_text("1")

    contractor = sign_in("contractor")
    contractor.goto("/projects/1/analysis/?since=2026")
    contractor.get_by_role("link", name="Przejdź do kolejki").click()
    expect(contractor.get_by_alt_text("Strona skanu")).to_have_js_property("naturalWidth", 1000)
    expect(contractor.get_by_role("button", name="Następna")).to_be_hidden()
    accessible(contractor)
    for name, keys in (("P.1804.2026.1", ["1", "Enter"]), ("P.1804.2026.2", ["3", "4", "Enter"])):
        expect(contractor.get_by_role("heading", level=1)).to_contain_text(name)
        expect(contractor.get_by_label("nadaje się", exact=True)).to_be_focused()
        for key in keys:
            contractor.keyboard.press(key)
    expect(contractor.get_by_role("cell", name="Do uzgodnienia")).to_have_count(2)

    geodeta = sign_in("geodeta")
    geodeta.goto("/projects/1/analysis/?since=2026")
    geodeta.get_by_label("Zaznacz wszystkie pasujące (2)").check()
    geodeta.get_by_role("button", name="Uzgodnij lub zwróć").click()
    geodeta.get_by_label("uzgadniam").check()
    geodeta.get_by_role("button", name="Zapisz").click()
    expect(geodeta.get_by_role("cell", name="Uzgodnione")).to_have_count(2)

    contractor.reload()
    contractor.get_by_label("Zaznacz tę stronę").check()
    contractor.get_by_role("button", name="Drukuj załącznik nr 4").click()
    contractor.get_by_role("button", name="Utwórz projekt dokumentu").click()
    issue(contractor)
    sign_with_key(contractor, demo, "contractor")

    geodeta.goto(contractor.url)
    with geodeta.expect_download() as download:
        geodeta.get_by_role("link", name="Pobierz PDF").click()
    signed = sign_externally(
        download.value.path().read_bytes(),
        key_of(demo, "geodeta").read_bytes(),
        "demo",
    )
    geodeta.get_by_role("link", name="Karta lub podpis zaufany").click()
    geodeta.get_by_label("Plik").set_input_files(file("podpisany.pdf", signed))
    geodeta.get_by_role("button", name="Wgraj podpisany plik").click()
    expect(geodeta.get_by_role("heading", level=1)).to_contain_text("Podpisany")
    accessible(geodeta)

    staff.get_by_role("link", name="Sprawdź PDF").click()
    staff.get_by_label("Plik").set_input_files(file("podpisany.pdf", signed))
    staff.get_by_role("button", name="Sprawdź plik").click()
    expect(staff.get_by_text("Dokument jest aktualny.")).to_be_visible()

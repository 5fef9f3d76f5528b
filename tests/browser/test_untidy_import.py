import datetime

from playwright.sync_api import expect

from tests.browser.steps import file, issue
from tests.materials.workbooks import workbook
from tests.samples import pdf_text

HEAD = ["Lp.", "Nr operatu", "KERG/ZUDP", "Rodzaj", "Rok", "Data przyjęcia", "Obręb", "Półka"]
REGISTER = {
    "stary": [HEAD, [1, "P.1804.1931.9", "9/1931", "MZ", 1931, "", "Zgoda"]],
    "Styczeń": [
        ["Wykaz operatów (dane zmyślone)"],
        HEAD,
        [1, "P.1804.1931.1", "11/1930", "MZ", 1930, datetime.date(1931, 1, 5), "Zgoda", "A1"],
        [2, "P.1804.1931.1", "12/1930", "MZ", 1930, datetime.date(1931, 1, 5), "Zgoda", "A1"],
        [3, "P.1804.1931.2", "gru.30", "MZ", 1930, "I.1931", "Zgoda", "A2"],
        ["Razem:", 3],
    ],
    "Luty": [
        ["Obręb", "Data", "Identyfikator", "Rodzaj"],
        [13, "luty 1931", "P.1804.1931.3", "mapa scaleniowa"],
        ["Sporządził: (podpis)"],
    ],
    "Brudnopis": [["Identyfikator", "Obręb", "Data"], ["P.1804.1931.8", 13, 1931]],
    "Notatki": [["do sprawdzenia"]],
}


def test_from_an_untidy_workbook_to_an_issued_annex_4(sign_in, accessible):
    staff = sign_in("staff")
    staff.get_by_role("link", name="Importuj tabelę").click()
    staff.get_by_label("Plik").set_input_files(file("wykaz.xlsx", workbook(REGISTER, ["stary"])))
    staff.get_by_role("button", name="Wczytaj plik").click()
    expect(staff.get_by_role("alert")).to_contain_text("arkusz „Styczeń”, wiersz 5")
    accessible(staff)
    staff.get_by_label("Brudnopis").uncheck()
    staff.get_by_label("MZ", exact=True).select_option("mapa zasadnicza")
    staff.get_by_role("button", name="Wczytaj ponownie").click()
    staff.get_by_role("button", name="Pomiń błędne wiersze (1)").click()
    expect(staff.get_by_text("Pomijane wiersze (1)")).to_be_visible()
    staff.get_by_role("button", name="Importuj").click()
    expect(staff.get_by_text("Nowe: 2.")).to_contain_text("Pominięte wiersze: 1.")

    queue = "/projects/1/analysis/?q=P.1804.1931"
    contractor = sign_in("contractor", queue)
    contractor.get_by_role("link", name="Przejdź do kolejki").click()
    for name in ("P.1804.1931.1", "P.1804.1931.3"):
        expect(contractor.get_by_role("heading", level=1)).to_contain_text(name)
        contractor.get_by_label("nadaje się", exact=True).check()
        contractor.keyboard.press("Enter")
    expect(contractor.get_by_role("cell", name="Do uzgodnienia")).to_have_count(2)

    geodeta = sign_in("geodeta", queue)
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
    with contractor.expect_download() as download:
        contractor.get_by_role("link", name="Pobierz PDF").click()
    text = pdf_text(download.value.path().read_bytes())
    for words in ("KERG 11/1930", "KERG 12/1930", "mapa zasadnicza"):
        assert words in text
    assert [n for n in range(1, 10) if f"P.1804.1931.{n}" in text] == [1, 3]

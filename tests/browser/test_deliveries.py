from playwright.sync_api import expect

from config.demo.delivery import made_up_gml
from tests.browser.steps import file, issue, sign_with_key


def send(page, *, faulty):
    page.get_by_role("link", name="Przekaż pliki").click()
    content = made_up_gml("GESUT", faulty=faulty)
    page.get_by_label("Pliki lub archiwum ZIP").set_input_files(file("sieć.gml", content))
    page.get_by_role("button", name="Wyślij").click()


def test_from_an_upload_through_rejection_to_signed_acceptance(sign_in, accessible, demo):
    page = sign_in("contractor")
    accessible(page)
    page.get_by_role("navigation").get_by_role("link", name="Produkty").click()
    page.get_by_role("link", name="GESUT, 180404_2").click()
    send(page, faulty=True)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Wynik negatywny")
    expect(page.get_by_role("link", name="Przewód niedociągnięty do sieci")).to_be_visible()
    accessible(page)
    page.get_by_role("link", name="Przekazania i usterki").click()
    send(page, faulty=False)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Wynik pozytywny")

    staff = sign_in("geodeta")
    staff.goto("/")
    accessible(staff)
    staff.get_by_role("link", name="Zweryfikuj: GESUT").click()
    staff.get_by_role("link", name="Zgłoś usterkę").click()
    for label in ("Miejsce", "Opis", "Podstawa prawna lub umowna"):
        staff.get_by_label(label).fill("Przykład")
    staff.get_by_role("button", name="Zgłoś usterkę").click()
    page.goto(staff.url)
    page.get_by_label("Odpowiedź").fill("Zgodne ze szkicem")
    page.get_by_role("button", name="Wyślij odpowiedź").click()
    accessible(page)
    staff.get_by_role("button", name="Wycofaj").click()
    staff.get_by_role("button", name="Odbierz produkt").click()
    staff.get_by_role("button", name="Protokół odbioru").click()
    issue(staff)
    sign_with_key(staff, demo, "geodeta")
    page.goto("/")
    page.get_by_role("link", name="Podpisz lub rozstrzygnij").filter(has_text="GESUT").click()
    sign_with_key(page, demo, "contractor")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Podpisany")

from playwright.sync_api import expect

from config.demo.cadastre import made_up_cadastre
from config.demo.register import made_up_sketch
from tests.browser.steps import file, issue, sign_with_key
from tests.world import PERSON


def test_annex_7_from_the_register_to_the_signed_lists(sign_in, accessible, demo):
    page = sign_in("contractor")
    page.get_by_role("link", name="Porównaj ewidencję").click()
    page.get_by_label("Ewidencja").set_input_files(file("egib.swd", made_up_cadastre()))
    page.get_by_role("button", name="Porównaj").click()
    expect(page.get_by_text("Znalezione ponownie")).to_be_visible()
    accessible(page)
    page.goto("/projects/1/discrepancies/?obreb=180404_2.0013&state=open")
    accessible(page)
    page.locator("tbody a").first.click()
    accessible(page)
    page.go_back()
    page.get_by_label("Zaznacz wszystkie pasujące").check()
    page.get_by_role("button", name="Ustaw stan").click()
    page.get_by_label("Nieusunięta (NIE)").check()
    page.get_by_label("Przyczyna").fill("Brak dokumentów źródłowych")
    page.get_by_role("button", name="Zapisz").click()
    page.get_by_role("button", name="Załącznik nr 7 (PDF)").click()
    issue(page)
    sign_with_key(page, demo, "contractor")
    geodeta = sign_in("geodeta")
    geodeta.goto(page.url)
    sign_with_key(geodeta, demo, "geodeta")
    expect(geodeta.get_by_role("heading", level=1)).to_contain_text("Podpisany")


def test_annex_6_from_a_draft_to_the_signed_protocol(sign_in, accessible, demo):
    page = sign_in("contractor")
    page.get_by_role("navigation").get_by_role("link", name="Grunty bez właściciela").click()
    page.get_by_role("link", name="Nowy protokół").click()
    accessible(page)
    page.select_option("[name=obreb]", label="0007 Pełkinie")
    for name in ("parcels", "informants", "land_use", "buildings", "structures", "devices"):
        page.fill(f"[name={name}]", "15/2" if name == "parcels" else "brak")
    for name in ("searched_from", "searched_until", "inspected_on"):
        page.fill(f"[name={name}]", "2026-03-02")
    page.get_by_role("button", name="Zapisz").click()
    page.get_by_role("link", name="Dodaj składającego oświadczenie").click()
    for name, value in PERSON.items():
        page.fill(f"[name={name}]", value)
    page.get_by_role("button", name="Zapisz").click()
    expect(page.get_by_text(PERSON["pesel"])).to_have_count(0)
    page.get_by_role("button", name="Pokaż dane osobowe").click()
    expect(page.get_by_text(PERSON["pesel"])).to_be_visible()
    accessible(page)
    page.get_by_role("button", name="Przygotuj do podpisu").click()
    issue(page)
    page.get_by_role("link", name="Skan podpisanego wydruku").click()
    page.get_by_label("Plik").set_input_files(file("skan.png", made_up_sketch("6")))
    page.get_by_role("button", name="Wgraj skan").click()
    sign_with_key(page, demo, "contractor")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Podpisany")
    manager = sign_in("manager")
    manager.goto(page.url)
    expect(manager.get_by_role("heading", level=1)).to_contain_text("Podpisany")
    expect(manager.get_by_role("link", name="Pobierz PDF")).to_have_count(0)

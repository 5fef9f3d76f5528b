from playwright.sync_api import expect

from config.demo.network import made_up_local, made_up_network
from tests.browser.steps import file
from tests.samples import pdf_text


def go(page, section):
    page.get_by_role("navigation").get_by_role("link", name=section, exact=True).first.click()


def test_from_the_bank_through_a_fitted_local_system_to_a_report(sign_in, accessible):
    page, network = sign_in("contractor"), made_up_network(others=20)
    go(page, "Bank osnowy")
    expect(page.locator("[data-small-map]")).to_have_attribute("data-drawn", "40")
    accessible(page)
    page.get_by_role("link", name="Importuj punkty").click()
    page.get_by_label("Plik").set_input_files(
        file("m.txt", made_up_local(network.fit_in_source).encode())
    )
    page.locator("[name=system]").select_option("local")
    page.get_by_label("Nazwa układu lokalnego").fill("Miasto")
    page.get_by_role("button", name="Wczytaj plik").click()
    expect(page.get_by_text("Zmienione: 40")).to_be_visible()
    accessible(page)
    page.get_by_role("button", name="Importuj").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Bank osnowy")

    go(page, "Obliczenia")
    accessible(page)
    page.get_by_role("link", name="Wyznacz układ lokalny").click()
    page.get_by_label("Nazwa układu lokalnego").fill("Miasto")
    page.get_by_label("Weź punkty z banku").check()
    page.get_by_role("button", name="Oblicz").click()
    expect(page.get_by_role("link", name="par.lok")).to_be_visible()
    accessible(page)
    page.get_by_role("button", name="Zachowaj ten układ").click()

    page.goto("/projects/1/transformations/new/")
    job = "".join(made_up_local(network.points).splitlines(True)[-20:])
    page.locator("[name=title]").fill("Z układu miasta")
    page.locator("[name=source]").select_option("local")
    page.get_by_label("Zachowany układ lokalny").select_option(label="Miasto")
    page.locator("[name=points]").set_input_files(file("punkty.txt", job.encode()))
    page.get_by_label("Weź punkty dostosowania z banku").check()
    page.get_by_role("button", name="Wczytaj pliki").click()
    page.get_by_role("button", name="Wykonaj transformację").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Wynik pozytywny")
    with page.expect_download() as download:
        page.get_by_role("link", name="Sprawozdanie (PDF)").click()
    assert "Miasto" in pdf_text(download.value.path().read_bytes())


def test_the_suspects_of_a_local_fit_are_shown_before_they_are_excluded(sign_in, accessible):
    page = sign_in("contractor", "/projects/1/calculations/new/local-fit/")
    catalogue = made_up_network(others=20).fit_in_source
    local = made_up_local(catalogue).splitlines()
    number, x, y = local[20].split()
    local[20] = f"{number} {float(x) + 3} {y}"
    page.get_by_label("Nazwa układu lokalnego").fill("Stara mapa")
    page.locator("[name=local]").set_input_files(file("l.txt", "\n".join(local).encode()))
    page.locator("[name=catalogue]").set_input_files(file("k.txt", catalogue.encode()))
    page.get_by_label("Szukaj punktów błędnie zidentyfikowanych").check()
    page.get_by_role("button", name="Oblicz").click()
    expect(page.get_by_role("checkbox", name=number)).to_be_visible()
    accessible(page)
    page.get_by_role("button", name="Wyklucz i przelicz ponownie").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Wynik pozytywny")


def test_the_quick_converter_suggests_the_system(sign_in, accessible):
    page = sign_in("staff")
    page.goto("/projects/1/converter/")
    page.locator("[name=text]").fill("1 5401000,00 4753000,00")
    page.get_by_role("button", name="Przelicz").click()
    page.get_by_role("button", name="1965/1").click()
    expect(page.get_by_role("cell").nth(2)).to_contain_text("84")
    accessible(page)

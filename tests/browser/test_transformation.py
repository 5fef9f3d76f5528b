import zipfile

from playwright.sync_api import expect

from tests.world import network


def test_from_login_to_the_archive_through_a_real_worker(sign_in, accessible, tmp_path):
    net = network()
    page = sign_in("contractor")
    accessible(page)
    page.get_by_role("link", name="Nowa transformacja").click()
    accessible(page)
    page.get_by_label("Nazwa").fill("Próba w przeglądarce")
    for label, text in (
        ("Wszystkie punkty w układzie pierwotnym", net.points.replace(" ", ";").replace(".", ",")),
        ("Punkty dostosowania w układzie wtórnym", net.fit_with_blunder),
        ("Punkty kontrolne w układzie wtórnym", net.control),
    ):
        page.get_by_label(label).set_input_files(
            {"name": "wykaz.txt", "mimeType": "text/plain", "buffer": text.encode("cp1250")}
        )
    page.get_by_role("button", name="Wczytaj pliki").click()
    expect(page.get_by_text("Kolumny rozdzielone średnikami")).to_be_visible()
    accessible(page)

    page.get_by_role("button", name="Wykonaj transformację").click()
    expect(page.get_by_text("Podejrzane punkty dostosowania")).to_contain_text("1027")
    expect(page.locator("#run-map")).to_have_attribute("data-drawn", "105")
    accessible(page)
    scale = page.locator(".leaflet-control-scale-line")
    before = scale.inner_text()
    page.get_by_role("button", name="Przybliż").click()
    expect(scale).not_to_have_text(before)

    page.get_by_label("Powód").fill("punkt sieci wojskowej")
    page.get_by_role("button", name="Wyklucz i przelicz ponownie").click()
    expect(page.get_by_text("Wszystkie warunki załącznika nr 5 są spełnione")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Pobierz dokumentację (ZIP)").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert "punkt sieci wojskowej" in archive.read("ZASOB_UZYTKOWY/Sprawozdanie.txt").decode()
        assert len(archive.read("ZASOB_BAZOWY/Xy65").splitlines()) == 105


def test_the_api_page_works_without_the_internet(sign_in, accessible):
    page = sign_in("staff")
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("/api/v1/me/token/", exact=True).first).to_be_visible()
    accessible(page)

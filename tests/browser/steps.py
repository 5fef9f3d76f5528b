"""Steps that several walks share."""

from playwright.sync_api import expect


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def key_of(demo, role):
    return demo.folder / f"demo/samples/klucz-{role}-haslo-demo.p12"


def issue(page):
    page.get_by_role("button", name="Wydaj dokument").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Czeka na podpisy")


def sign_with_key(page, demo, role):
    page.get_by_role("link", name="Plik klucza").click()
    page.get_by_label("Plik klucza").set_input_files(key_of(demo, role))
    page.get_by_label("Hasło klucza").fill("demo")
    page.get_by_role("button", name="Podpisz").click()
    expect(page.get_by_text("Podpis został przyjęty.")).to_be_visible()

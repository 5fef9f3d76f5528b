"""A manager invites a clerk, and the Geodeta Powiatowy confirms the role."""

from playwright.sync_api import expect


def test_a_county_role_is_confirmed_with_a_new_link(sign_in, accessible):
    manager = sign_in("manager", at="/projects/1/members/invite/")
    manager.get_by_label("Nazwa użytkownika").fill("zaproszona")
    manager.get_by_role("button", name="Zapisz").click()
    first_link = manager.locator(".secret").inner_text()
    expect(manager.get_by_role("heading", name="Role czekające na potwierdzenie")).to_be_visible()
    accessible(manager)

    geodeta = sign_in("geodeta", at="/")
    geodeta.get_by_role("link", name="Potwierdź rolę: zaproszona").click()
    expect(geodeta.get_by_text("przeszedł przez ręce kierownika")).to_be_visible()
    accessible(geodeta)
    geodeta.get_by_role("button", name="Potwierdź rolę").click()
    geodeta.goto(geodeta.locator(".secret").inner_text())
    expect(geodeta.get_by_text("zaproszona")).to_be_visible()

    manager.goto(first_link)
    expect(manager.get_by_text("został już użyty")).to_be_visible()

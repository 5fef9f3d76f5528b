from playwright.sync_api import expect


def test_on_a_tablet_the_menu_opens_from_a_button(sign_in, accessible):
    page = sign_in("contractor")
    page.set_viewport_size({"width": 768, "height": 1024})
    menu = page.get_by_role("navigation")
    expect(menu).to_be_hidden()
    page.get_by_role("button", name="Menu").click()
    accessible(page)
    menu.get_by_role("button", name="Zamknij").click()
    expect(menu).to_be_hidden()
    assert page.get_by_role("banner").bounding_box()["height"] < 60
    page.get_by_role("button", name="Menu").click()
    assert "Archiwum projektu" not in menu.inner_text()
    menu.get_by_role("link", name="Transformacje").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Transformacje")


def test_a_field_shows_while_it_applies_or_holds_something(sign_in):
    page = sign_in("contractor")
    page.goto("/projects/1/transformations/new/")
    procedure, degree = page.locator("[name=procedure]"), page.locator("[name=degree]")
    expect(degree).to_be_hidden()
    procedure.select_option("g2")
    degree.fill("2")
    procedure.select_option("annex5")
    expect(degree).to_be_visible()
    degree.fill("1")
    degree.blur()
    expect(degree).to_be_hidden()

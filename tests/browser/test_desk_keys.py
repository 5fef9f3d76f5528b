"""What someone types as a reason in the analysis queue never acts as a shortcut."""

import re

import pytest
from playwright.sync_api import expect


@pytest.fixture
def desk(sign_in):
    page = sign_in("contractor", "/projects/1/analysis/?state=none")
    page.get_by_role("link", name="Przejdź do kolejki").click()
    expect(page.get_by_role("radio").first).to_be_focused()
    return page


def test_a_reason_is_typed_whole_however_the_choice_was_made(desk):
    address, radios, text = desk.url, desk.get_by_role("radio"), desk.locator("textarea")

    def press(*keys):
        return lambda: [desk.keyboard.press(key) for key in keys]

    def refused():
        with desk.expect_navigation():
            press("3", "Enter")()

    for choose, reason, choice in (
        (press("2"), "skan nieczytelny", 1),
        (press("3"), "1965, 4 szkice. Stare", 2),
        (press("1"), "stan dobry", 0),
        (press("2", "Escape", "3"), "Szkic", 2),
        (press("ArrowDown"), "słaby skan", 1),
        (radios.nth(1).click, "3 szkice", 1),
        (desk.locator("label", has=desk.locator("[value=partly]")).click, "1 z 2", 1),
        (refused, "same kopie", 2),
    ):
        desk.goto(address)
        choose()
        desk.keyboard.type(reason)
        expect(text).to_have_value(reason)
        expect(radios.nth(choice)).to_be_checked()
        assert desk.url == address

    desk.goto(address)
    desk.keyboard.press("s")
    expect(desk).not_to_have_url(re.compile(re.escape(address) + "$"))

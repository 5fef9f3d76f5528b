import os
import re
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright

#: Generous for a busy machine. Shorten it while writing a test.
PATIENCE_MS = int(os.environ.get("PSIP_TEST_PATIENCE", 120)) * 1000
#: The first is Chromium without its own windows and menus, which takes half the processor time.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
#: Fewer processes, no imitation of a graphics card, and no optimising of scripts that run once.
FRUGAL = [
    *("--disable-gpu", "--disable-software-rasterizer", "--in-process-gpu"),
    "--enable-features=NetworkServiceInProcess2",
    "--js-flags=--no-opt --no-maglev --no-flush-bytecode",
]
RUN_AXE = Path(__file__).with_name("axe.js").read_text()


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET + FRUGAL)


@pytest.fixture(scope="session")
def cookies_of(demo):
    """By role, the cookies of its session. Checking a password is slow on purpose."""
    return {}


def fill_in_the_sign_in_form(page, demo, role):
    page.goto("/")
    page.get_by_label("Nazwa użytkownika").fill(role)
    page.get_by_label("Hasło").fill(re.search(rf"^  {role} +(\S+)$", demo.output, re.M)[1])
    page.get_by_role("button", name="Zaloguj się").click()


@pytest.fixture
def sign_in(chromium, demo, cookies_of):
    """Opens the demo's project as a role. A script error or an outside request fails the test."""
    faults, contexts = [], []

    def sign_in(role, at="/projects/1/"):
        contexts.append(chromium.new_context(base_url=demo.url))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on(
            "request",
            lambda request: (
                request.url.startswith((demo.url, "data:", "blob:")) or faults.append(request.url)
            ),
        )
        page.on("dialog", lambda dialog: dialog.accept())
        page.context.add_cookies(cookies_of.get(role, []))
        if role not in cookies_of or not page.request.get("/api/v1/me/").ok:
            fill_in_the_sign_in_form(page, demo, role)
        page.goto(at)
        cookies_of[role] = page.context.cookies()
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert [
        fault for fault in faults if "status of 400" not in str(fault)
    ] == []  # A refused upload.


@pytest.fixture
def accessible():
    def check(page):
        if not page.evaluate("'axe' in window"):
            page.evaluate(AXE_SCRIPT)
            page.add_init_script(AXE_SCRIPT)  # The tab's later pages get it already compiled.
        assert page.evaluate(RUN_AXE) == [], page.url

    return check

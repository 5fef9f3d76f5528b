"""Follows the links of the demo as each role in each language, and looks at every distinct page."""

import re

import pytest

from tests.browser.links import ROLES, pages_offered

TABLET, DESKTOP = {"width": 768, "height": 1024}, {"width": 1366, "height": 768}

# A page looks the same on either database. test_links.py follows these links on PostgreSQL.
pytestmark = pytest.mark.sqlite


def offers(html):
    """What tells one role's view of a page from another's: its forms and buttons."""
    main = re.sub(r"\d+", "n", html.partition("<main")[2])
    return frozenset(re.findall(r'<form [^>]*>|<a class="button[^>]*>|<select name="\w+"', main))


@pytest.fixture
def look(accessible):
    def look(page, path):
        page.set_viewport_size(TABLET)
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
        page.set_viewport_size(DESKTOP)
        accessible(page)

    return look


@pytest.mark.parametrize("language", ["pl", "en"])
def test_each_page_is_accessible_and_fits_a_tablet(sign_in, look, demo, language):
    seen = set()
    for role in ROLES:
        page = sign_in(role, at="/")
        page.context.add_cookies([{"name": "django_language", "value": language, "url": demo.url}])
        for path, kind, html in pages_offered(page, role):
            # A role changes the layout alike in both languages, so its views are told apart in one.
            if (view := (kind, language == "pl" and offers(html))) not in seen:
                seen.add(view)
                look(page, path)
    assert len(seen) > 100


@pytest.mark.parametrize("language", ["pl", "en"])
def test_so_is_what_a_stranger_sees(chromium, look, demo, language):
    with chromium.new_context(base_url=demo.url) as context:
        context.add_cookies([{"name": "django_language", "value": language, "url": demo.url}])
        page = context.new_page()
        for path in ("/login/", "/password/", "/password/x/y/", "/no-such-page/"):
            look(page, path)


@pytest.mark.parametrize(
    ("last_cell", "rule"),
    [
        ('<a href="/9/"></a>', "link-name"),
        ('<a href="/9/" style="color: #eee">Operat 9</a>', "color-contrast"),
        ('<span style="color: #eee">Operat 9</span>', "color-contrast"),
    ],
)
def test_a_fault_in_the_last_of_many_like_rows_is_found(chromium, accessible, last_cell, rule):
    cells = [f'<a href="/{n}/">Operat {n}</a>' for n in range(9)]
    cells += ['<span style="color: #eee">–</span>', last_cell]
    rows = "".join(f"<tr><td>{cell}</td></tr>" for cell in cells)
    with chromium.new_page() as page:
        page.set_content(f'<html lang="pl"><title>Operaty</title><table>{rows}</table></html>')
        with pytest.raises(AssertionError, match=rule):
            accessible(page)
